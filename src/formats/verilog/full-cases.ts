import { sum } from '../../base/arrays.js';
import { withConstantWires } from './case-items.js';
import { isStorage, pinsOf, type YosysBit, type YosysCell, type YosysModule } from './json-netlist.js';
import { GUARD_ATTRIBUTE } from './words/indices.js';

// Yosys drops the default of a case statement whose items cover every value. Simulation takes it for an `x`.

const SWITCH = /^( *)attribute \\src "(.*)"\n(?: *attribute .*\n)* *switch .*\n/gm;
const ITEM = /\b\d+'([01-]+)(?=$|[\s,])/g;
const WIRES: Record<string, string> = { 0: '$zero_item', 1: '$one_item' };
const MAKES_UNKNOWN = /^\$(shiftx|div|mod|pow|memrd)/;

/** The `src` attributes of the case statements that an `x` may reach. It errs towards too many. */
export function casesGivenUnknowns({ cells }: YosysModule): Set<string> {
  const readers = new Map<YosysBit, YosysCell[]>();
  const reached = new Set<YosysCell>();
  for (const cell of Object.values(cells).filter((each) => !isStorage(each))) {
    const inputs = cell.type.startsWith('$memrd') ? [] : pinsOf(cell, 'input');
    const isGuard = GUARD_ATTRIBUTE in cell.attributes;
    if (isGuard || MAKES_UNKNOWN.test(cell.type) || inputs.includes('x') || inputs.includes('z')) reached.add(cell);
    for (const bit of inputs) {
      if (!readers.has(bit)) readers.set(bit, []);
      readers.get(bit)?.push(cell);
    }
  }
  for (const cell of reached) {
    for (const reader of pinsOf(cell, 'output').flatMap((bit) => readers.get(bit) ?? [])) reached.add(reader);
  }
  const comparisons = [...reached].filter(({ type, attributes }) => type === '$eq' && 'full_case' in attributes);
  return new Set(comparisons.flatMap(({ attributes }) => attributes.src?.split('|') ?? []));
}

/** In RTLIL text, makes wires of the items of such statements, so that the default stays. Nothing if none is full. */
export function withDefaultsKept(rtlil: string, sources: ReadonlySet<string>): string | undefined {
  const starts = [...rtlil.matchAll(SWITCH)].filter(([, , source]) => sources.has(source));
  const edits = starts.flatMap(({ 0: heading, 1: indent, index }) => {
    const start = index + heading.length;
    const body = rtlil.slice(start, rtlil.indexOf(`\n${indent}end\n`, start - 1));
    const lines = [...body.matchAll(new RegExp(`^${indent}  case [^"\\n]*$`, 'gm'))];
    const patterns = lines.flatMap(([line]) => [...line.matchAll(ITEM)].map(([, digits]) => digits));
    const share = sum(patterns.map((digits) => 2 ** -digits.replaceAll('-', '').length));
    return share < 1 ? [] : lines.map((line) => ({ start: start + line.index, line: line[0] }));
  });
  if (edits.length === 0) return undefined;

  const wired = (_: string, digits: string): string =>
    `{ ${[...digits].map((digit) => WIRES[digit] ?? "1'-").join(' ')} }`;
  const parts: string[] = [];
  let done = 0;
  for (const { start, line } of edits.sort((first, second) => first.start - second.start)) {
    parts.push(rtlil.slice(done, start), line.replace(ITEM, wired));
    done = start + line.length;
  }
  return withConstantWires(parts.join('') + rtlil.slice(done), WIRES);
}
