import { firstGate } from '../../logic/netlist.js';
import { sum } from '../../base/arrays.js';
import { lookUp } from '../../logic/cell-library.js';
import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { addHoldBuffers, rebuffer } from './buffering.js';
import type { Constraints, RegisterCell } from '../standard-cells/netlist.js';
import { copyPriced, type PricedNetlist, togglesOf } from './priced-netlist.js';
import { Pricing, type Rates } from './pricing.js';
import { resize } from './resize.js';
import type { Technology } from '../standard-cells/technology.js';
import { StandardCellTiming } from '../standard-cells/timer.js';

export interface SizingOptions extends StageControl {
  rates: Rates;
  rounds: number;
  /** Whether plain flip-flops and KVFFs may stand in for each other. */
  kvffs: boolean;
  /** If set, the period is free, and one percent of it is worth this many percent of the cost. */
  periodWorth?: number;
}

export interface Sized {
  netlist: PricedNetlist;
  cost: number;
  /** The least at which it meets its setup checks. It meets its hold checks. */
  periodPs: number;
}

/** As shares of the rounds: until when buffers are added and registers chosen, and from when hold is mended. */
const RESHAPING = 0.6;
const HOLDING = 0.45;
/** The slack, as a share of the period, over which a price changes by a factor of e: at first, and at last. */
const FIRST_SCALE = 0.15;
const LAST_SCALE = 0.25;
const END_SPEED = 3;
/** Shares fade towards equal, or the price would gather on a few paths and leave the others unguarded. */
const MEMORY = 0.92;
/** The slack, as a share of the period, that is left alone while the period is still falling. */
const GUARD = 0.01;
const NEAR_MISS = 1.008;
/** A netlist still this much too slow half way is given up. */
const HOPELESS = 1.025;
/** What a percent of a given period is first taken to be worth. */
const FIRST_WORTH = 4;
const LEAST_SHARE = 1e-4;
const MOST_HOLD_ROUNDS = 200;

/**
 * Lagrangian relaxation (after Flach et al., 2014): time gets dearer on late paths and cheaper on early ones, and every
 * cell, pin order, buffer and flip-flop is chosen afresh under those prices. Returns the cheapest netlist seen that
 * meets the period, or else the fastest.
 */
export function size(
  start: PricedNetlist,
  technology: Technology,
  constraints: Constraints,
  options: SizingOptions,
): Sized {
  const { rates, rounds, periodWorth } = options;
  const netlist = copyPriced(start);
  const random = new Random(1);
  const time = (): StandardCellTiming => new StandardCellTiming(netlist, technology, constraints, 'setup');
  const timeHold = (): StandardCellTiming => new StandardCellTiming(netlist, technology, constraints, 'hold');
  const scoreOf = ({ cost, periodPs }: Omit<Sized, 'netlist'>): number =>
    periodWorth ? cost * periodPs ** periodWorth : periodPs <= constraints.periodPs ? -1 / (1 + cost) : periodPs;
  let best: Sized | undefined;
  let marginPs = 0;
  let cost = 0;
  // A near miss gets more rounds.
  for (
    let round = 0;
    round <= rounds ||
    (!periodWorth &&
      round <= 1.5 * rounds &&
      best &&
      best.periodPs > constraints.periodPs &&
      best.periodPs < NEAR_MISS * constraints.periodPs);
    round++
  ) {
    const progress = Math.min(1, round / rounds);
    checkpoint(options, 'size', progress);
    let timing = time();
    let hold = round % 4 === 0 || round === rounds ? timeHold() : undefined;
    for (let mended = 0; progress >= HOLDING && hold && hold.worstSlackPs < 0 && mended < MOST_HOLD_ROUNDS; mended++) {
      addHoldBuffers(netlist, timing, hold, technology);
      [timing, hold] = [time(), timeHold()];
    }
    const periodPs = Math.max(1, constraints.periodPs - timing.worstSlackPs);
    // Aiming at the period itself would hover just above it.
    if (progress > HOLDING) {
      marginPs =
        periodPs > constraints.periodPs ? Math.min(0.03 * periodPs, marginPs + 0.001 * periodPs) : 0.7 * marginPs;
    }
    const scalePs = periodPs * FIRST_SCALE * (LAST_SCALE / FIRST_SCALE) ** progress;
    if (round === 0) {
      updatePrices(netlist, timing, timing.worstSlackPs, scalePs / 4, Infinity);
      cost = new Pricing(netlist, timing, technology, rates).cost;
    } else {
      updatePrices(netlist, timing, periodWorth ? timing.worstSlackPs : marginPs, scalePs, periodWorth ? 1 : END_SPEED);
    }
    if (periodWorth || round === 0) scalePrices(netlist, ((periodWorth ?? FIRST_WORTH) * cost) / periodPs);
    const pricing = new Pricing(netlist, timing, technology, rates);
    cost = pricing.cost;
    if ((!best || scoreOf({ cost, periodPs }) < scoreOf(best)) && (hold ??= timeHold()).worstSlackPs >= 0) {
      best = { cost, periodPs, netlist: copyPriced(netlist) };
    }
    if (!periodWorth && progress > RESHAPING && best && best.periodPs > HOPELESS * constraints.periodPs) break;

    // The last few picoseconds come only if nothing near the critical paths is disturbed.
    const closing = !periodWorth && progress > RESHAPING && (best?.periodPs ?? Infinity) > constraints.periodPs;
    if (round % 4 === 2 && !closing) rebuffer(pricing, progress < RESHAPING);
    else {
      if (options.kvffs && hold && (round === 0 || (round % 8 === 0 && progress > 0.3 && progress < RESHAPING))) {
        chooseFlipFlops(pricing, hold, round === 0);
      }
      // Neighbours that all change at once overshoot, so ever fewer get a turn.
      resize(
        pricing,
        periodWorth ? timing.worstSlackPs + GUARD * periodPs : marginPs + (closing ? 2 * GUARD * periodPs : 0),
        () => random.fraction() < 0.9 - 0.6 * progress,
      );
    }
  }
  return best ?? { netlist, cost: Infinity, periodPs: Infinity };
}

/**
 * The prices at the ends move `endSpeed` times as fast as those within. At the start that is unbounded, and they simply
 * follow the slack.
 */
function updatePrices(
  netlist: PricedNetlist,
  timing: StandardCellTiming,
  aimPs: number,
  scalePs: number,
  endSpeed: number,
): void {
  const factor = (slackPs: number): number => (Number.isFinite(slackPs) ? Math.exp(-slackPs / scalePs) : 0);
  const endFactor = (slackPs: number): number =>
    endSpeed === Infinity ? factor(slackPs - aimPs) : Math.max(0.5, Math.min(2, factor(endSpeed * (slackPs - aimPs))));
  const floor = 1e-6 * Math.max(1e-9, totalPrice(netlist));
  netlist.registers.forEach(({ prices }, register) =>
    prices.forEach(
      (price, pin) => (prices[pin] = Math.max(floor, price * endFactor(timing.registerSlack(register, pin)))),
    ),
  );
  for (const output of netlist.outputs) {
    output.price = Math.max(floor, output.price * endFactor(timing.outputLimit - timing.time(output.signal)));
  }
  const first = firstGate(netlist);
  netlist.gates.forEach(({ fanins, shares }, gate) => {
    if (fanins.length < 2) return;
    const least = timing.slack(first + gate);
    let total = 0;
    for (let pin = 0; pin < fanins.length; pin++) {
      total += shares[pin] = Math.max(
        LEAST_SHARE,
        shares[pin] ** MEMORY * factor(timing.pinSlack(first + gate, timing.pinStart[gate] + pin, fanins[pin]) - least),
      );
    }
    for (let pin = 0; pin < fanins.length; pin++) shares[pin] /= total;
  });
}

function totalPrice({ registers, outputs }: PricedNetlist): number {
  return sum(registers.map(({ prices }) => sum(prices))) + sum(outputs.map(({ price }) => price));
}

function scalePrices(netlist: PricedNetlist, total: number): void {
  const factor = total / totalPrice(netlist);
  for (const register of netlist.registers) register.prices = register.prices.map((price) => price * factor);
  for (const output of netlist.outputs) output.price *= factor;
}

/** What a register's cell costs beside its inputs: itself, and its output's delay and energy. */
export function launchCost(pricing: Pricing, register: number, cell: RegisterCell): number {
  const { netlist, timing, technology, rates } = pricing;
  const signal = netlist.inputs.length + register;
  const slew = timing.clockSlewsPs[register];
  const load = timing.loadsFf[signal];
  return (
    pricing.registerCost(cell) +
    pricing.flows[signal] * lookUp(technology.meanArc(cell.clock).delayPs, slew, load) +
    rates.energy * togglesOf(netlist, signal) * lookUp(cell.clock.outputEnergyFj, slew, load)
  );
}

/**
 * The setup time that a signal would meet at a register of this cell, and the cost of the buffers that its hold time
 * would need.
 */
export function captureOf(
  pricing: Pricing,
  hold: StandardCellTiming,
  register: number,
  cell: RegisterCell,
  signal: number,
  delayedPs = 0,
): { setupPs: number; holdCost: number } {
  const { timing, technology } = pricing;
  const [setupPs, holdPs] = [cell.inputs[0].setupPs, cell.inputs[0].holdPs].map((tables) =>
    Math.max(...tables.map((table) => lookUp(table, timing.clockSlewsPs[register], timing.meanSlewPs(signal)))),
  );
  const [buffer] = technology.buffers;
  const lackingPs = hold.clocksPs[register] + holdPs + hold.constraints.skewPs + hold.time(signal) - delayedPs;
  const each = pricing.gateCost(
    { cell: buffer, fanins: [signal], shares: [1], toggles: togglesOf(pricing.netlist, signal) },
    technology.typicalLoadFf,
    0,
    0,
  );
  return { setupPs, holdCost: each * Math.max(0, Math.ceil(lackingPs / technology.typicalDelayPs(buffer.inputs[0]))) };
}

/**
 * A KVFF lowers the price that called for it, so going back and forth would never settle: they are handed out freely at
 * first, and then only taken back.
 */
function chooseFlipFlops(pricing: Pricing, hold: StandardCellTiming, isFirst: boolean): void {
  const { plain, kvff } = pricing.technology.registers;
  pricing.netlist.registers.forEach((register, index) => {
    if (register.cell !== (isFirst ? plain : kvff)) return;
    const [plainCost, kvffCost] = [plain, kvff].map((cell) => {
      const { setupPs, holdCost } = captureOf(pricing, hold, index, cell, register.pins[0]);
      return (
        launchCost(pricing, index, cell) +
        (isFirst ? 4 : 1) * register.prices[0] * setupPs +
        holdCost +
        pricing.pinCost(cell.inputs[0], register.pins[0])
      );
    });
    register.cell = kvffCost < plainCost ? kvff : plain;
  });
}
