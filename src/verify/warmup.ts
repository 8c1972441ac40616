import { maximum, range } from '../base/arrays.js';
import { topologicalOrder } from '../base/graph.js';
import { Aig, FALSE, invert, type Literal, nodeOf, TRUE } from '../logic/aig.js';
import type { Cell, CellNetlist, RegisterTap } from '../logic/cell-netlist.js';
import type { Design, DesignRegister } from '../logic/design.js';
import { nodeSources } from '../logic/loops.js';
import { isBuffer } from '../logic/netlist.js';

/**
 * What a comparison excuses. A bitstream's header only sets a ceiling on this: the source says which registers may
 * start as anything, and so which outputs may be anything in which cycles.
 */
export interface Warmup {
  /** No result from this one on is excused. */
  results: number;
  /** The registers that may start as anything, by name. */
  registers: ReadonlySet<string>;
  /** Each has the inputs of the comparison, and an output that is 1 while the compared output is unknown. */
  unknowns: Design[];
}

export const NO_WARMUP: Warmup = { results: 0, registers: new Set(), unknowns: [] };

/** One side of a comparison, and what it computes without pipelining. An unbalanced array has no such design. */
export interface WarmupSide {
  given: Design | CellNetlist;
  design?: Design;
}

/** The designs have their ports in the same order. */
export function deriveWarmup(sides: readonly WarmupSide[]): Warmup {
  const claimed = maximum(sides.map(({ given }) => ('cells' in given ? given.pipeline.warmup : 0)));
  if (claimed === 0) return NO_WARMUP;
  const source = sides.find(({ given }) => !('cells' in given))?.design;
  const arrays = sides.flatMap(({ given, design }) => ('cells' in given && design ? [{ given, design }] : []));
  // Between two arrays there is no source, so their own structure must say which registers are not set.
  const references = source
    ? [source]
    : arrays.map(({ given, design }) => withoutInitials(design, unsetRegisters(given)));
  const registers = new Set(references.flatMap(uninitialisedNames));

  // A loop that the source only seems to have is gone from its array, which may then have a warm-up.
  const reaches = [...references, ...(source ? arrays.map(({ design }) => design) : [])].map((design) =>
    resultsReachedFrom(design, registers),
  );
  const needed = source ? reaches.find(Number.isFinite) : maximum(reaches);
  const results = Number.isFinite(needed) ? Math.min(claimed, needed as number) : 0;
  return results === 0 ? NO_WARMUP : { results, registers, unknowns: references.map(unknownOutputs) };
}

function uninitialisedNames({ registers }: Design): string[] {
  return registers.filter(({ initial }) => initial === undefined).map(({ name }) => name);
}

function withoutInitials(design: Design, names: ReadonlySet<string>): Design {
  const registers = design.registers.map((register) =>
    names.has(register.name) ? { ...register, initial: undefined } : register,
  );
  return { ...design, registers };
}

/**
 * The registers that an array neither presets in a cell, nor gates with its start signal, which is a constant, nor
 * claims to keep through retiming. That claim can only narrow what is excused.
 */
function unsetRegisters({ inputs, cells, taps, pipeline }: CellNetlist): Set<string> {
  /** The cell that computes what a chain of buffers carries. */
  const origin = (signal: number): Cell | undefined => {
    let cell: Cell | undefined = cells[signal - inputs.length];
    for (let step = 0; cell && isBuffer(cell) && step < cells.length; step++) {
      cell = cells[cell.fanins[0] - inputs.length];
    }
    return cell;
  };
  const isGated = (signal: number): boolean =>
    origin(signal)?.fanins.some((fanin) => origin(fanin)?.fanins.length === 0) ?? false;
  const isPreset = ({ signal, cycle }: RegisterTap): boolean =>
    cycle < 0 || (cycle === 0 && cells[signal - inputs.length]?.registered);
  const isSet = (tap: RegisterTap): boolean => tap.initial !== undefined || isPreset(tap) || isGated(tap.signal);
  const unset = pipeline.warmup === 0 ? [] : taps.filter((tap) => !isSet(tap));
  return new Set(unset.map(({ name }) => name));
}

/** How many of the first results the first values of the named registers can reach. Infinity if there is a loop. */
function resultsReachedFrom(design: Design, names: ReadonlySet<string>): number {
  const { aig, inputs, outputs, registers } = design;
  const registerAt = (node: number): DesignRegister | undefined => registers[node - 1 - inputs.length];
  const sourcesOf = (node: number): number[] => nodeSources(design, node);
  const roots = outputs.map(({ literal }) => nodeOf(literal));
  const { order, cycle } = topologicalOrder(aig.nodeCount, roots, sourcesOf);
  if (cycle) return Infinity;
  const reach = new Int32Array(aig.nodeCount);
  for (const node of order) {
    const inherited = maximum(sourcesOf(node).map((source) => reach[source]));
    const register = registerAt(node);
    reach[node] = register && (inherited > 0 || names.has(register.name)) ? inherited + 1 : inherited;
  }
  return maximum(roots.map((node) => reach[node]));
}

/**
 * Three-valued simulation as a circuit: its outputs are 1 while the design's are unknown. Each signal becomes two,
 * which say that it is surely 1 and that it is surely 0.
 */
function unknownOutputs({ name, aig, inputs, outputs, registers }: Design): Design {
  const rails = new Aig(inputs.length + 2 * registers.length);
  // By the design's literal: the literal of `rails` which says that it is surely true.
  const surely = new Int32Array(2 * aig.nodeCount);
  surely[FALSE] = FALSE;
  surely[TRUE] = TRUE;
  const setRails = (literal: Literal, high: Literal, low: Literal): void => {
    surely[literal] = high;
    surely[invert(literal)] = low;
  };
  for (const input of range(inputs.length)) setRails(aig.input(input), rails.input(input), invert(rails.input(input)));
  for (const index of range(registers.length)) {
    const first = inputs.length + 2 * index;
    setRails(aig.input(inputs.length + index), rails.input(first), rails.input(first + 1));
  }
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    const left = aig.fanin(node, 0);
    const right = aig.fanin(node, 1);
    setRails(2 * node, rails.and(surely[left], surely[right]), rails.or(surely[invert(left)], surely[invert(right)]));
  }
  return {
    name,
    aig: rails,
    inputs,
    outputs: outputs.map((output) => ({
      name: output.name,
      literal: invert(rails.or(surely[output.literal], surely[invert(output.literal)])),
    })),
    registers: registers.flatMap((register): DesignRegister[] => [
      { name: `${register.name} high`, next: surely[register.next], initial: register.initial === 1 ? 1 : 0 },
      { name: `${register.name} low`, next: surely[invert(register.next)], initial: register.initial === 0 ? 1 : 0 },
    ]),
  };
}
