import { range } from '../../base/arrays.js';
import type { Gate, Netlist } from '../../logic/netlist.js';
import { IDENTITY, TruthTable } from '../../logic/truth-table.js';
import { type Candidates, EITHER, INVERTED, PLAIN } from './candidates.js';
import type { Prices } from './cover-state.js';
import type { LevelledNetlist } from '../resubstitution/levelled-editor.js';

export interface Cover {
  choices: Int32Array;
  levels: Int32Array;
  depth: number;
}

interface Source {
  signal: number;
  phase: number;
}

/** The gates of a cover, numbered after the graph's inputs, with each signal in the phases that its readers need. */
function coverGates(
  candidates: Candidates,
  { choices, levels, depth }: Cover,
  prices: Prices,
): { gates: Gate[]; roots: number[]; gateLevels: number[] } {
  const { aig, roots } = candidates.graph;
  const isBuffered = (node: number): boolean => prices.buffer > 0 && node > prices.heldInputs;
  // For each node and level, a bit for each phase needed there. Without buffers all levels are one.
  const needs = new Map<number, Map<number, number>>();
  const slotOf = (node: number, level: number): number => (isBuffered(node) ? level : levels[node]);
  const read = (node: number, need: number, level: number): void => {
    const slots = needs.get(node) ?? new Map<number, number>();
    needs.set(
      node,
      slots.set(slotOf(node, level), (slots.get(slotOf(node, level)) ?? 0) | (need === EITHER ? 0 : 1 << need)),
    );
  };
  for (const root of roots) if (root > 1) read(root >> 1, root & 1, depth);
  // A map visits the entries that are added while it is walked.
  for (const node of needs.keys()) {
    if (aig.isAnd(node)) {
      for (const leaf of candidates.leavesOf(choices[node])) read(leaf >> 2, leaf & 3, levels[node] - 1);
    }
  }

  const gates: Gate[] = [];
  const gateLevels: number[] = [];
  const add = (fanins: number[], table: TruthTable, phase: number, level: number): Source => {
    gateLevels.push(level);
    return { signal: aig.inputCount + gates.push({ fanins, table }) - 1, phase };
  };
  const invert = (source: Source, level: number): Source =>
    add([source.signal], IDENTITY.not(), source.phase ^ 1, Math.max(1, level));
  const sources = new Map<number, Map<number, Source[]>>();
  const sourceOf = (node: number, need: number, level: number): Source =>
    sources
      .get(node)
      ?.get(slotOf(node, level))
      ?.find(({ phase }) => need === EITHER || need === phase) as Source;
  const build = (node: number, phase: number): Source => {
    const inputs = Array.from(candidates.leavesOf(choices[node]), (leaf) =>
      sourceOf(leaf >> 2, leaf & 3, levels[node] - 1),
    );
    const table = candidates.tables[choices[node]].flip(
      inputs.reduce((mask, input, variable) => mask | (input.phase << variable), 0),
    );
    return add(
      inputs.map(({ signal }) => signal),
      phase === INVERTED ? table.not() : table,
      phase,
      levels[node],
    );
  };

  for (const [node, slotMap] of [...needs].sort(
    ([first], [second]) => levels[first] - levels[second] || first - second,
  )) {
    const slots = [...slotMap].sort(([first], [second]) => first - second);
    const firstNeed = slots.find(([, phases]) => phases !== 0)?.[1];
    let current = aig.isAnd(node)
      ? build(node, firstNeed === 1 << INVERTED ? INVERTED : PLAIN)
      : { signal: node - 1, phase: PLAIN };
    const available = new Map<number, Source[]>();
    for (const [level, phases] of slots) {
      const needsOther = (phases >> (current.phase ^ 1)) & 1;
      const other = needsOther
        ? [aig.isAnd(node) && level === levels[node] ? build(node, current.phase ^ 1) : invert(current, level)]
        : [];
      // Along a chain of buffers the inverter takes a buffer's place, and later readers go on from it.
      if (needsOther && phases !== 3 && isBuffered(node)) current = other[0];
      available.set(level, [current, ...other]);
    }
    sources.set(node, available);
  }
  const constants = range(2).map((value) =>
    roots.includes(value) ? add([], TruthTable.constant(0, value), PLAIN, depth).signal : -1,
  );
  return {
    gates,
    gateLevels,
    roots: roots.map((root) => (root < 2 ? constants[root] : sourceOf(root >> 1, root & 1, depth).signal)),
  };
}

/** A cover as a netlist with the names and registers of `frame`. Registers that nothing reads are kept. */
export function coverNetlist(
  frame: Pick<Netlist, 'name' | 'inputs'> & {
    registers: Omit<Netlist['registers'][number], 'next'>[];
    outputs: { name: string }[];
  },
  candidates: Candidates,
  cover: Cover,
  prices: Prices,
): LevelledNetlist {
  const { name, inputs, outputs, registers } = frame;
  const { gates, roots, gateLevels } = coverGates(candidates, cover, prices);
  const levels = new Int32Array(inputs.length + registers.length + gates.length);
  levels.set(gateLevels, inputs.length + registers.length);
  const netlist = {
    name,
    inputs,
    gates,
    registers: registers.map((register, index) => ({ ...register, next: roots[outputs.length + index] })),
    outputs: outputs.map((output, index) => ({ name: output.name, signal: roots[index] })),
  };
  return { netlist, levels, depth: cover.depth };
}
