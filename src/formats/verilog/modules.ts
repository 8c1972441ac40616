import { maximum } from '../../base/arrays.js';
import { stronglyConnected } from '../../base/graph.js';
import { type Token, tokensOf } from './tokens.js';

/** What can be told of a module without elaborating it. */
export interface ModuleOutline {
  name: string;
  /** Where it stands in the text. */
  start: number;
  end: number;
  hasPorts: boolean;
  /** Whether it has the attribute `top`. */
  isMarkedTop: boolean;
  /** The names that stand where the type of an instance would. */
  instantiates: Set<string>;
}

const DIRECTIONS = new Set(['input', 'output', 'inout']);
const SUBPROGRAM_DEPTHS = new Map([
  ['task', 1],
  ['function', 1],
  ['endtask', -1],
  ['endfunction', -1],
]);

const plainName = ({ text }: Token): string => text.replace(/^\\/, '');

export function modulesIn(text: string): ModuleOutline[] {
  const modules: ModuleOutline[] = [];
  let open: ModuleOutline | undefined;
  let subprogramDepth = 0;
  // The two tokens before the present one.
  let last: Token | undefined;
  let beforeLast: Token | undefined;
  for (const token of tokensOf(text)) {
    if (token.kind === 'comment') continue;
    if (last && /^(macro)?module$/.test(last.text) && token.kind === 'name') {
      const attribute = beforeLast?.kind === 'attribute' ? beforeLast : undefined;
      const isMarkedTop = /[\s*,]top\b/.test(attribute?.text ?? '');
      const { start } = attribute ?? last;
      open = { name: plainName(token), start, end: text.length, hasPorts: false, isMarkedTop, instantiates: new Set() };
      subprogramDepth = 0;
      modules.push(open);
    } else if (open && token.text === 'endmodule') {
      open.end = token.end;
      open = undefined;
    } else if (open) {
      subprogramDepth += SUBPROGRAM_DEPTHS.get(token.text) ?? 0;
      if (DIRECTIONS.has(token.text) && subprogramDepth === 0) open.hasPorts = true;
      const followsType = token.kind === 'name' || token.text === '#';
      if (followsType && last?.kind === 'name' && beforeLast?.text !== ':') open.instantiates.add(plainName(last));
    }
    beforeLast = last;
    last = token;
  }
  return modules;
}

/** The names of a module and of all those below it, each with the length of the longest way down from it. */
export function hierarchyOf(modules: readonly ModuleOutline[], top: string): Map<string, number> {
  const numbers = new Map(modules.map(({ name }, index) => [name, index]));
  const childrenOf = (index: number): number[] =>
    [...modules[index].instantiates].flatMap((name) => numbers.get(name) ?? []);
  const roots = numbers.has(top) ? [numbers.get(top) as number] : [];
  const depths = new Map<string, number>();
  // Modules that instantiate each other, as recursive ones do, count as one level.
  for (const group of stronglyConnected(modules.length, roots, childrenOf)) {
    const below = group.flatMap(childrenOf).map((child) => depths.get(modules[child].name) ?? 0);
    for (const member of group) depths.set(modules[member].name, 1 + maximum(below));
  }
  return depths;
}

/** The module that is marked as the top, or else the deepest that has ports: a test bench has none. */
export function likelyTop(modules: readonly ModuleOutline[]): string | undefined {
  const marked = modules.find(({ isMarkedTop }) => isMarkedTop);
  if (marked) return marked.name;
  const withPorts = modules.filter(({ hasPorts }) => hasPorts);
  const candidates = (withPorts.length > 0 ? withPorts : modules).map(({ name }) => ({
    name,
    depth: hierarchyOf(modules, name).get(name) ?? 0,
  }));
  const deepest = maximum(candidates.map(({ depth }) => depth));
  return candidates.findLast(({ depth }) => depth === deepest)?.name;
}
