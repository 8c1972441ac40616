import { range } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { type Edges, lookUp } from '../../logic/cell-library.js';
import { firstGate } from '../../logic/netlist.js';
import type { Constraints, InstanceDelays, StandardCellNetlist } from './netlist.js';
import type { Technology } from './technology.js';

export type Check = 'setup' | 'hold';

/** The capacitance on every signal. */
function loadsOf(netlist: StandardCellNetlist, technology: Technology, { outputLoadFf }: Constraints): Float64Array {
  const loadsFf = new Float64Array(firstGate(netlist) + netlist.gates.length).fill(technology.library.wire.baseFf);
  for (const { cell, fanins } of netlist.gates) {
    for (let pin = 0; pin < fanins.length; pin++) loadsFf[fanins[pin]] += technology.loadOf(cell.inputs[pin]);
  }
  for (const { cell, pins } of netlist.registers) {
    for (let pin = 0; pin < pins.length; pin++) loadsFf[pins[pin]] += technology.loadOf(cell.inputs[pin]);
  }
  for (const { signal } of netlist.outputs) loadsFf[signal] += outputLoadFf;
  return loadsFf;
}

/**
 * Static timing of one check, with rise and fall apart: entry `2s` is signal `s` rising, and `2s + 1` falling.
 * For hold every time and delay is negated, so that both checks look for the greatest, and a slack is always a limit
 * less a time.
 */
export class StandardCellTiming {
  readonly loadsFf: Float64Array;
  readonly times: Float64Array;
  readonly limits: Float64Array;
  readonly slewsPs: Float64Array;
  readonly pinStart: Int32Array;
  /**
   * Four for each pin of a gate, by the input's edge and then the output's; minus infinity where there is no such arc.
   */
  readonly delays: Float64Array;
  /** For each register: when its clock arrives, how steeply, and how long its completion output then takes. */
  readonly clocksPs: Float64Array;
  readonly clockSlewsPs: Float64Array;
  readonly completionsPs: Float64Array;
  readonly outputLimit: number;
  readonly worstSlackPs: number;
  private readonly sign: number;

  constructor(
    readonly netlist: StandardCellNetlist,
    private readonly technology: Technology,
    readonly constraints: Constraints,
    check: Check,
  ) {
    const { registers, gates } = netlist;
    this.sign = check === 'setup' ? 1 : -1;
    this.loadsFf = loadsOf(netlist, technology, constraints);
    this.times = new Float64Array(2 * this.loadsFf.length).fill(-Infinity);
    this.limits = new Float64Array(this.times.length).fill(Infinity);
    this.slewsPs = new Float64Array(this.times.length);
    this.pinStart = new Int32Array(gates.length + 1);
    for (let gate = 0; gate < gates.length; gate++) {
      this.pinStart[gate + 1] = this.pinStart[gate] + gates[gate].fanins.length;
    }
    this.delays = new Float64Array(4 * this.pinStart[gates.length]).fill(-Infinity);
    this.clocksPs = new Float64Array(registers.length);
    this.clockSlewsPs = new Float64Array(registers.length);
    this.completionsPs = new Float64Array(registers.length);
    this.outputLimit = check === 'setup' ? constraints.periodPs - constraints.outputDelayPs : Infinity;
    this.launchRegisters();
    this.launchInputs();
    this.propagateTimes();
    this.worstSlackPs = this.limitEnds();
    this.propagateLimits();
  }

  /** The setup or hold time of one pin and edge. */
  windowPs(register: number, pin: number, edge: number): number {
    const { cell, pins } = this.netlist.registers[register];
    return lookUp(
      (this.sign > 0 ? cell.inputs[pin].setupPs : cell.inputs[pin].holdPs)[edge],
      this.clockSlewsPs[register],
      this.slewsPs[2 * pins[pin] + edge],
    );
  }

  registerLimit(register: number, pin: number, edge: number): number {
    return (
      this.sign * this.clocksPs[register] -
      this.windowPs(register, pin, edge) +
      (this.sign > 0 ? this.constraints.periodPs : -this.constraints.skewPs)
    );
  }

  registerSlack(register: number, pin: number): number {
    const entry = 2 * this.netlist.registers[register].pins[pin];
    return Math.min(
      this.registerLimit(register, pin, 0) - this.times[entry],
      this.registerLimit(register, pin, 1) - this.times[entry + 1],
    );
  }

  /** `pin` counts over all gates, and `output` is its gate's signal. */
  pinSlack(output: number, pin: number, fanin: number): number {
    return Math.min(
      this.pinLimit(output, pin, 0) - this.times[2 * fanin],
      this.pinLimit(output, pin, 1) - this.times[2 * fanin + 1],
    );
  }

  slack(signal: number): number {
    return Math.min(
      this.limits[2 * signal] - this.times[2 * signal],
      this.limits[2 * signal + 1] - this.times[2 * signal + 1],
    );
  }

  time(signal: number): number {
    return Math.max(this.times[2 * signal], this.times[2 * signal + 1]);
  }

  meanSlewPs(signal: number): number {
    return (this.slewsPs[2 * signal] + this.slewsPs[2 * signal + 1]) / 2;
  }

  /**
   * The setup check's delay from one edge of a pin to the output: the shorter, if it can move the output either way.
   */
  edgeDelayPs(pin: number, edge: number): number {
    const rise = this.delays[4 * pin + 2 * edge];
    const fall = this.delays[4 * pin + 2 * edge + 1];
    const movesBothWays = rise !== -Infinity && fall !== -Infinity;
    return Math.max(0, movesBothWays ? Math.min(rise, fall) : Math.max(rise, fall));
  }

  private pinLimit(output: number, pin: number, edge: number): number {
    return Math.min(
      this.limits[2 * output] - this.delays[4 * pin + 2 * edge],
      this.limits[2 * output + 1] - this.delays[4 * pin + 2 * edge + 1],
    );
  }

  private launchRegisters(): void {
    const { netlist, technology, times, slewsPs, loadsFf, sign, clocksPs, clockSlewsPs, completionsPs } = this;
    const { inputs, registers } = netlist;
    const { clockSlewPs } = this.constraints;
    const clockLoadsFf = new Float64Array(registers.length).fill(technology.library.wire.baseFf);
    for (const { clockedBy, cell } of registers) {
      if (clockedBy !== undefined) clockLoadsFf[clockedBy] += technology.loadOf(cell.clock);
    }
    const { order, cycle } = topologicalOrder(registers.length, range(registers.length), (register) =>
      [registers[register].clockedBy ?? []].flat(),
    );
    if (cycle) throw new Error('the local clocks form a cycle');
    for (const register of order) {
      const { clockedBy, cell } = registers[register];
      if (clockedBy === undefined) clockSlewsPs[register] = clockSlewPs;
      else {
        clocksPs[register] = clocksPs[clockedBy] + completionsPs[clockedBy];
        clockSlewsPs[register] = lookUp(
          registers[clockedBy].cell.clock.arcs[0].slewPs[0],
          clockSlewsPs[clockedBy],
          clockLoadsFf[clockedBy],
        );
      }
      const [arc] = cell.clock.arcs;
      const signal = inputs.length + register;
      completionsPs[register] = lookUp(arc.delayPs[0], clockSlewsPs[register], clockLoadsFf[register]);
      for (let edge = 0; edge < 2; edge++) {
        times[2 * signal + edge] =
          sign * (clocksPs[register] + lookUp(arc.delayPs[edge], clockSlewsPs[register], loadsFf[signal]));
        slewsPs[2 * signal + edge] = lookUp(arc.slewPs[edge], clockSlewsPs[register], loadsFf[signal]);
      }
    }
  }

  private launchInputs(): void {
    const { clockSlewPs, inputDelayPs, driver } = this.constraints;
    const [{ delayPs, slewPs }] = driver.inputs[0].arcs;
    for (let input = 0; input < this.netlist.inputs.length; input++) {
      for (let edge = 0; edge < 2; edge++) {
        const loadedPs = lookUp(delayPs[edge], clockSlewPs, this.loadsFf[input]);
        const unloadedPs = lookUp(delayPs[edge], clockSlewPs, 0);
        // For hold an input is as early as it can be, whatever its load.
        this.times[2 * input + edge] = this.sign > 0 ? inputDelayPs + loadedPs - unloadedPs : -inputDelayPs;
        this.slewsPs[2 * input + edge] = lookUp(slewPs[edge], clockSlewPs, this.loadsFf[input]);
      }
    }
  }

  /** Sets the limits at the outputs and the registers' pins, and returns the worst slack there. */
  private limitEnds(): number {
    const { times, limits, netlist } = this;
    let worst = Infinity;
    const end = (entry: number, limit: number): void => {
      limits[entry] = Math.min(limits[entry], limit);
      worst = Math.min(worst, limit - times[entry]);
    };
    for (let edge = 0; edge < 2; edge++) {
      for (const { signal } of netlist.outputs) end(2 * signal + edge, this.outputLimit);
      netlist.registers.forEach(({ pins }, register) =>
        pins.forEach((signal, pin) => end(2 * signal + edge, this.registerLimit(register, pin, edge))),
      );
    }
    return worst;
  }

  private propagateLimits(): void {
    const { limits, pinStart, netlist } = this;
    const first = firstGate(netlist);
    for (let gate = netlist.gates.length - 1; gate >= 0; gate--) {
      const { fanins } = netlist.gates[gate];
      for (let pin = 0; pin < fanins.length; pin++) {
        for (let edge = 0; edge < 2; edge++) {
          const entry = 2 * fanins[pin] + edge;
          limits[entry] = Math.min(limits[entry], this.pinLimit(first + gate, pinStart[gate] + pin, edge));
        }
      }
    }
  }

  private propagateTimes(): void {
    const { times, slewsPs, loadsFf, delays, sign } = this;
    const { gates } = this.netlist;
    for (let gate = 0, signal = firstGate(this.netlist); gate < gates.length; gate++, signal++) {
      const { cell, fanins } = gates[gate];
      for (let edge = 0; edge < 2 && fanins.length > 0; edge++) {
        let slew = -Infinity;
        for (let pin = 0; pin < fanins.length; pin++) {
          for (const { sense, delayPs, slewPs } of cell.inputs[pin].arcs) {
            for (let from = 0; from < 2; from++) {
              if (sense === (from === edge ? 'negative' : 'positive')) continue;
              const entry = 2 * fanins[pin] + from;
              const slot = 4 * (this.pinStart[gate] + pin) + 2 * from + edge;
              delays[slot] = Math.max(
                delays[slot],
                sign * Math.max(0, lookUp(delayPs[edge], slewsPs[entry], loadsFf[signal])),
              );
              times[2 * signal + edge] = Math.max(times[2 * signal + edge], times[entry] + delays[slot]);
              slew = Math.max(slew, sign * lookUp(slewPs[edge], slewsPs[entry], loadsFf[signal]));
            }
          }
        }
        slewsPs[2 * signal + edge] = sign * slew;
      }
    }
  }
}

export function instanceDelays(setup: StandardCellTiming, hold: StandardCellTiming): InstanceDelays {
  const { inputs, registers, gates } = setup.netlist;
  const byEdge = (valueOf: (edge: number) => number): Edges<number> => [valueOf(0), valueOf(1)];
  return {
    gates: gates.map(({ fanins }, gate) =>
      fanins.map((_, pin) => byEdge((edge) => setup.edgeDelayPs(setup.pinStart[gate] + pin, edge))),
    ),
    registers: registers.map(({ pins }, register) => {
      const leastWindowPs = (timing: StandardCellTiming): number =>
        Math.min(...pins.flatMap((_, pin) => byEdge((edge) => timing.windowPs(register, pin, edge))));
      return {
        setupPs: leastWindowPs(setup),
        holdPs: leastWindowPs(hold),
        outputPs: byEdge((edge) => setup.times[2 * (inputs.length + register) + edge] - setup.clocksPs[register]),
        completionPs: setup.completionsPs[register],
      };
    }),
  };
}
