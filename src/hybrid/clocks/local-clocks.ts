import { range, sum } from '../../base/arrays.js';
import type { ProgramSolver } from '../../engines/integer-program.js';
import { lookUp } from '../../logic/cell-library.js';
import { withoutHoldBuffers } from '../sizing/buffering.js';
import type { Pricing } from '../sizing/pricing.js';
import { launchCost } from '../sizing/register-costs.js';
import { type CellPlacement, distanceUm } from '../standard-cells/cell-placement.js';
import type { StandardCellNetlist } from '../standard-cells/netlist.js';
import { type Check, StandardCellTiming } from '../standard-cells/timer.js';
import { type ClockProblem, PORTS, type RegisterPair } from './limits.js';
import { assignClocks } from './program.js';
import { registerPairs } from './register-pairs.js';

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

/** The longest chain of local clocks. */
const MOST_LEVELS = 2;
/** Each register is offered this many of the nearest sources, and as many of the nearest with a much smaller cone. */
const NEAREST = 6;
/** Time must be this many times dearer before a register than after it, for the logic after it to give some up. */
const BORROWING_RATIO = 2;

type Links = ClockProblem['links'];

/** What the links of either goal are priced from. */
interface LinkSetting {
  pricing: Pricing;
  /** How long after its source's clock a register's clock arrives. */
  stepPs: number;
  reachUm: number;
  apartUm: (one: number, other: number) => number;
}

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
  const {
    technology,
    timing: { constraints },
  } = pricing;
  const { goal, fanout, reachUm, borrow } = options;
  const netlist = withoutHoldBuffers(pricing.netlist);
  const time = (check: Check): StandardCellTiming => new StandardCellTiming(netlist, technology, constraints, check);
  const { pairs, coneSizes } = registerPairs(time('setup'), time('hold'));
  const { clock } = technology.registers.kvff;
  const clockLoadFf = technology.library.wire.baseFf + fanout * technology.loadOf(clock);
  const stepPs = lookUp(clock.arcs[0].delayPs[0], constraints.clockSlewPs, clockLoadFf);
  const apartUm = (one: number, other: number): number =>
    distanceUm(placement.registers[one], placement.registers[other]);
  const setting = { pricing, stepPs, reachUm, apartUm };

  const problem: ClockProblem = {
    registerCount: netlist.registers.length,
    pairs: goal === 'slack' && borrow ? withBorrowedTime(setting, pairs) : pairs,
    links: goal === 'hold' ? holdLinks(setting, pairs) : slackLinks(setting, coneSizes),
    stepPs,
    fanout,
    mostLevels: MOST_LEVELS,
    sourceCosts: sourceCosts(pricing),
  };
  const { clockedBy, optimal } = assignClocks(problem, solver);
  if (clockedBy.every((source) => source === undefined)) return undefined;

  const sources = new Set(clockedBy);
  const registers = netlist.registers.map((register, index) => ({
    ...register,
    clockedBy: clockedBy[index],
    cell: sources.has(index) ? technology.registers.withClockOutput(register.cell) : register.cell,
  }));
  return { optimal, design: { ...netlist, registers } };
}

/** The price of time at a register's pins. */
function priceBefore({ netlist }: Pricing, register: number): number {
  return sum(netlist.registers[register].prices);
}

/** The price of time at a register's output. */
function priceAfter({ netlist, timePrices }: Pricing, register: number): number {
  return timePrices[netlist.inputs.length + register];
}

/** A register that clocks the one that feeds it has read its input before that can change (Equation 6.17). */
function holdLinks({ pricing, stepPs, reachUm, apartUm }: LinkSetting, pairs: RegisterPair[]): Links {
  const lacking = pairs.filter(
    ({ from, to, holdSlackPs }) => holdSlackPs < 0 && from !== PORTS && from !== to && apartUm(from, to) <= reachUm,
  );
  return lacking.map(({ from, to, holdSlackPs }) => ({
    source: to,
    sink: from,
    gain: pricing.holdBuffersCost(pricing.netlist.inputs.length + from, Math.min(stepPs, -holdSlackPs)),
  }));
}

/**
 * Equation 6.16 weighs a register by its cone. Half of the price of time is shared out that way, since a cone with
 * slack now may have none once its neighbours gain some.
 */
function slackLinks({ pricing, stepPs, reachUm, apartUm }: LinkSetting, coneSizes: Float64Array): Links {
  const registers = range(coneSizes.length);
  const perGate = sum(registers.map((register) => priceBefore(pricing, register))) / Math.max(1, sum(coneSizes));
  return registers.flatMap((sink) => {
    const blendedPrice = (priceBefore(pricing, sink) + perGate * coneSizes[sink]) / 2;
    const gain = stepPs * (blendedPrice - priceAfter(pricing, sink));
    const inReach = registers
      .filter((source) => source !== sink && apartUm(sink, source) <= reachUm)
      .sort((one, other) => apartUm(sink, one) - apartUm(sink, other));
    // The nearest are often as critical as this one, and would all have to wait for each other.
    const relaxed = inReach.filter((source) => coneSizes[source] < coneSizes[sink] / 2);
    const offered = new Set([...inReach.slice(0, NEAREST), ...relaxed.slice(0, NEAREST)]);
    return [...offered].map((source) => ({ source, sink, gain }));
  });
}

/** Grants a step of setup slack to the paths from each register after which time is cheap. */
function withBorrowedTime({ pricing, stepPs }: LinkSetting, pairs: RegisterPair[]): RegisterPair[] {
  const mayBorrow = (register: number): boolean =>
    register !== PORTS && priceBefore(pricing, register) > BORROWING_RATIO * priceAfter(pricing, register);
  return pairs.map((pair) =>
    mayBorrow(pair.from) ? { ...pair, setupSlackPs: Math.max(pair.setupSlackPs, stepPs) } : pair,
  );
}

/** What a completion output would add to the cost of each register. */
function sourceCosts(pricing: Pricing): number[] {
  return pricing.netlist.registers.map(({ cell }, register) => {
    const asSource = pricing.technology.registers.withClockOutput(cell);
    return Math.max(0, launchCost(pricing, register, asSource) - launchCost(pricing, register, cell));
  });
}
