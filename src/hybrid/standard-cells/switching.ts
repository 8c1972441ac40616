import { GlitchSimulator } from '../../analysis/simulation/glitch-simulator.js';
import { sum } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { lookUp } from '../../logic/cell-library.js';
import { firstGate } from '../../logic/netlist.js';
import { pnandWeight, type Register, type RegisterCell } from './netlist.js';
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
const TICKS_PER_PS = 16;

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
  const { inputs, registers } = timing.netlist;
  const sources = Uint8Array.from([...inputs.map(() => 0), ...registers.map(({ initial = 0 }) => initial)]);
  const simulator = simulatorOf(timing, sources);
  const launchTicks = Int32Array.from({ length: 2 * sources.length }, (_, edge) => TICKS_PER_PS * timing.times[edge]);
  const random = new Random(seed, RANDOM_STREAM);
  const runCycle = (inputActivity: number): void => {
    for (let input = 0; input < inputs.length; input++) sources[input] ^= Number(random.fraction() < inputActivity);
    for (let register = 0; register < registers.length; register++) {
      sources[inputs.length + register] = nextValue(registers[register], simulator.values);
    }
    simulator.runCycle(sources, launchTicks);
  };
  for (let cycle = 0; cycle < WARMUP_CYCLES; cycle++) runCycle(cycle === 0 ? 0.5 : activity);

  const toggles = new Float64Array(signalFj.length);
  const cyclesFj: number[] = [];
  for (let cycle = 0; cycle < cycles; cycle++) {
    runCycle(activity);
    let energyFj = clockFj;
    for (const pin of simulator.causingPins()) energyFj += pinFj[pin];
    for (let signal = 0; signal < toggles.length; signal++) {
      const changes = simulator.changeCount(signal);
      toggles[signal] += changes / cycles;
      energyFj += changes * signalFj[signal];
    }
    cyclesFj.push(energyFj);
  }
  return { toggles, cyclesFj, clockFj };
}

/** A gate swallows a pulse shorter than its own delay; every other glitch is paid for. */
function simulatorOf(timing: StandardCellTiming, sources: Uint8Array): GlitchSimulator {
  const gates = timing.netlist.gates.map(({ cell, fanins }) => ({ fanins, table: cell.table }));
  const delays = Int32Array.from(
    { length: 2 * timing.pinStart[gates.length] },
    (_, entry) => TICKS_PER_PS * timing.edgeDelayPs(entry >> 1, entry & 1),
  );
  return new GlitchSimulator({ sourceCount: sources.length, gates, delays, shortestPulses: delays }, sources);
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
