import { firstGate } from '../../logic/netlist.js';
import type { ProgramSolver } from '../../engines/integer-program.js';
import { range, sum } from '../../base/arrays.js';
import { lookUp } from '../../logic/cell-library.js';
import type { StandardCellNetlist } from '../standard-cells/netlist.js';
import { type CellPlacement, distanceUm } from '../standard-cells/cell-placement.js';
import { assignClocks, type ClockProblem } from './program.js';
import { copyPriced, type PricedNetlist, sortAndSweep } from '../sizing/priced-netlist.js';
import type { Pricing } from '../sizing/pricing.js';
import { PORTS, registerPairs } from './register-pairs.js';
import { launchCost } from '../sizing/sizer.js';
import { StandardCellTiming } from '../standard-cells/timer.js';

export type ClockGoal = 'slack' | 'hold';

export interface ClockOptions {
  goal: ClockGoal;
  /** The most registers that one may clock. */
  fanout: number;
  /** The longest clock wire. */
  reachUm: number;
  /** Whether logic in which time is cheap may be counted on to get faster when it is mapped again. */
  borrow: boolean;
}

const MOST_LEVELS = 2;
const NEAREST = 12;
/** Time must be this many times dearer before a register than after it, for the logic after it to give some up. */
const BORROWING_RATIO = 2;

/**
 * Chooses which register clocks which, among near ones, and returns the netlist so clocked with its hold buffers taken
 * out. Nothing if no clock pays.
 */
export function chooseLocalClocks(
  pricing: Pricing,
  placement: CellPlacement,
  solver: ProgramSolver,
  options: ClockOptions,
): { design: StandardCellNetlist; optimal: boolean } | undefined {
  const { technology, timing, flows } = pricing;
  const design = withoutHoldBuffers(pricing.netlist);
  const { inputs, registers } = design;
  const [setup, hold] = (['setup', 'hold'] as const).map(
    (check) => new StandardCellTiming(design, technology, timing.constraints, check),
  );
  const { pairs, coneSizes } = registerPairs(setup, hold);
  const { kvff } = technology.registers;
  const stepPs = lookUp(
    kvff.clock.arcs[0].delayPs[0],
    timing.constraints.clockSlewPs,
    technology.library.wire.baseFf + options.fanout * technology.loadOf(kvff.clock),
  );
  const pricesIn = registers.map(({ prices }) => sum(prices));
  const pricesOut = registers.map((_, register) => flows[inputs.length + register]);
  const near = (sink: number, source: number): number =>
    distanceUm(placement.registers[sink], placement.registers[source]);

  let links: ClockProblem['links'];
  if (options.goal === 'hold') {
    // A register that clocks the one that feeds it has read its input before that can change (Equation 6.17).
    const [buffer] = technology.buffers;
    const lacking = pairs.filter(
      ({ from, to, holdSlackPs }) =>
        holdSlackPs < 0 && from !== PORTS && from !== to && near(from, to) <= options.reachUm,
    );
    links = lacking.map(({ from, to, holdSlackPs }) => {
      const each = pricing.gateCost(
        {
          cell: buffer,
          fanins: [inputs.length + from],
          shares: [1],
          toggles: design.sourceToggles[inputs.length + from],
        },
        technology.typicalLoadFf,
        0,
        0,
      );
      return {
        source: to,
        sink: from,
        gain: each * Math.ceil(Math.min(stepPs, -holdSlackPs) / technology.typicalDelayPs(buffer.inputs[0])),
      };
    });
  } else {
    // Equation 6.16 weighs a register by its cone. Half of the price of time is shared out that way, since a cone with
    // slack now may have none once its neighbours gain some.
    const perGate = sum(pricesIn) / Math.max(1, sum(coneSizes));
    links = range(registers.length).flatMap((sink) => {
      const gain = stepPs * ((pricesIn[sink] + perGate * coneSizes[sink]) / 2 - pricesOut[sink]);
      const sources = range(registers.length)
        .filter((source) => source !== sink && near(sink, source) <= options.reachUm)
        .sort((one, other) => near(sink, one) - near(sink, other));
      // The nearest are often as critical as this one, and would all have to wait for each other.
      const relaxed = sources.filter((source) => coneSizes[source] < coneSizes[sink] / 2);
      return [...new Set([...sources.slice(0, NEAREST / 2), ...relaxed.slice(0, NEAREST / 2)])].map((source) => ({
        source,
        sink,
        gain,
      }));
    });
    for (const pair of pairs) {
      if (options.borrow && pair.from !== PORTS && pricesIn[pair.from] > BORROWING_RATIO * pricesOut[pair.from]) {
        pair.setupSlackPs = Math.max(pair.setupSlackPs, stepPs);
      }
    }
  }
  const sourceCosts = registers.map(({ cell }, register) =>
    Math.max(
      0,
      launchCost(pricing, register, technology.registers.withClockOutput(cell)) - launchCost(pricing, register, cell),
    ),
  );
  const { clockedBy, optimal } = assignClocks(
    {
      registerCount: registers.length,
      pairs,
      links,
      stepPs,
      fanout: options.fanout,
      mostLevels: MOST_LEVELS,
      sourceCosts,
    },
    solver,
  );
  if (clockedBy.every((source) => source === undefined)) return undefined;
  const sources = new Set(clockedBy);
  return {
    optimal,
    design: {
      ...design,
      registers: registers.map((register, index) => ({
        ...register,
        clockedBy: clockedBy[index],
        cell: sources.has(index) ? technology.registers.withClockOutput(register.cell) : register.cell,
      })),
    },
  };
}

function withoutHoldBuffers(start: PricedNetlist): PricedNetlist {
  const netlist = copyPriced(start);
  const first = firstGate(netlist);
  for (const list of [...netlist.gates.map(({ fanins }) => fanins), ...netlist.registers.map(({ pins }) => pins)]) {
    list.forEach(
      (signal, place) =>
        signal >= first &&
        netlist.gates[signal - first].isHoldBuffer &&
        (list[place] = netlist.gates[signal - first].fanins[0]),
    );
  }
  sortAndSweep(netlist);
  return netlist;
}
