import { grown } from '../../base/arrays.js';
import type { Gate } from '../../logic/netlist.js';

/** Gates with delays, in whole ticks. Signals are numbered: sources, then gates, each after those that it reads. */
export interface DelayedLogic {
  /** Inputs and registers, which change at most once in a cycle. */
  sourceCount: number;
  gates: readonly Pick<Gate, 'fanins' | 'table'>[];
  /** Two for each pin, gate after gate: the time until the output follows a rise, and a fall. */
  delays: Int32Array;
  /** Beside `delays`: the shortest pulse at the output that such a change can end. A shorter one is swallowed. */
  shortestPulses: Int32Array;
}

/** An event sorts as one number, with its pin in the low bits. */
const PIN_BITS = 4;
const PIN_MASK = (1 << PIN_BITS) - 1;
/** No change may come later than this. */
export const LATEST_TICK = 2 ** (31 - PIN_BITS) - 1;
/** The room for one gate's events at first. It grows as needed. */
const FIRST_EVENTS = 64;
/** Up to this many events, sorting by insertion is quickest. */
const FEW_EVENTS = 48;

/**
 * Finds when each signal changes within a cycle, one gate after another, so that it needs no queue of events. Delays
 * are inertial: a gate swallows a short pulse, and passes every other glitch on.
 */
export class GlitchSimulator {
  /** Where each signal has settled. A caller may put other settled values here, to start from those. */
  readonly values: Uint8Array;
  /** The values at the start of the cycle. */
  private readonly before: Uint8Array;
  /** The pins of gate `g` are those from `pinStart[g]` up to `pinStart[g + 1]`. */
  private readonly pinStart: Int32Array;
  private readonly fanins: Int32Array;
  /** The times at which signal `s` changes stand in `changes` from `changeStart[s]` up to `changeStart[s + 1]`. */
  private readonly changeStart: Int32Array;
  private changes: Int32Array;
  /** Beside the changes of gates: the pin behind each. */
  private causes: Int32Array;
  /** For the gate in hand: its pins' changes as they reach the output. */
  private events: Int32Array = new Int32Array(FIRST_EVENTS);

  /** The gates start settled on the given values of the sources. */
  constructor(
    private readonly logic: DelayedLogic,
    sources: ArrayLike<number> = [],
  ) {
    const { sourceCount, gates } = logic;
    this.values = new Uint8Array(sourceCount + gates.length);
    this.before = new Uint8Array(this.values.length);
    this.changeStart = new Int32Array(this.values.length + 1);
    this.changes = new Int32Array(4 * this.values.length);
    this.causes = new Int32Array(this.changes.length);
    this.fanins = Int32Array.from(gates.flatMap(({ fanins }) => fanins));
    this.pinStart = new Int32Array(gates.length + 1);
    this.values.set(sources);
    for (const [gate, { fanins, table }] of gates.entries()) {
      this.pinStart[gate + 1] = this.pinStart[gate] + fanins.length;
      this.values[sourceCount + gate] = table.get(this.rowOf(gate, this.values));
    }
  }

  /** In the last cycle. */
  changeCount(signal: number): number {
    return this.changeStart[signal + 1] - this.changeStart[signal];
  }

  /** For each change of a gate in the last cycle, the pin that caused it. */
  causingPins(): Int32Array {
    return this.causes.subarray(this.changeStart[this.logic.sourceCount], this.changeStart[this.values.length]);
  }

  /**
   * Gives the sources new values, and lets the gates settle. `launchTicks` has two entries for each source: when it
   * rises, and when it falls. Returns the work done, in pins and events.
   */
  runCycle(sources: Uint8Array, launchTicks: Int32Array): number {
    const { changeStart } = this;
    const { sourceCount, gates } = this.logic;
    this.before.set(this.values);
    this.launch(sources, launchTicks);
    let work = this.fanins.length;
    for (let gate = 0; gate < gates.length; gate++) {
      const eventCount = this.gatherEvents(gate);
      const changeCount = eventCount > 0 ? this.playEvents(gate, eventCount) : 0;
      changeStart[sourceCount + gate + 1] = changeStart[sourceCount + gate] + changeCount;
      work += eventCount;
    }
    return work;
  }

  private launch(sources: Uint8Array, launchTicks: Int32Array): void {
    const { values, before, changes, changeStart } = this;
    let end = 0;
    for (let signal = 0; signal < this.logic.sourceCount; signal++) {
      values[signal] = sources[signal];
      if (values[signal] !== before[signal]) changes[end++] = launchTicks[2 * signal + before[signal]];
      changeStart[signal + 1] = end;
    }
  }

  /** Sorts the changes of a gate's fan-ins into `events`, and returns how many there are. */
  private gatherEvents(gate: number): number {
    const { before, changes, changeStart, fanins, pinStart } = this;
    const { delays } = this.logic;
    const firstPin = pinStart[gate];
    let count = 0;
    for (let pin = firstPin; pin < pinStart[gate + 1]; pin++) {
      const fanin = fanins[pin];
      const start = changeStart[fanin];
      const end = changeStart[fanin + 1];
      if (count + end - start > this.events.length) this.events = grown(this.events, count + end - start);
      for (let index = start, edge = before[fanin]; index < end; index++, edge ^= 1) {
        this.events[count++] = ((changes[index] + delays[2 * pin + edge]) << PIN_BITS) | (pin - firstPin);
      }
    }
    sortEvents(this.events, count);
    return count;
  }

  /** Records the changes of a gate's output with their causes, and returns how many there are. */
  private playEvents(gate: number, eventCount: number): number {
    const { sourceCount, gates, shortestPulses } = this.logic;
    const signal = sourceCount + gate;
    const start = this.changeStart[signal];
    if (start + eventCount > this.changes.length) {
      this.changes = grown(this.changes, start + eventCount);
      this.causes = grown(this.causes, start + eventCount);
    }
    const { values, changes, events, causes } = this;
    const { table } = gates[gate];
    const firstPin = this.pinStart[gate];
    let row = this.rowOf(gate, this.before);
    let end = start;
    for (let index = 0; index < eventCount; index++) {
      const pin = events[index] & PIN_MASK;
      const time = events[index] >> PIN_BITS;
      const edge = (row >> pin) & 1;
      row ^= 1 << pin;
      if (table.get(row) === values[signal]) continue;
      values[signal] ^= 1;
      const endsShortPulse = end > start && time - changes[end - 1] < shortestPulses[2 * (firstPin + pin) + edge];
      if (endsShortPulse) end--;
      else {
        causes[end] = firstPin + pin;
        changes[end++] = time;
      }
    }
    return end - start;
  }

  /** The row of a gate's truth table that the values select. */
  private rowOf(gate: number, values: Uint8Array): number {
    const { fanins, pinStart } = this;
    let row = 0;
    for (let pin = pinStart[gate + 1] - 1; pin >= pinStart[gate]; pin--) row = (row << 1) | values[fanins[pin]];
    return row;
  }
}

function sortEvents(events: Int32Array, count: number): void {
  if (count > FEW_EVENTS) {
    events.subarray(0, count).sort();
    return;
  }
  for (let index = 1; index < count; index++) {
    const event = events[index];
    let place = index;
    for (; place > 0 && events[place - 1] > event; place--) events[place] = events[place - 1];
    events[place] = event;
  }
}
