import { type Bit, range } from '../../../base/arrays.js';
import { InfeasibleError } from '../../../base/errors.js';
import { Random } from '../../../base/random.js';
import { type BlockSizing, type Cards } from '../../../cells/cmos-block.js';
import { branchesOf, currentModeCircuit } from '../../../cells/current-mode/circuit.js';
import { sideCurrents, type TileBudget } from '../../../cells/current-mode/figures.js';
import type { SpiceEngine } from '../../../engines/spice.js';
import { weightsToTable } from '../../../logic/threshold-network.js';
import { TruthTable } from '../../../logic/truth-table.js';
import { type Component, formatComponents, gateCost } from '../../../threshold/components.js';
import { GateSearch } from '../../../threshold/gate-search.js';
import { BlockProbe } from './blocks.js';
import { twiceEach } from './process-scale.js';

/** The tile of the shipped architectures, and their three kinds of weights. */
export const SAMPLED_TILE: TileBudget = { pins: 6, transistors: 24 };
const GATE_MODELS = [
  { order: 1, fractions: 1, deviation: 0.11 },
  { order: 1, fractions: 4, deviation: 0.11 },
  { order: 4, fractions: 4, deviation: 0.11 },
];
const WIDEST_WITH_PRODUCTS = 4;
const CANDIDATES = 200;
const LARGEST_WEIGHT = 3;

export interface SampledGate {
  table: TruthTable;
  components: Component[];
}

/** On the cards, before any scaling. */
export interface GateMeasurement {
  clockToOutputPs: number;
  clockFj: number;
  inputFj: number;
  leakageNw: number;
}

/** For each kind of weights, a random gate of each transistor count that turns up. */
export function sampleGates(seed: number): SampledGate[] {
  const random = new Random(seed);
  return GATE_MODELS.flatMap((model) => {
    const search = new GateSearch(model, {
      budget: SAMPLED_TILE.transistors,
      widestWithProducts: WIDEST_WITH_PRODUCTS,
    });
    const byCost = new Map<number, SampledGate>();
    for (const candidate of range(CANDIDATES)) {
      const table = randomFunction(random, model.order > 1 && candidate % 2 === 0);
      const components = table.variables > 0 ? search.find(table) : undefined;
      if (components && !byCost.has(gateCost(components))) byCost.set(gateCost(components), { table, components });
    }
    return [...byCost.values()];
  });
}

/** It is 0 when all its inputs are, as the search needs, and it depends on each. */
function randomFunction(random: Random, isArbitrary: boolean): TruthTable {
  const signed = (): number => random.below(2 * LARGEST_WEIGHT + 1) - LARGEST_WEIGHT;
  const rows = random.word();
  const table = isArbitrary
    ? TruthTable.fromRows(2 + random.below(WIDEST_WITH_PRODUCTS - 1), (row) => (rows >> row) & 1)
    : weightsToTable({ weights: range(1 + random.below(SAMPLED_TILE.pins)).map(signed), threshold: signed() });
  const reduced = table.select(table.support());
  return reduced.get(0) ? reduced.not() : reduced;
}

/** For an output of 1 and of 0 in turn: the row whose two currents are closest, and then the row with the least. */
function hardestRows({ table, components }: SampledGate): number[] {
  const currents = range(2 ** table.variables).map((row) => {
    const { positive, negative } = sideCurrents(components, row);
    const winning = Math.max(positive, negative);
    return { row, winning, lead: Math.abs(positive - negative) / winning };
  });
  const least = (output: Bit, key: 'winning' | 'lead'): number =>
    currents.filter(({ row }) => table.get(row) === output).sort((first, second) => first[key] - second[key])[0].row;
  return [least(1, 'lead'), least(0, 'lead'), least(1, 'winning'), least(0, 'winning')];
}

export function gateProbe(engine: SpiceEngine, gate: SampledGate, cards: Cards, sizing?: BlockSizing): BlockProbe {
  const { pins } = SAMPLED_TILE;
  return new BlockProbe(
    engine,
    {
      build: (options) => currentModeCircuit(branchesOf(gate.components), pins, cards, options),
      pinCount: pins,
      patterns: hardestRows(gate),
    },
    sizing,
  );
}

export async function measureGate(probe: BlockProbe, { table, components }: SampledGate): Promise<GateMeasurement> {
  const { outputs, delayPs } = await probe.run();
  const rows = hardestRows({ table, components });
  if (rows.some((row, cycle) => outputs[cycle] !== table.get(row))) {
    const names = range(table.variables).map((pin) => `p${pin}`);
    throw new InfeasibleError(`the gate ${formatComponents(components, names, '>')} decides wrongly in simulation`);
  }
  const leakageNw = await probe.leakageNw();
  // Every pin rises and falls once.
  const energy = await probe.energy([...twiceEach([2 ** table.variables - 1]), ...twiceEach([0])], leakageNw);
  return { clockToOutputPs: delayPs, ...energy, leakageNw };
}
