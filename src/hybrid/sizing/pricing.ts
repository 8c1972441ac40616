import { type LogicCell, lookUp, type Lookup, type Pin } from '../../logic/cell-library.js';
import { firstGate } from '../../logic/netlist.js';
import type { RegisterCell } from '../standard-cells/netlist.js';
import { clockEnergyFj } from '../standard-cells/switching.js';
import type { Technology } from '../standard-cells/technology.js';
import type { StandardCellTiming } from '../standard-cells/timer.js';
import { bufferOn, type PricedGate, type PricedNetlist, togglesOf } from './priced-netlist.js';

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
  readonly timePrices: Float64Array;
  readonly slewPrices: Float64Array;
  readonly loadPrices: Float64Array;
  private total = 0;

  constructor(
    readonly netlist: PricedNetlist,
    readonly timing: StandardCellTiming,
    readonly technology: Technology,
    readonly rates: Rates,
  ) {
    const signalCount = timing.loadsFf.length;
    this.timePrices = new Float64Array(signalCount);
    this.slewPrices = new Float64Array(signalCount);
    this.loadPrices = new Float64Array(signalCount);
    this.priceEnds();
    for (const { cell } of netlist.registers) this.total += this.registerCost(cell);
    const first = firstGate(netlist);
    for (let signal = signalCount - 1; signal >= 0; signal--) {
      this.total += this.switchingPrice(signal) * timing.loadsFf[signal];
      if (signal >= first) this.priceGate(netlist.gates[signal - first], signal);
      else this.addLoadPrice(signal, this.sourcePin(signal), technology.typicalSlewPs, 1);
    }
  }

  /** Of the netlist as it was timed, without the prices of time. */
  get cost(): number {
    return this.total;
  }

  /** The pin whose arc drives an input or a register's output. */
  sourcePin(signal: number): Pin {
    const { inputs, registers } = this.netlist;
    if (signal < inputs.length) return this.timing.constraints.driver.inputs[0];
    return registers[signal - inputs.length].cell.clock;
  }

  /** What a cell costs even if it never switches. */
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
    { cell, fanins, shares, toggles }: PricedGate,
    loadFf: number,
    timePrice: number,
    slewPrice: number,
  ): number {
    let cost = this.standingCost(cell);
    for (let place = 0; place < fanins.length; place++) {
      const pin = cell.inputs[place];
      const slew = this.timing.meanSlewPs(fanins[place]);
      const { delayPs, slewPs } = this.technology.meanArc(pin);
      cost +=
        shares[place] * (timePrice * lookUp(delayPs, slew, loadFf) + slewPrice * lookUp(slewPs, slew, loadFf)) +
        this.pinCost(pin, fanins[place]);
      cost += (this.rates.energy * toggles * lookUp(pin.outputEnergyFj, slew, loadFf)) / fanins.length;
    }
    return fanins.length > 0 ? cost + this.overloadCost(cell.inputs[0], loadFf) : cost;
  }

  /** Of as many of the least buffers as delay the signal by the time that it lacks. */
  holdBuffersCost(signal: number, lackingPs: number): number {
    const { technology } = this;
    const [cell] = technology.buffers;
    const count = Math.max(0, Math.ceil(lackingPs / technology.typicalDelayPs(cell.inputs[0])));
    return count * this.gateCost(bufferOn(this.netlist, cell, signal), technology.typicalLoadFf, 0, 0);
  }

  overloadCost(pin: Pin, loadFf: number): number {
    const { columns } = pin.arcs[0].delayPs[0];
    const most = columns.length > 1 ? columns[columns.length - 1] : Infinity;
    return loadFf > most ? (OVERLOAD * (loadFf / most - 1) * this.cost) / Math.max(1, this.timePrices.length) : 0;
  }

  /** Time is priced at the outputs and the registers' pins, and slew where it lengthens a setup time. */
  private priceEnds(): void {
    const { netlist, timing, technology, timePrices, slewPrices } = this;
    for (const { signal, price } of netlist.outputs) timePrices[signal] += price;
    for (const { cell, pins, prices } of netlist.registers) {
      for (const [pin, signal] of pins.entries()) {
        const slew = timing.meanSlewPs(signal);
        const slopes = cell.inputs[pin].setupPs.map((table) => columnSlope(table, technology.typicalSlewPs, slew));
        timePrices[signal] += prices[pin];
        slewPrices[signal] += prices[pin] * Math.max(...slopes);
      }
    }
  }

  /** Counts a gate's own cost, and passes the prices at its output back to its fan-ins. */
  private priceGate({ cell, fanins, shares, toggles }: PricedGate, signal: number): void {
    const { timing, technology, timePrices, slewPrices } = this;
    const load = timing.loadsFf[signal];
    const energyPrice = (this.rates.energy * toggles) / fanins.length;
    this.total += this.standingCost(cell);
    for (let place = 0; place < fanins.length; place++) {
      const pin = cell.inputs[place];
      const fanin = fanins[place];
      const slew = timing.meanSlewPs(fanin);
      const { delayPs, slewPs } = technology.meanArc(pin);
      const throughOutput =
        timePrices[signal] * rowSlope(delayPs, slew, load) + slewPrices[signal] * rowSlope(slewPs, slew, load);
      this.total += energyPrice * lookUp(pin.outputEnergyFj, slew, load);
      timePrices[fanin] += timePrices[signal] * shares[place];
      slewPrices[fanin] += shares[place] * throughOutput + energyPrice * rowSlope(pin.outputEnergyFj, slew, load);
      this.addLoadPrice(signal, pin, slew, shares[place]);
    }
  }

  private addLoadPrice(signal: number, pin: Pin, slew: number, share: number): void {
    const { delayPs, slewPs } = this.technology.meanArc(pin);
    const load = this.timing.loadsFf[signal];
    this.loadPrices[signal] +=
      share *
      (this.timePrices[signal] * columnSlope(delayPs, slew, load) +
        this.slewPrices[signal] * columnSlope(slewPs, slew, load));
  }
}

function rowSlope(table: Lookup, row: number, column: number): number {
  return Math.max(0, lookUp(table, row + 1, column) - lookUp(table, row, column));
}

export function columnSlope(table: Lookup, row: number, column: number): number {
  return Math.max(0, lookUp(table, row, column + 1) - lookUp(table, row, column));
}
