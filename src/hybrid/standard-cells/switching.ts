import { firstGate } from '../../logic/netlist.js';
import { grown, sum } from '../../base/arrays.js';
import { lookUp } from '../../logic/cell-library.js';
import { Random } from '../../base/random.js';
import type { Register, RegisterCell } from './netlist.js';
import type { Technology } from './technology.js';
import { type StandardCellTiming } from './timer.js';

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
const WARMUP_CYCLES = 8;
/** Times are kept as integers, so that an event sorts as one number with its pin in the low bits. */
const TICKS_PER_PS = 16;
const PIN_BITS = 3;

/** Of one cycle of a register's clock, with its share of the wire and the tree. */
export function clockEnergyFj(cell: RegisterCell, technology: Technology): number {
  return (
    2 *
    (lookUp(cell.clock.ownEnergyFj, technology.typicalSlewPs, 0) +
      CLOCK_TREE * technology.loadOf(cell.clock) * technology.switchingFj)
  );
}

function nextValue({ cell, pins }: Register, values: Uint8Array): number {
  if (cell.kind !== 'pnand') return values[pins[0]];
  return Number(sum(pins.map((signal, pin) => (2 * pin < pins.length ? -values[signal] : values[signal]))) > 0);
}

/**
 * Simulates random inputs under the timer's delays. A gate swallows a pulse shorter than its own delay; every other
 * glitch is paid for.
 */
export function simulateSwitching(
  timing: StandardCellTiming,
  technology: Technology,
  { activity, cycles, seed }: PowerStimulus,
): Switching {
  const { netlist, pinStart, loadsFf } = timing;
  const { inputs, registers, gates } = netlist;
  const first = firstGate(netlist);
  const { signalFj, pinFj } = energiesOf(timing, technology);
  const delays = Int32Array.from(
    { length: 2 * pinFj.length },
    (_, entry) => TICKS_PER_PS * timing.edgeDelayPs(entry >> 1, entry & 1),
  );
  const clockFj = sum(registers.map(({ cell }) => clockEnergyFj(cell, technology)));
  const random = new Random(seed, 11);
  /** `before` is each signal at the start of the cycle; its changes stand in `changes` from `changeStart`. */
  const values = new Uint8Array(loadsFf.length);
  const before = new Uint8Array(loadsFf.length);
  const changeStart = new Int32Array(loadsFf.length + 1);
  let changes: Int32Array = new Int32Array(4 * loadsFf.length);
  let events: Int32Array = new Int32Array(64);
  let causes: Int32Array = new Int32Array(64);
  const toggles = new Float64Array(loadsFf.length);
  const cyclesFj: number[] = [];
  registers.forEach(({ initial = 0 }, register) => (values[inputs.length + register] = initial));
  gates.forEach(
    ({ cell, fanins }, gate) =>
      (values[first + gate] = cell.table.get(fanins.reduce((row, fanin, pin) => row | (values[fanin] << pin), 0))),
  );

  for (let cycle = -WARMUP_CYCLES; cycle < cycles; cycle++) {
    before.set(values);
    let end = 0;
    let energyFj = clockFj;
    for (let signal = 0; signal < first; signal++) {
      values[signal] =
        signal < inputs.length
          ? before[signal] ^ Number(random.fraction() < (cycle === -WARMUP_CYCLES ? 0.5 : activity))
          : nextValue(registers[signal - inputs.length], before);
      if (values[signal] !== before[signal]) changes[end++] = TICKS_PER_PS * timing.times[2 * signal + before[signal]];
      changeStart[signal + 1] = end;
    }
    for (let gate = 0, signal = first; gate < gates.length; gate++, signal++) {
      const { cell, fanins } = gates[gate];
      let count = 0;
      let row = 0;
      for (let pin = 0; pin < fanins.length; pin++) {
        const fanin = fanins[pin];
        row |= before[fanin] << pin;
        for (let index = changeStart[fanin], edge = before[fanin]; index < changeStart[fanin + 1]; index++, edge ^= 1) {
          if (count === events.length) [events, causes] = [grown(events, count + 1), grown(causes, count + 1)];
          const event = ((changes[index] + delays[2 * (pinStart[gate] + pin) + edge]) << PIN_BITS) | pin;
          let place = count++;
          for (; place > 0 && events[place - 1] > event; place--) events[place] = events[place - 1];
          events[place] = event;
        }
      }
      if (end + count > changes.length) changes = grown(changes, end + count);
      const start = end;
      for (let index = 0; index < count; index++) {
        const pin = events[index] & ((1 << PIN_BITS) - 1);
        const time = events[index] >> PIN_BITS;
        row ^= 1 << pin;
        if (cell.table.get(row) === values[signal]) continue;
        values[signal] ^= 1;
        if (end > start && time - changes[end - 1] < delays[2 * (pinStart[gate] + pin) + 1 - ((row >> pin) & 1)]) end--;
        else {
          causes[end - start] = pinStart[gate] + pin;
          changes[end++] = time;
        }
      }
      for (let index = 0; index < end - start; index++) energyFj += pinFj[causes[index]];
      changeStart[signal + 1] = end;
    }
    if (cycle < 0) continue;
    for (let signal = 0; signal < toggles.length; signal++) {
      toggles[signal] += (changeStart[signal + 1] - changeStart[signal]) / cycles;
      energyFj += (changeStart[signal + 1] - changeStart[signal]) * signalFj[signal];
    }
    cyclesFj.push(energyFj);
  }
  return { toggles, cyclesFj, clockFj };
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
    pins.forEach(
      (fanin, pin) => (signalFj[fanin] += lookUp(cell.inputs[pin].ownEnergyFj, timing.meanSlewPs(fanin), 0)),
    );
  });
  return { signalFj, pinFj };
}
