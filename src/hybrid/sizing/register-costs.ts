import { type Edges, lookUp, type Lookup } from '../../logic/cell-library.js';
import type { RegisterCell } from '../standard-cells/netlist.js';
import { StandardCellTiming } from '../standard-cells/timer.js';
import { togglesOf } from './priced-netlist.js';
import { Pricing } from './pricing.js';

/** When KVFFs are first handed out, time counts this many times its price. */
const FIRST_URGENCY = 4;

/** What a register's cell costs beside its inputs: itself, and its output's delay and energy. */
export function launchCost(pricing: Pricing, register: number, cell: RegisterCell): number {
  const { netlist, timing, technology, rates } = pricing;
  const signal = netlist.inputs.length + register;
  const slew = timing.clockSlewsPs[register];
  const load = timing.loadsFf[signal];
  return (
    pricing.registerCost(cell) +
    pricing.timePrices[signal] * lookUp(technology.meanArc(cell.clock).delayPs, slew, load) +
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
  const { timing } = pricing;
  const [data] = cell.inputs;
  const worstOf = (tables: Edges<Lookup>): number =>
    Math.max(...tables.map((table) => lookUp(table, timing.clockSlewsPs[register], timing.meanSlewPs(signal))));
  const holdPs = worstOf(data.holdPs);
  const lackingPs = hold.clocksPs[register] + holdPs + hold.constraints.skewPs + hold.time(signal) - delayedPs;
  return { setupPs: worstOf(data.setupPs), holdCost: pricing.holdBuffersCost(signal, lackingPs) };
}

/**
 * A KVFF lowers the price that called for it, so going back and forth would never settle: they are handed out freely at
 * first, and then only taken back.
 */
export function chooseFlipFlops(pricing: Pricing, hold: StandardCellTiming, isFirst: boolean): void {
  const { plain, kvff } = pricing.technology.registers;
  pricing.netlist.registers.forEach((register, index) => {
    if (register.cell !== (isFirst ? plain : kvff)) return;
    const costAs = (cell: RegisterCell): number => {
      const { setupPs, holdCost } = captureOf(pricing, hold, index, cell, register.pins[0]);
      return (
        launchCost(pricing, index, cell) +
        (isFirst ? FIRST_URGENCY : 1) * register.prices[0] * setupPs +
        holdCost +
        pricing.pinCost(cell.inputs[0], register.pins[0])
      );
    };
    register.cell = costAs(kvff) < costAs(plain) ? kvff : plain;
  });
}
