import { firstGate } from '../../logic/netlist.js';
import { type LogicCell, lookUp, type Lookup, type Pin } from '../../logic/cell-library.js';
import type { RegisterCell } from '../standard-cells/netlist.js';
import { type PricedNetlist, type PricedGate, togglesOf } from './priced-netlist.js';
import { clockEnergyFj } from '../standard-cells/switching.js';
import type { Technology } from '../standard-cells/technology.js';
import { type StandardCellTiming } from '../standard-cells/timer.js';

/** The cost of a square micrometre, of a femtojoule in each cycle, and of a nanowatt of leakage. */
export interface Rates {
  area: number;
  energy: number;
  leakage: number;
}

/** A table says nothing of loads past its last column, so each such load costs this many cells more. */
const OVERLOAD = 20;

/**
 * The Lagrangian of a timed netlist (Chen, Chu and Wong, 1999): its cost, plus each delay times the price of time on
 * its arc. What a signal's load and slew are worth to the rest of the netlist is linearised, so that a change is priced
 * from its own cell alone.
 */
export class Pricing {
  /**
   * For each signal, the price of a picosecond of delay, of a picosecond of slew, and of a femtofarad: the last without
   * its energy.
   */
  readonly flows: Float64Array;
  readonly slewPrices: Float64Array;
  readonly loadPrices: Float64Array;
  /** Of the netlist as it was timed, without the prices of time. */
  readonly cost: number;

  constructor(
    readonly netlist: PricedNetlist,
    readonly timing: StandardCellTiming,
    readonly technology: Technology,
    readonly rates: Rates,
  ) {
    const { loadsFf } = timing;
    const flows = (this.flows = new Float64Array(loadsFf.length));
    const slewPrices = (this.slewPrices = new Float64Array(loadsFf.length));
    this.loadPrices = new Float64Array(loadsFf.length);
    let cost = 0;
    for (const { signal, price } of netlist.outputs) flows[signal] += price;
    for (const { cell, pins, prices } of netlist.registers) {
      cost += this.registerCost(cell);
      pins.forEach((signal, pin) => {
        const slew = timing.meanSlewPs(signal);
        const { setupPs } = cell.inputs[pin];
        flows[signal] += prices[pin];
        slewPrices[signal] +=
          prices[pin] *
          Math.max(
            0,
            ...setupPs.map(
              (table) =>
                lookUp(table, technology.typicalSlewPs, slew + 1) - lookUp(table, technology.typicalSlewPs, slew),
            ),
          );
      });
    }
    const first = firstGate(netlist);
    for (let signal = loadsFf.length - 1; signal >= 0; signal--) {
      cost += this.switchingPrice(signal) * loadsFf[signal];
      if (signal < first) {
        const pin =
          signal < netlist.inputs.length
            ? timing.constraints.driver.inputs[0]
            : netlist.registers[signal - netlist.inputs.length].cell.clock;
        this.addLoadPrice(signal, pin, technology.typicalSlewPs, 1);
        continue;
      }
      const { cell, fanins, shares, toggles } = netlist.gates[signal - first];
      cost += this.standingCost(cell);
      for (let pin = 0; pin < fanins.length; pin++) {
        const slew = timing.meanSlewPs(fanins[pin]);
        const load = loadsFf[signal];
        const { delayPs, slewPs } = technology.meanArc(cell.inputs[pin]);
        const energyFj = lookUp(cell.inputs[pin].outputEnergyFj, slew, load);
        const energyPrice = (rates.energy * toggles) / fanins.length;
        cost += energyPrice * energyFj;
        flows[fanins[pin]] += flows[signal] * shares[pin];
        slewPrices[fanins[pin]] +=
          shares[pin] *
            (flows[signal] * rowSlope(delayPs, slew, load) + slewPrices[signal] * rowSlope(slewPs, slew, load)) +
          energyPrice * rowSlope(cell.inputs[pin].outputEnergyFj, slew, load);
        this.addLoadPrice(signal, cell.inputs[pin], slew, shares[pin]);
      }
    }
    this.cost = cost;
  }

  standingCost({ areaUm2, leakageNw }: LogicCell | RegisterCell): number {
    return this.rates.area * areaUm2 + this.rates.leakage * leakageNw;
  }

  registerCost(cell: RegisterCell): number {
    return this.standingCost(cell) + this.rates.energy * clockEnergyFj(cell, this.technology);
  }

  /** Of the energy that one more femtofarad on the signal takes. */
  switchingPrice(signal: number): number {
    return this.rates.energy * this.technology.switchingFj * togglesOf(this.netlist, signal);
  }

  /** What it costs to hang a pin on a signal. */
  pinCost(pin: Pin, signal: number): number {
    return (
      this.technology.loadOf(pin) * (this.loadPrices[signal] + this.switchingPrice(signal)) +
      this.rates.energy * togglesOf(this.netlist, signal) * lookUp(pin.ownEnergyFj, this.timing.meanSlewPs(signal), 0)
    );
  }

  /** All that depends on the choice of a gate's cell and pins, under the given load and prices at its output. */
  gateCost(
    { cell, fanins, shares, toggles }: Omit<PricedGate, 'isHoldBuffer'>,
    loadFf: number,
    flow: number,
    slewPrice: number,
  ): number {
    let cost = this.standingCost(cell);
    for (let place = 0; place < fanins.length; place++) {
      const pin = cell.inputs[place];
      const slew = this.timing.meanSlewPs(fanins[place]);
      const { delayPs, slewPs } = this.technology.meanArc(pin);
      cost +=
        shares[place] * (flow * lookUp(delayPs, slew, loadFf) + slewPrice * lookUp(slewPs, slew, loadFf)) +
        this.pinCost(pin, fanins[place]);
      cost += (this.rates.energy * toggles * lookUp(pin.outputEnergyFj, slew, loadFf)) / fanins.length;
    }
    return fanins.length > 0 ? cost + this.overloadCost(cell.inputs[0], loadFf) : cost;
  }

  overloadCost(pin: Pin, loadFf: number): number {
    const { columns } = pin.arcs[0].delayPs[0];
    const most = columns.length > 1 ? columns[columns.length - 1] : Infinity;
    return loadFf > most ? (OVERLOAD * (loadFf / most - 1) * this.cost) / Math.max(1, this.flows.length) : 0;
  }

  private addLoadPrice(signal: number, pin: Pin, slew: number, share: number): void {
    const { delayPs, slewPs } = this.technology.meanArc(pin);
    const load = this.timing.loadsFf[signal];
    this.loadPrices[signal] +=
      share *
      (this.flows[signal] * columnSlope(delayPs, slew, load) +
        this.slewPrices[signal] * columnSlope(slewPs, slew, load));
  }
}

function rowSlope(table: Lookup, row: number, column: number): number {
  return Math.max(0, lookUp(table, row + 1, column) - lookUp(table, row, column));
}

export function columnSlope(table: Lookup, row: number, column: number): number {
  return Math.max(0, lookUp(table, row, column + 1) - lookUp(table, row, column));
}
