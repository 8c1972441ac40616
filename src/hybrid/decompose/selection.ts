import { firstGate } from '../../logic/netlist.js';
import { TRUE } from '../../logic/aig.js';
import { maximum, range, sum } from '../../base/arrays.js';
import { lookUp } from '../../logic/cell-library.js';
import { irredundantCover, tableToAig } from '../../logic/cover.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { type UnmappedDesign, unmap } from '../standard-cells/unmapped-design.js';
import type { StandardCellNetlist, RegisterCell } from '../standard-cells/netlist.js';
import { type Cone, conesOf } from './cones.js';
import type { Decomposer, Decomposition } from './decompose.js';
import { togglesOf } from '../sizing/priced-netlist.js';
import type { Pricing } from '../sizing/pricing.js';
import { type SignalAssignment, signalAssignments } from '../registers/signal-assignment.js';
import { captureOf, launchCost } from '../sizing/sizer.js';
import { type StandardCellTiming } from '../standard-cells/timer.js';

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

const MOST_REGISTERS = 1500;
const ASSIGNMENTS_TRIED = 12;

const literalsOf = cachedByTable((table) =>
  Math.min(
    ...[table, table.not()].map((phase) => sum(irredundantCover(phase).map((cube) => cube.replaceAll('-', '').length))),
  ),
);

/** Prices every decomposition of the flip-flops at which time is dearest, with its inverters and hold buffers. */
export function findReplacements(pricing: Pricing, hold: StandardCellTiming, decomposer: Decomposer): Replacement[][] {
  const { gates, registers, outputs } = pricing.netlist;
  const readers = new Int32Array(pricing.flows.length);
  for (const signal of [
    ...gates.flatMap(({ fanins }) => fanins),
    ...registers.flatMap(({ pins }) => pins),
    ...outputs.map((output) => output.signal),
  ]) {
    readers[signal]++;
  }
  const critical = range(registers.length)
    .filter((register) => registers[register].cell.kind !== 'pnand')
    .sort((one, other) => registers[other].prices[0] - registers[one].prices[0]);
  return critical.slice(0, MOST_REGISTERS).map((register) =>
    conesOf(pricing.netlist, registers[register].pins[0]).flatMap((cone) => {
      const freed = freedCost(pricing, cone, readers);
      return decomposer
        .decompose(cone.table, cone.care)
        .flatMap((decomposition) => priceDecomposition(pricing, hold, register, cone.leaves, decomposition, freed));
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

function priceDecomposition(
  pricing: Pricing,
  hold: StandardCellTiming,
  register: number,
  leaves: number[],
  decomposition: Decomposition,
  freed: number,
): Replacement[] {
  const { netlist, timing, technology, rates } = pricing;
  const { inverter, nand, typicalSlewPs, typicalLoadFf } = technology;
  const {
    cell: present,
    pins: [data],
    prices: [price],
  } = netlist.registers[register];
  const before = captureOf(pricing, hold, register, present, data);
  const presentCost =
    freed +
    launchCost(pricing, register, present) +
    before.holdCost +
    pricing.switchingPrice(data) * technology.loadOf(present.inputs[0]);
  const [inverterPs, nandPs] = [inverter, nand].map(({ inputs }) => technology.typicalDelayPs(inputs[0]));
  const bodyCost = (cell: typeof nand, signal: number): number =>
    pricing.standingCost(cell) +
    rates.energy * togglesOf(netlist, signal) * lookUp(cell.inputs[0].outputEnergyFj, typicalSlewPs, typicalLoadFf);

  const feeders = decomposition.feeders.map((table) => {
    const support = table.support().map((variable) => leaves[variable]);
    const gateCount = support.length === 1 ? 0 : literalsOf(table) / 2;
    const delayPs = gateCount === 0 ? 0 : nandPs * (1 + Math.log2(gateCount));
    const cost =
      gateCount === 0
        ? 0
        : ((2 * gateCount) / support.length) *
          sum(support.map((leaf) => bodyCost(nand, leaf) / 2 + pricing.pinCost(nand.inputs[0], leaf)));
    const earliest = support.reduce((one, other) => (hold.time(other) > hold.time(one) ? other : one));
    return {
      isLiteral: gateCount === 0,
      inverted: table.get(0) === 1,
      earliest,
      delayPs,
      cost,
      readyPs: maximum(support.map((leaf) => timing.time(leaf))) + delayPs,
    };
  });
  return signalAssignments(decomposition.weights, decomposition.threshold)
    .slice(0, ASSIGNMENTS_TRIED)
    .map((assignment) => {
      const pnand = technology.registers.pnand(assignment);
      const cell = present.givesClock ? technology.registers.withClockOutput(pnand) : pnand;
      let cost = launchCost(pricing, register, cell);
      let duePs = 0;
      feeders.forEach((feeder, index) => {
        const complements = assignment.left[index];
        const plains = assignment.right[index];
        // Mapping again often turns a signal's one phase round for nothing; both phases always take an inverter.
        const inverters =
          complements > 0 && plains > 0 ? 1 : feeder.isLiteral && complements > 0 !== feeder.inverted ? 0.4 : 0;
        const { setupPs, holdCost } = captureOf(pricing, hold, register, cell, feeder.earliest, feeder.delayPs);
        cost +=
          feeder.cost +
          holdCost +
          (complements + plains) * pricing.pinCost(cell.inputs[0], feeder.earliest) +
          inverters * (bodyCost(inverter, feeder.earliest) + pricing.pinCost(inverter.inputs[0], feeder.earliest));
        duePs = Math.max(duePs, feeder.readyPs + inverters * inverterPs + setupPs);
      });
      return {
        register,
        cell,
        leaves,
        decomposition,
        assignment,
        saving: presentCost - cost,
        timeWorth: price * (timing.time(data) + before.setupPs - duePs),
      };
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
    const feeders = decomposition.feeders.map((table) =>
      tableToAig(
        unmapped.aig,
        table,
        leaves.map((leaf) => unmapped.literals[leaf]),
      ),
    );
    const pins = [assignment.left, assignment.right].flatMap((counts, side) => {
      const taken = feeders.flatMap((feeder, index) => range(counts[index]).map(() => feeder ^ (1 - side)));
      return range(assignment.size).map((pin) => taken.at(pin) ?? TRUE);
    });
    Object.assign(unmapped.registers[register], { cell, pins });
  }
  return unmapped;
}
