import { range, sum } from '../logic/arrays.js';
import { lookUp } from '../logic/cell-library.js';
import { Random } from '../logic/random.js';
import { checkpoint, type StageControl } from '../logic/stage.js';
import { cachedByTable } from '../logic/table-cache.js';
import { addHoldBuffers, rebuffer } from './buffering.js';
import type { Constraints, RegisterCell } from './cell-design.js';
import { copyDraft, type Draft, type DraftGate, togglesOf } from './draft.js';
import { Pricing, type Rates } from './pricing.js';
import type { Technology } from './technology.js';
import { CellTiming, firstInstance } from './timer.js';

export interface SizingOptions extends StageControl {
  rates: Rates;
  rounds: number;
  /** Whether plain flip-flops and KVFFs may stand in for each other. */
  kvffs: boolean;
  /** If set, the period is free, and one percent of it is worth this many percent of the cost. */
  periodWorth?: number;
}

export interface Sized {
  draft: Draft;
  cost: number;
  /** The least at which it meets its setup checks. It meets its hold checks. */
  periodPs: number;
}

/** As shares of the rounds: until when buffers are added and registers chosen, and from when hold is mended. */
const [RESHAPING, HOLDING] = [0.6, 0.45];
/** The slack, as a share of the period, over which a price changes by a factor of e: at first, and at last. */
const [FIRST_SCALE, LAST_SCALE] = [0.08, 0.03];
const LEAST_SHARE = 1e-4;
const MOST_HOLD_ROUNDS = 200;

const symmetricPairs = cachedByTable((table) =>
  range(table.variables).flatMap((one) => range(one).flatMap((other) => (table.cofactor(one, 0).cofactor(other, 1).equals(table.cofactor(one, 1).cofactor(other, 0)) ? [[one, other]] : []))),
);

/**
 * Lagrangian relaxation (after Flach et al., 2014): time gets dearer on late paths and cheaper on early ones, and every cell, pin order,
 * buffer and flip-flop is chosen afresh under those prices. Returns the cheapest netlist seen that meets the period, or else the fastest.
 */
export function size(start: Draft, technology: Technology, constraints: Constraints, options: SizingOptions): Sized {
  const { rates, rounds, periodWorth } = options;
  const draft = copyDraft(start);
  const random = new Random(1);
  const time = (): CellTiming => new CellTiming(draft, technology, constraints, 'setup');
  const timeHold = (): CellTiming => new CellTiming(draft, technology, constraints, 'hold');
  const scoreOf = ({ cost, periodPs }: Omit<Sized, 'draft'>): number => (periodWorth ? cost * periodPs ** periodWorth : periodPs <= constraints.periodPs ? -1 / (1 + cost) : periodPs);
  let best: Sized | undefined;
  let marginPs = 0;
  for (let round = 0; round <= rounds; round++) {
    const progress = round / rounds;
    checkpoint(options, 'size', progress);
    let timing = time();
    let hold = round % 4 === 0 || progress >= HOLDING ? timeHold() : undefined;
    for (let mended = 0; progress >= HOLDING && hold && hold.worstSlackPs < 0 && mended < MOST_HOLD_ROUNDS; mended++) {
      addHoldBuffers(draft, timing, hold, technology);
      [timing, hold] = [time(), timeHold()];
    }
    const periodPs = Math.max(1, constraints.periodPs - timing.worstSlackPs);
    // Aiming at the period itself would hover just above it.
    if (progress > HOLDING) marginPs = periodPs > constraints.periodPs ? Math.min(0.02 * periodPs, marginPs + 0.0007 * periodPs) : 0.7 * marginPs;
    const scalePs = periodPs * FIRST_SCALE * (LAST_SCALE / FIRST_SCALE) ** progress;
    updatePrices(draft, timing, periodWorth || round === 0 ? timing.worstSlackPs : marginPs, round === 0 ? scalePs / 2 : scalePs, round === 0 ? Infinity : 0.7);
    if (periodWorth || round === 0) scalePrices(draft, ((periodWorth ?? 1) * new Pricing(draft, timing, technology, rates).cost) / periodPs);
    const pricing = new Pricing(draft, timing, technology, rates);
    const found = { cost: pricing.cost, periodPs };
    if (hold && hold.worstSlackPs >= 0 && (!best || scoreOf(found) < scoreOf(best))) best = { ...found, draft: copyDraft(draft) };

    if (round % 4 === 2) rebuffer(pricing, progress < RESHAPING);
    else {
      if (options.kvffs && hold && round > 0 && progress < HOLDING) chooseFlipFlops(pricing, hold);
      // Neighbours that all change at once overshoot, so ever fewer get a turn.
      resize(pricing, () => random.fraction() < 0.9 - 0.6 * progress);
    }
  }
  return best ?? { draft, cost: Infinity, periodPs: Infinity };
}

function updatePrices(draft: Draft, timing: CellTiming, aimPs: number, scalePs: number, largestStep: number): void {
  const factor = (slackPs: number): number => (Number.isFinite(slackPs) ? Math.exp(Math.max(-largestStep, Math.min(largestStep, -slackPs / scalePs))) : 0);
  const floor = 1e-6 * Math.max(1e-9, totalPrice(draft));
  draft.registers.forEach(({ prices }, register) => prices.forEach((price, pin) => (prices[pin] = Math.max(floor, price * factor(timing.registerSlack(register, pin) - aimPs)))));
  for (const output of draft.outputs) output.price = Math.max(floor, output.price * factor(timing.outputLimit - timing.time(output.signal) - aimPs));
  const first = firstInstance(draft);
  draft.gates.forEach(({ fanins, shares }, gate) => {
    if (fanins.length < 2) return;
    const least = timing.slack(first + gate);
    let total = 0;
    for (let pin = 0; pin < fanins.length; pin++) total += shares[pin] = Math.max(LEAST_SHARE, shares[pin] * factor(timing.pinSlack(first + gate, timing.pinStart[gate] + pin, fanins[pin]) - least));
    for (let pin = 0; pin < fanins.length; pin++) shares[pin] /= total;
  });
}

function totalPrice({ registers, outputs }: Draft): number {
  return sum(registers.map(({ prices }) => sum(prices))) + sum(outputs.map(({ price }) => price));
}

function scalePrices(draft: Draft, total: number): void {
  const factor = total / totalPrice(draft);
  for (const register of draft.registers) register.prices = register.prices.map((price) => price * factor);
  for (const output of draft.outputs) output.price *= factor;
}

/** Readers go first, so that each gate sees its true load. */
function resize(pricing: Pricing, hasTurn: () => boolean): void {
  const { draft, technology, flows, slewPrices } = pricing;
  const loadsFf = pricing.timing.loadsFf.slice();
  const hang = ({ cell, fanins }: DraftGate, sign: number): void => fanins.forEach((fanin, pin) => (loadsFf[fanin] += sign * cell.inputs[pin].capacitanceFf));
  for (let index = draft.gates.length - 1, signal = loadsFf.length - 1; index >= 0; index--, signal--) {
    const gate = draft.gates[index];
    if (gate.holds || gate.fanins.length === 0 || !hasTurn()) continue;
    const costNow = (): number => pricing.gateCost(gate, loadsFf[signal], flows[signal], slewPrices[signal]);
    hang(gate, -1);
    let [least, chosen] = [costNow(), gate.cell];
    const present = gate.cell;
    for (const cell of technology.sizesOf(present.table)) {
      if (cell === present) continue;
      gate.cell = cell;
      const cost = costNow();
      if (cost < least) [least, chosen] = [cost, cell];
    }
    gate.cell = chosen;
    for (const [one, other] of symmetricPairs(chosen.table)) {
      swapPins(gate, one, other);
      const cost = costNow();
      if (cost < least) least = cost;
      else swapPins(gate, one, other);
    }
    hang(gate, 1);
  }
}

function swapPins({ fanins, shares }: DraftGate, one: number, other: number): void {
  [fanins[one], fanins[other], shares[one], shares[other]] = [fanins[other], fanins[one], shares[other], shares[one]];
}

/** What a register's cell costs beside its inputs: itself, and its output's delay and energy. */
export function launchCost(pricing: Pricing, register: number, cell: RegisterCell): number {
  const { draft, timing, technology, rates } = pricing;
  const signal = draft.inputs.length + register;
  const [slew, load] = [timing.clockSlewsPs[register], timing.loadsFf[signal]];
  return pricing.registerCost(cell) + pricing.flows[signal] * lookUp(technology.meanArc(cell.clock).delayPs, slew, load) + rates.energy * togglesOf(draft, signal) * lookUp(cell.clock.outputEnergyFj, slew, load);
}

/** The setup time that a signal would meet at a register of this cell, and the cost of the buffers that its hold time would need. */
export function captureOf(pricing: Pricing, hold: CellTiming, register: number, cell: RegisterCell, signal: number, delayedPs = 0): { setupPs: number; holdCost: number } {
  const { timing, technology } = pricing;
  const [setupPs, holdPs] = [cell.inputs[0].setupPs, cell.inputs[0].holdPs].map((tables) => Math.max(...tables.map((table) => lookUp(table, timing.clockSlewsPs[register], timing.meanSlewPs(signal)))));
  const [buffer] = technology.buffers;
  const lackingPs = hold.clocksPs[register] + holdPs + hold.constraints.skewPs + hold.time(signal) - delayedPs;
  const each = pricing.gateCost({ cell: buffer, fanins: [signal], shares: [1], toggles: togglesOf(pricing.draft, signal) }, technology.typicalLoadFf, 0, 0);
  return { setupPs, holdCost: each * Math.max(0, Math.ceil(lackingPs / technology.typicalDelayPs(buffer.inputs[0]))) };
}

function chooseFlipFlops(pricing: Pricing, hold: CellTiming): void {
  const { plain, kvff } = pricing.technology.registers;
  pricing.draft.registers.forEach((register, index) => {
    if (register.cell !== plain && register.cell !== kvff) return;
    const [plainCost, kvffCost] = [plain, kvff].map((cell) => {
      const { setupPs, holdCost } = captureOf(pricing, hold, index, cell, register.pins[0]);
      return launchCost(pricing, index, cell) + register.prices[0] * setupPs + holdCost + pricing.pinCost(cell.inputs[0], register.pins[0]);
    });
    register.cell = kvffCost < plainCost ? kvff : plain;
  });
}
