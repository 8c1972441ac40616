import { range } from '../../base/arrays.js';
import { lookUp } from '../../logic/cell-library.js';
import { cachedByTable } from '../../logic/table-cache.js';
import type { PricedGate } from './priced-netlist.js';
import type { Pricing } from './pricing.js';

/** The share of a change in slew that shows in the next gate's delay. */
const SLEW_EFFECT = 0.25;
/** More than any gate of a library has. */
const MOST_PINS = 8;

const symmetricPairs = cachedByTable((table) =>
  range(table.variables).flatMap((one) =>
    range(one).flatMap((other) =>
      table.cofactor(one, 0).cofactor(other, 1).equals(table.cofactor(one, 1).cofactor(other, 0)) ? [[one, other]] : [],
    ),
  ),
);

/**
 * Gives gates their cheapest size and pin order under the prices. Readers go first, so that each gate sees its true
 * load and the slack that is left. A price says nothing of a path that is about to turn critical, so no change may take
 * a gate's slack below `aimPs`, or further below.
 */
export function resize(pricing: Pricing, aimPs: number, hasTurn: () => boolean): void {
  const { netlist, timing, technology, timePrices, slewPrices } = pricing;
  const loadsFf = timing.loadsFf.slice();
  /** How much later than the timer found each signal's most critical reader now finishes. */
  const spentPs = new Float64Array(loadsFf.length);
  /** For the gate in hand, by pin: the slack before the gate's own delay. */
  const roomsPs = new Float64Array(MOST_PINS);
  const delayOf = ({ cell, fanins }: PricedGate, pin: number, loadFf: number): number => {
    const { delayPs, slewPs } = technology.meanArc(cell.inputs[pin]);
    const slew = timing.meanSlewPs(fanins[pin]);
    return lookUp(delayPs, slew, loadFf) + SLEW_EFFECT * lookUp(slewPs, slew, loadFf);
  };
  const slackOf = (gate: PricedGate, loadFf: number): number => {
    let least = Infinity;
    for (let pin = 0; pin < gate.fanins.length; pin++) {
      least = Math.min(least, roomsPs[pin] - delayOf(gate, pin, loadFf));
    }
    return least;
  };
  const swap = (gate: PricedGate, one: number, other: number): void => {
    for (const list of [gate.fanins, gate.shares, roomsPs]) [list[one], list[other]] = [list[other], list[one]];
  };

  for (let index = netlist.gates.length - 1, signal = loadsFf.length - 1; index >= 0; index--, signal--) {
    const gate = netlist.gates[index];
    const { fanins, cell: present } = gate;
    const loadFf = loadsFf[signal];
    const timePrice = timePrices[signal];
    const slewPrice = slewPrices[signal];
    for (let pin = 0; pin < fanins.length; pin++) {
      roomsPs[pin] =
        timing.pinSlack(signal, timing.pinStart[index] + pin, fanins[pin]) -
        spentPs[signal] +
        delayOf(gate, pin, timing.loadsFf[signal]);
    }
    if (!gate.isHoldBuffer && fanins.length > 0 && hasTurn()) {
      for (let pin = 0; pin < fanins.length; pin++) loadsFf[fanins[pin]] -= present.inputs[pin].capacitanceFf;
      const floorPs = Math.min(aimPs, slackOf(gate, loadFf));
      let least = pricing.gateCost(gate, loadFf, timePrice, slewPrice);
      const keepIfCheaper = (): boolean => {
        const cost = pricing.gateCost(gate, loadFf, timePrice, slewPrice);
        if (cost >= least || slackOf(gate, loadFf) < floorPs) return false;
        least = cost;
        return true;
      };
      for (const cell of technology.sizesOf(present.table)) {
        const former = gate.cell;
        gate.cell = cell;
        if (cell === present || !keepIfCheaper()) gate.cell = former;
      }
      for (const [one, other] of symmetricPairs(present.table)) {
        swap(gate, one, other);
        if (!keepIfCheaper()) swap(gate, one, other);
      }
      for (let pin = 0; pin < fanins.length; pin++) loadsFf[fanins[pin]] += gate.cell.inputs[pin].capacitanceFf;
    }
    for (let pin = 0; pin < fanins.length; pin++) {
      const spent = timing.slack(fanins[pin]) - (roomsPs[pin] - delayOf(gate, pin, loadFf));
      if (spent > spentPs[fanins[pin]]) spentPs[fanins[pin]] = spent;
    }
  }
}
