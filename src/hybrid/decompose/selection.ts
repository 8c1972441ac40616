import { maximum, range, sum } from '../../base/arrays.js';
import { invert, type Literal, TRUE } from '../../logic/aig.js';
import { type LogicCell, lookUp } from '../../logic/cell-library.js';
import { irredundantCover, tableToAig } from '../../logic/cover.js';
import { firstGate } from '../../logic/netlist.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { TruthTable } from '../../logic/truth-table.js';
import { type SignalAssignment, signalAssignments } from '../registers/signal-assignment.js';
import { togglesOf } from '../sizing/priced-netlist.js';
import type { Pricing } from '../sizing/pricing.js';
import { captureOf, launchCost } from '../sizing/register-costs.js';
import { endSignals, type RegisterCell, type StandardCellNetlist } from '../standard-cells/netlist.js';
import type { StandardCellTiming } from '../standard-cells/timer.js';
import { unmap, type UnmappedDesign } from '../standard-cells/unmapped-design.js';
import { type Cone, conesOf } from './cones.js';
import type { Decomposer } from './decompose.js';
import type { Decomposition } from './feeders.js';

/** One way to turn a flip-flop and part of its cone into a PNAND. */
export interface Replacement {
  register: number;
  cell: RegisterCell;
  leaves: number[];
  decomposition: Decomposition;
  assignment: SignalAssignment;
  /** What it saves in cells, and what the time that it gains is worth. Either may be negative. */
  saving: number;
  timeWorth: number;
}

/** What the logic before one input of a PNAND would be like, guessed in two-input gates before it is mapped. */
interface FeederEstimate {
  isLiteral: boolean;
  inverted: boolean;
  /** The leaf that changes first, which decides the hold time. */
  earliest: number;
  delayPs: number;
  cost: number;
  readyPs: number;
}

/** Bounds on the search: the flip-flops that are looked at, and the wirings of each gate. */
const MOST_REGISTERS = 1500;
const ASSIGNMENTS_TRIED = 12;
/** Mapping again often turns a signal's one phase round for nothing, so that counts as this share of an inverter. */
const ONE_PHASE_INVERTERS = 0.4;

const literalsOf = cachedByTable((table) =>
  Math.min(
    ...[table, table.not()].map((phase) => sum(irredundantCover(phase).map((cube) => cube.replaceAll('-', '').length))),
  ),
);

/** Prices every decomposition of the flip-flops at which time is dearest, with its inverters and hold buffers. */
export function findReplacements(pricing: Pricing, hold: StandardCellTiming, decomposer: Decomposer): Replacement[][] {
  const { gates, registers } = pricing.netlist;
  const readers = new Int32Array(pricing.timePrices.length);
  for (const signal of [...gates.flatMap(({ fanins }) => fanins), ...endSignals(pricing.netlist)]) readers[signal]++;
  const critical = range(registers.length)
    .filter((register) => registers[register].cell.kind !== 'pnand')
    .sort((one, other) => registers[other].prices[0] - registers[one].prices[0]);
  return critical.slice(0, MOST_REGISTERS).map((register) =>
    conesOf(pricing.netlist, registers[register].pins[0]).flatMap((cone) => {
      const site = { register, leaves: cone.leaves, freed: freedCost(pricing, cone, readers) };
      return decomposer
        .decompose(cone.table, cone.care)
        .flatMap((decomposition) => priceDecomposition(pricing, hold, site, decomposition));
    }),
  );
}

/** Of the cone's gates that nothing else reads. */
function freedCost(pricing: Pricing, { inner }: Cone, readers: Int32Array): number {
  const first = firstGate(pricing.netlist);
  const released = new Map([[inner[inner.length - 1], 1]]);
  let cost = 0;
  for (const signal of inner.toReversed()) {
    if (released.get(signal) !== readers[signal]) continue;
    const gate = pricing.netlist.gates[signal - first];
    cost += pricing.gateCost(gate, pricing.timing.loadsFf[signal], 0, 0);
    gate.fanins.forEach((fanin, pin) => {
      released.set(fanin, (released.get(fanin) ?? 0) + 1);
      // Delay within the cone is counted once, by the arrival at its end.
      if (inner.includes(fanin)) cost -= pricing.technology.loadOf(gate.cell.inputs[pin]) * pricing.loadPrices[fanin];
    });
  }
  return cost;
}

/** Of a gate that switches as often as the signal, without its pins. */
function bodyCost(pricing: Pricing, cell: LogicCell, signal: number): number {
  const { netlist, technology, rates } = pricing;
  const energyFj = lookUp(cell.inputs[0].outputEnergyFj, technology.typicalSlewPs, technology.typicalLoadFf);
  return pricing.standingCost(cell) + rates.energy * togglesOf(netlist, signal) * energyFj;
}

function estimateFeeder(
  pricing: Pricing,
  hold: StandardCellTiming,
  table: TruthTable,
  leaves: number[],
): FeederEstimate {
  const { timing, technology } = pricing;
  const { nand } = technology;
  const support = table.support().map((variable) => leaves[variable]);
  const literals = support.length === 1 ? 0 : literalsOf(table);
  const isLiteral = literals === 0;
  // Each literal takes one pin of a two-input gate, and the gates form a balanced tree.
  const literalCost = (leaf: number): number =>
    bodyCost(pricing, nand, leaf) / 2 + pricing.pinCost(nand.inputs[0], leaf);
  const delayPs = isLiteral ? 0 : technology.typicalDelayPs(nand.inputs[0]) * (1 + Math.log2(literals / 2));
  return {
    isLiteral,
    inverted: table.get(0) === 1,
    earliest: support.reduce((one, other) => (hold.time(other) > hold.time(one) ? other : one)),
    delayPs,
    cost: isLiteral ? 0 : (literals / support.length) * sum(support.map(literalCost)),
    readyPs: maximum(support.map((leaf) => timing.time(leaf))) + delayPs,
  };
}

/** For a feeder that so many pins take complemented, and so many plain. Both phases always take an inverter. */
function invertersFor({ isLiteral, inverted }: FeederEstimate, complements: number, plains: number): number {
  const wantsComplement = complements > 0;
  if (wantsComplement && plains > 0) return 1;
  return isLiteral && wantsComplement !== inverted ? ONE_PHASE_INVERTERS : 0;
}

/** One replacement for each wiring of the gate. `freed` is the cost of the gates that it makes needless. */
function priceDecomposition(
  pricing: Pricing,
  hold: StandardCellTiming,
  { register, leaves, freed }: { register: number; leaves: number[]; freed: number },
  decomposition: Decomposition,
): Replacement[] {
  const { netlist, timing, technology } = pricing;
  const { inverter } = technology;
  const { cell: present, pins, prices } = netlist.registers[register];
  const [data] = pins;
  const before = captureOf(pricing, hold, register, present, data);
  const presentDuePs = timing.time(data) + before.setupPs;
  const presentCost =
    freed +
    launchCost(pricing, register, present) +
    before.holdCost +
    pricing.switchingPrice(data) * technology.loadOf(present.inputs[0]);
  const inverterPs = technology.typicalDelayPs(inverter.inputs[0]);
  const feeders = decomposition.feeders.map((table) => estimateFeeder(pricing, hold, table, leaves));
  const assignments = signalAssignments(decomposition.weights, decomposition.threshold);

  return assignments.slice(0, ASSIGNMENTS_TRIED).map((assignment) => {
    const pnand = technology.registers.pnand(assignment);
    const cell = present.givesClock ? technology.registers.withClockOutput(pnand) : pnand;
    let cost = launchCost(pricing, register, cell);
    let duePs = 0;
    for (const [index, feeder] of feeders.entries()) {
      const { earliest } = feeder;
      const complements = assignment.left[index];
      const plains = assignment.right[index];
      const inverters = invertersFor(feeder, complements, plains);
      const inverterCost = bodyCost(pricing, inverter, earliest) + pricing.pinCost(inverter.inputs[0], earliest);
      const pinsCost = (complements + plains) * pricing.pinCost(cell.inputs[0], earliest);
      const { setupPs, holdCost } = captureOf(pricing, hold, register, cell, earliest, feeder.delayPs);
      cost += feeder.cost + holdCost + pinsCost + inverters * inverterCost;
      duePs = Math.max(duePs, feeder.readyPs + inverters * inverterPs + setupPs);
    }
    const timeWorth = prices[0] * (presentDuePs - duePs);
    return { register, cell, leaves, decomposition, assignment, saving: presentCost - cost, timeWorth };
  });
}

/** Each register's best replacement where it gains, with time worth `urgency` times its price. */
export function chooseReplacements(options: readonly Replacement[][], urgency: number): Replacement[] {
  const gainOf = ({ saving, timeWorth }: Replacement): number => saving + (timeWorth > 0 ? urgency : 1) * timeWorth;
  return options
    .flatMap((own) =>
      own.length > 0 ? [own.reduce((best, other) => (gainOf(other) > gainOf(best) ? other : best))] : [],
    )
    .filter((replacement) => gainOf(replacement) > 0);
}

export function withReplacements(netlist: StandardCellNetlist, replacements: readonly Replacement[]): UnmappedDesign {
  const unmapped = unmap(netlist);
  for (const { register, cell, leaves, decomposition, assignment } of replacements) {
    const literals = leaves.map((leaf) => unmapped.literals[leaf]);
    const feeders = decomposition.feeders.map((table) => tableToAig(unmapped.aig, table, literals));
    const complements = feeders.map(invert);
    const network = (signals: Literal[], counts: number[]): Literal[] => {
      const taken = signals.flatMap((signal, index) => range(counts[index]).map(() => signal));
      return range(assignment.size).map((pin) => taken.at(pin) ?? TRUE);
    };
    const pins = [...network(complements, assignment.left), ...network(feeders, assignment.right)];
    Object.assign(unmapped.registers[register], { cell, pins });
  }
  return unmapped;
}
