import { grown, sum } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { lookUp } from '../../logic/cell-library.js';
import { firstGate } from '../../logic/netlist.js';
import { type Instance, pnandWeight, type Register, type RegisterCell } from './netlist.js';
import type { Technology } from './technology.js';
import type { StandardCellTiming } from './timer.js';

export interface PowerStimulus {
  /** The probability that an input changes in a cycle. */
  activity: number;
  cycles: number;
  seed: number;
}

export interface Switching {
  /** Changes of each signal in a cycle, glitches included. */
  toggles: Float64Array;
  /** Dynamic energy, clock included. */
  cyclesFj: number[];
  clockFj: number;
}

/** A tree of drivers that each carry four times their own load adds a third to what its leaves take. */
const CLOCK_TREE = 4 / 3;
/** These are not measured. The first draws the inputs evenly. */
const WARMUP_CYCLES = 8;
const RANDOM_STREAM = 11;
/** Times are kept as integers, so that an event sorts as one number with its pin in the low bits. */
const TICKS_PER_PS = 16;
const PIN_BITS = 3;
const PIN_MASK = (1 << PIN_BITS) - 1;
/** The room for one gate's events at first. It grows as needed. */
const FIRST_EVENTS = 64;

/** Of one cycle of a register's clock, with its share of the wire and the tree. */
export function clockEnergyFj(cell: RegisterCell, technology: Technology): number {
  const ownFj = lookUp(cell.clock.ownEnergyFj, technology.typicalSlewPs, 0);
  const treeFj = CLOCK_TREE * technology.loadOf(cell.clock) * technology.switchingFj;
  return 2 * (ownFj + treeFj);
}

function nextValue({ cell, pins }: Register, values: Uint8Array): number {
  if (cell.kind !== 'pnand') return values[pins[0]];
  return Number(sum(pins.map((signal, pin) => pnandWeight(pin, pins.length) * values[signal])) > 0);
}

/** Simulates random inputs under the timer's delays. */
export function simulateSwitching(
  timing: StandardCellTiming,
  technology: Technology,
  { activity, cycles, seed }: PowerStimulus,
): Switching {
  const { signalFj, pinFj } = energiesOf(timing, technology);
  const clockFj = sum(timing.netlist.registers.map(({ cell }) => clockEnergyFj(cell, technology)));
  const simulator = new GlitchSimulator(timing, pinFj);
  const random = new Random(seed, RANDOM_STREAM);
  for (let cycle = 0; cycle < WARMUP_CYCLES; cycle++) simulator.runCycle(random, cycle === 0 ? 0.5 : activity, 0);

  const toggles = new Float64Array(signalFj.length);
  const cyclesFj: number[] = [];
  for (let cycle = 0; cycle < cycles; cycle++) {
    let energyFj = simulator.runCycle(random, activity, clockFj);
    for (let signal = 0; signal < toggles.length; signal++) {
      const changes = simulator.changeCount(signal);
      toggles[signal] += changes / cycles;
      energyFj += changes * signalFj[signal];
    }
    cyclesFj.push(energyFj);
  }
  return { toggles, cyclesFj, clockFj };
}

/**
 * Finds when each signal changes within a cycle, one gate after another, so that it needs no queue of events. A gate
 * swallows a pulse shorter than its own delay; every other glitch is paid for.
 */
class GlitchSimulator {
  private readonly values: Uint8Array;
  /** The values at the start of the cycle. */
  private readonly before: Uint8Array;
  /** In ticks, two for each pin of a gate: after it rises, and after it falls. */
  private readonly delays: Int32Array;
  /** The times at which signal `s` changes stand in `changes` from `changeStart[s]` up to `changeStart[s + 1]`. */
  private readonly changeStart: Int32Array;
  private changes: Int32Array;
  /** For the gate in hand: its pins' changes as they reach the output, and the pin behind each of its own. */
  private events: Int32Array = new Int32Array(FIRST_EVENTS);
  private causes: Int32Array = new Int32Array(FIRST_EVENTS);

  constructor(
    private readonly timing: StandardCellTiming,
    private readonly pinFj: Float64Array,
  ) {
    const { inputs, registers, gates } = timing.netlist;
    const first = firstGate(timing.netlist);
    const values = new Uint8Array(first + gates.length);
    for (const [register, { initial = 0 }] of registers.entries()) values[inputs.length + register] = initial;
    for (const [gate, { cell, fanins }] of gates.entries()) {
      values[first + gate] = cell.table.get(rowOf(fanins, values));
    }
    this.values = values;
    this.before = new Uint8Array(values.length);
    this.delays = Int32Array.from(
      { length: 2 * pinFj.length },
      (_, entry) => TICKS_PER_PS * timing.edgeDelayPs(entry >> 1, entry & 1),
    );
    this.changeStart = new Int32Array(values.length + 1);
    this.changes = new Int32Array(4 * values.length);
  }

  /** In the last cycle. */
  changeCount(signal: number): number {
    return this.changeStart[signal + 1] - this.changeStart[signal];
  }

  /** Returns `baseFj` plus the energy within the gates. */
  runCycle(random: Random, activity: number, baseFj: number): number {
    const { netlist, pinStart } = this.timing;
    const first = firstGate(netlist);
    this.before.set(this.values);
    this.launch(random, activity);
    let energyFj = baseFj;
    for (let gate = 0; gate < netlist.gates.length; gate++) {
      const instance = netlist.gates[gate];
      const eventCount = this.gatherEvents(instance.fanins, pinStart[gate]);
      const changeCount = eventCount > 0 ? this.playEvents(instance, first + gate, pinStart[gate], eventCount) : 0;
      this.changeStart[first + gate + 1] = this.changeStart[first + gate] + changeCount;
      for (let index = 0; index < changeCount; index++) energyFj += this.pinFj[this.causes[index]];
    }
    return energyFj;
  }

  /** Changes the inputs at random, and clocks the registers. */
  private launch(random: Random, activity: number): void {
    const { values, before, changes, changeStart } = this;
    const { netlist, times } = this.timing;
    const { inputs, registers } = netlist;
    let end = 0;
    for (let signal = 0; signal < inputs.length + registers.length; signal++) {
      if (signal < inputs.length) values[signal] ^= Number(random.fraction() < activity);
      else values[signal] = nextValue(registers[signal - inputs.length], before);
      if (values[signal] !== before[signal]) changes[end++] = TICKS_PER_PS * times[2 * signal + before[signal]];
      changeStart[signal + 1] = end;
    }
  }

  /** Sorts the changes of a gate's fan-ins into `events`, and returns how many there are. */
  private gatherEvents(fanins: number[], firstPin: number): number {
    const { before, changes, changeStart, delays } = this;
    let count = 0;
    for (let pin = 0; pin < fanins.length; pin++) {
      const fanin = fanins[pin];
      let edge = before[fanin];
      for (let index = changeStart[fanin]; index < changeStart[fanin + 1]; index++) {
        const time = changes[index] + delays[2 * (firstPin + pin) + edge];
        this.insertEvent((time << PIN_BITS) | pin, count);
        count++;
        edge ^= 1;
      }
    }
    return count;
  }

  private insertEvent(event: number, count: number): void {
    if (count === this.events.length) {
      this.events = grown(this.events, count + 1);
      this.causes = grown(this.causes, count + 1);
    }
    const { events } = this;
    let place = count;
    for (; place > 0 && events[place - 1] > event; place--) events[place] = events[place - 1];
    events[place] = event;
  }

  /** Records the changes of a gate's output with their causes, and returns how many there are. */
  private playEvents({ cell, fanins }: Instance, signal: number, firstPin: number, eventCount: number): number {
    const start = this.changeStart[signal];
    if (start + eventCount > this.changes.length) this.changes = grown(this.changes, start + eventCount);
    const { values, changes, events, causes, delays } = this;
    let row = rowOf(fanins, this.before);
    let count = 0;
    for (let index = 0; index < eventCount; index++) {
      const pin = events[index] & PIN_MASK;
      const time = events[index] >> PIN_BITS;
      const edge = (row >> pin) & 1;
      row ^= 1 << pin;
      if (cell.table.get(row) === values[signal]) continue;
      values[signal] ^= 1;
      const endsShortPulse = count > 0 && time - changes[start + count - 1] < delays[2 * (firstPin + pin) + edge];
      if (endsShortPulse) count--;
      else {
        causes[count] = firstPin + pin;
        changes[start + count] = time;
        count++;
      }
    }
    return count;
  }
}

/** The row of a gate's truth table that the values select. */
function rowOf(fanins: number[], values: Uint8Array): number {
  let row = 0;
  for (let pin = 0; pin < fanins.length; pin++) row |= values[fanins[pin]] << pin;
  return row;
}

/** What a change of each signal costs whatever caused it, and what each pin of a gate adds when it is the cause. */
function energiesOf(
  timing: StandardCellTiming,
  technology: Technology,
): { signalFj: Float64Array; pinFj: Float64Array } {
  const { netlist, pinStart, loadsFf } = timing;
  const first = firstGate(netlist);
  const signalFj = loadsFf.map((load) => load * technology.switchingFj);
  const pinFj = new Float64Array(pinStart[netlist.gates.length]);
  netlist.gates.forEach(({ cell, fanins }, gate) =>
    fanins.forEach((fanin, pin) => {
      signalFj[fanin] += lookUp(cell.inputs[pin].ownEnergyFj, timing.meanSlewPs(fanin), 0);
      pinFj[pinStart[gate] + pin] = lookUp(
        cell.inputs[pin].outputEnergyFj,
        timing.meanSlewPs(fanin),
        loadsFf[first + gate],
      );
    }),
  );
  netlist.registers.forEach(({ cell, pins }, register) => {
    const signal = netlist.inputs.length + register;
    signalFj[signal] += lookUp(cell.clock.outputEnergyFj, timing.clockSlewsPs[register], loadsFf[signal]);
    for (const [pin, fanin] of pins.entries()) {
      signalFj[fanin] += lookUp(cell.inputs[pin].ownEnergyFj, timing.meanSlewPs(fanin), 0);
    }
  });
  return { signalFj, pinFj };
}
