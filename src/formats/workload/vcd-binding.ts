// Finds a design's inputs and its clock among the signals of a VCD.
import { maximum, range } from '../../base/arrays.js';
import { InputError, listNames } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { vcdName } from '../vcd.js';
import { bitNames, type VcdHeader, type VcdVariable } from './vcd-header.js';
import type { VcdOptions, WorkloadPorts } from './workload.js';

/** One bit of a signal, counted from the right. */
export interface VcdBit {
  variable: VcdVariable;
  place: number;
}

/** One way to read the design's inputs from the file. */
export interface VcdBinding {
  scope: string;
  inputs: VcdBit[];
  clock?: VcdBit & { name: string };
}

interface ScopeMatch {
  scope: string;
  /** The inputs, then the outputs. */
  ports: (VcdBit | undefined)[];
  missing: string[];
  /** A bus that has an input's name, and bits that the design lacks. */
  tooWide?: VcdVariable;
}

/** Each is read in full, to see whether they differ. */
const MOST_BINDINGS = 8;
/** The likelier names first. */
const CLOCK_NAMES = [/^(clk|clock|ck)$/i, /^(\w*_|[a-z]|sys)?(clk|clock)(_\w*|\d*|in?)$/i];

export function scopeClash(scopes: readonly string[], finding: string, file: string): InputError {
  return new InputError(`the scopes ${listNames(scopes)} ${finding}; choose one with --vcd-scope`, { file });
}

/** A binding for each scope that has all the design's inputs, and as many of its outputs as any other. */
export function bindPorts(header: VcdHeader, ports: WorkloadPorts, options: VcdOptions, file: string): VcdBinding[] {
  const matcher = new PortMatcher(ports);
  const matches = scopesNamed(header, options.vcdScope, file).map((scope) =>
    matcher.match(scope, header.scopes.get(scope) ?? []),
  );
  const whole = matches.filter(({ missing }) => missing.length === 0);
  if (whole.length === 0) throw missingInputs(matches, file);
  const foundIn = (match: ScopeMatch): number => match.ports.filter(Boolean).length;
  const most = maximum(whole.map(foundIn));
  const best = whole.filter((match) => foundIn(match) === most);
  const scopes = best.map(({ scope }) => scope);
  if (best.length > MOST_BINDINGS) throw scopeClash(scopes, "all have the design's inputs", file);

  const bindings = best.map(({ scope, ports: bits }) => ({
    scope,
    inputs: bits.slice(0, ports.inputs.length) as VcdBit[],
  }));
  const isClocked = options.vcdClock !== undefined || (ports.hasRegisters && !header.timing);
  if (!isClocked) return bindings;
  const clocked = bindings
    .map((binding) => ({ ...binding, clock: findClock(header, binding.scope, ports, options.vcdClock) }))
    .filter(({ clock }) => clock);
  if (clocked.length === 0) throw missingClock(header, scopes[0], options.vcdClock, file);
  return clocked;
}

/** A scope may be named by the end of its path. */
function scopesNamed({ scopes }: VcdHeader, wanted: string | undefined, file: string): string[] {
  const all = [...scopes.keys()];
  if (all.length === 0) throw new InputError('this VCD declares no signals', { file });
  if (wanted === undefined) return all;
  const named = scopes.has(wanted) ? [wanted] : all.filter((scope) => scope.endsWith(`.${wanted}`));
  if (named.length > 0) return named;
  const hint = suggestion(wanted, all) || `; it has ${listNames(all)}`;
  throw new InputError(`this VCD has no scope "${wanted}" with signals${hint}`, { file });
}

class PortMatcher {
  private readonly numbers = new Map<string, number>();
  private readonly busNames: Set<string>;
  private readonly portCount: number;

  constructor(private readonly ports: WorkloadPorts) {
    const names = [...ports.inputs, ...ports.outputs].map(vcdName);
    for (const port of range(names.length).reverse()) this.numbers.set(names[port], port);
    this.busNames = new Set(names.map((name) => name.replace(/\[-?\d+\]$/, '')));
    this.portCount = names.length;
  }

  match(scope: string, variables: readonly VcdVariable[]): ScopeMatch {
    const { inputs, clockName } = this.ports;
    const ports = new Array<VcdBit | undefined>(this.portCount).fill(undefined);
    let tooWide: VcdVariable | undefined;
    for (const variable of variables) {
      if (!this.numbers.has(variable.name) && !this.busNames.has(variable.name)) continue;
      const names = variable.width > this.portCount + 1 ? undefined : bitNames(variable);
      const numbers = names?.map((name) => this.numberOf(name, variable));
      // A wider bus of the same name belongs to another module, or to the design under other parameters.
      if (!numbers?.every((port, place) => port !== undefined || names?.[place] === clockName)) {
        tooWide ??= variable;
        continue;
      }
      for (const [place, port] of numbers.entries()) if (port !== undefined) ports[port] ??= { variable, place };
    }
    return { scope, ports, missing: inputs.filter((_, input) => !ports[input]), tooWide };
  }

  /** A bus of one bit may be written with its index or without. */
  private numberOf(bitName: string, { name, width }: VcdVariable): number | undefined {
    const { numbers } = this;
    return numbers.get(bitName) ?? (width === 1 ? (numbers.get(name) ?? numbers.get(`${name}[0]`)) : undefined);
  }
}

function missingInputs(matches: readonly ScopeMatch[], file: string): InputError {
  const distance = ({ missing, tooWide }: ScopeMatch): number => missing.length - (tooWide ? 0.5 : 0);
  const { scope, missing, tooWide } = matches.reduce((near, other) =>
    distance(other) < distance(near) ? other : near,
  );
  const lack = `${matches.length > 1 ? 'no scope has all the inputs: the nearest,' : 'the scope'} "${scope}"`;
  const width = tooWide ? `; its "${tooWide.name}" has ${tooWide.width} bits, not all of which the design has` : '';
  return new InputError(`${lack}${matches.length > 1 ? ',' : ''} lacks ${listNames(missing)}${width}`, { file });
}

/** Looks in the scope, and then in those round it. A stated name may be a whole path. */
function findClock(header: VcdHeader, scope: string, ports: WorkloadPorts, stated?: string): VcdBinding['clock'] {
  const parts = scope.split('.');
  const enclosing = range(parts.length + 1).map((dropped) => parts.slice(0, parts.length - dropped).join('.'));
  const wiresIn = (path: string): VcdVariable[] => (header.scopes.get(path) ?? []).filter(({ width }) => width === 1);
  const wiresNamed = (path: string, wanted: string): VcdVariable[] =>
    wiresIn(path).filter(({ name }) => name === wanted);
  const named = (name: string): VcdVariable[][] => enclosing.map((path) => wiresNamed(path, name));
  const guesses = (): VcdVariable[][] => {
    const isPort = new Set([...ports.inputs, ...ports.outputs]);
    return enclosing.flatMap((path) =>
      CLOCK_NAMES.map((pattern) => wiresIn(path).filter(({ name }) => pattern.test(name) && !isPort.has(name))),
    );
  };
  const [, path = '', last = ''] = /^(.*)\.([^.]*)$/.exec(stated ?? '') ?? [];
  const choices =
    stated === undefined ? [...named(ports.clockName ?? ''), ...guesses()] : [...named(stated), wiresNamed(path, last)];
  const [variable, ...others] = choices.find((wires) => wires.length > 0) ?? [];
  const isClear = variable !== undefined && others.every(({ code }) => code === variable.code);
  return isClear ? { variable, place: 0, name: stated ?? variable.name } : undefined;
}

function missingClock({ scopes }: VcdHeader, scope: string, stated: string | undefined, file: string): InputError {
  if (stated === undefined) {
    const cause = `the design has registers, and no one signal of "${scope}" is plainly its clock`;
    return new InputError(`${cause}; name it with --vcd-clock`, { file });
  }
  const names = (scopes.get(scope) ?? []).filter(({ width }) => width === 1).map(({ name }) => name);
  return new InputError(`"${scope}" has no signal "${stated}" of one bit${suggestion(stated, names)}`, { file });
}
