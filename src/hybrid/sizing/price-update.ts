import { sum } from '../../base/arrays.js';
import { firstGate } from '../../logic/netlist.js';
import { StandardCellTiming } from '../standard-cells/timer.js';
import type { PricedNetlist } from './priced-netlist.js';

/** Shares fade towards equal, or the price would gather on a few paths and leave the others unguarded. */
const MEMORY = 0.92;
/** A price or a share that reached 0 could never rise again. The first two are shares of the whole. */
const LEAST_SHARE = 1e-4;
const LEAST_END_SHARE = 1e-6;
const LEAST_TOTAL_PRICE = 1e-9;
/** The most that the price at an end is multiplied or divided by in a round. */
const MOST_END_FACTOR = 2;

interface PriceStep {
  /** The slack at which the price at an end stays as it is. */
  aimPs: number;
  /** The slack over which a price changes by a factor of e. */
  scalePs: number;
  /** How many times faster the prices at the ends move than those within. If infinite, they simply follow the slack. */
  endSpeed: number;
}

/** Makes time dearer on late paths and cheaper on early ones. */
export function updatePrices(netlist: PricedNetlist, timing: StandardCellTiming, step: PriceStep): void {
  updateEnds(netlist, timing, step);
  updateShares(netlist, timing, step.scalePs);
}

/** Scales the prices at the ends so that they sum to `total`. */
export function scalePrices(netlist: PricedNetlist, total: number): void {
  const factor = total / totalPrice(netlist);
  for (const register of netlist.registers) register.prices = register.prices.map((price) => price * factor);
  for (const output of netlist.outputs) output.price *= factor;
}

function totalPrice({ registers, outputs }: PricedNetlist): number {
  return sum(registers.map(({ prices }) => sum(prices))) + sum(outputs.map(({ price }) => price));
}

function slackFactor(slackPs: number, scalePs: number): number {
  return Number.isFinite(slackPs) ? Math.exp(-slackPs / scalePs) : 0;
}

function endFactor(slackPs: number, { aimPs, scalePs, endSpeed }: PriceStep): number {
  if (endSpeed === Infinity) return slackFactor(slackPs - aimPs, scalePs);
  const factor = slackFactor(endSpeed * (slackPs - aimPs), scalePs);
  return Math.max(1 / MOST_END_FACTOR, Math.min(MOST_END_FACTOR, factor));
}

function updateEnds(netlist: PricedNetlist, timing: StandardCellTiming, step: PriceStep): void {
  const floor = LEAST_END_SHARE * Math.max(LEAST_TOTAL_PRICE, totalPrice(netlist));
  const updated = (price: number, slackPs: number): number => Math.max(floor, price * endFactor(slackPs, step));
  for (const [register, { prices }] of netlist.registers.entries()) {
    for (let pin = 0; pin < prices.length; pin++) {
      prices[pin] = updated(prices[pin], timing.registerSlack(register, pin));
    }
  }
  for (const output of netlist.outputs) {
    output.price = updated(output.price, timing.outputLimit - timing.time(output.signal));
  }
}

function updateShares(netlist: PricedNetlist, timing: StandardCellTiming, scalePs: number): void {
  const first = firstGate(netlist);
  netlist.gates.forEach(({ fanins, shares }, gate) => {
    if (fanins.length < 2) return;
    const leastPs = timing.slack(first + gate);
    let total = 0;
    for (let pin = 0; pin < fanins.length; pin++) {
      const sparePs = timing.pinSlack(first + gate, timing.pinStart[gate] + pin, fanins[pin]) - leastPs;
      shares[pin] = Math.max(LEAST_SHARE, shares[pin] ** MEMORY * slackFactor(sparePs, scalePs));
      total += shares[pin];
    }
    for (let pin = 0; pin < fanins.length; pin++) shares[pin] /= total;
  });
}
