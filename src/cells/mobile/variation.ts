import { z } from 'zod';
import { quantity } from '../../device/device.js';
import { type Bit, range } from '../../base/arrays.js';
import { SparseMargins } from '../sparse-margins.js';
import { type Conditions, LEAST_DRIVE, type Margin, type VariationModel } from '../variation.js';
import { type ElementGate, type InputReader, readGateInput } from './element.js';
import { type RtdStack, switchingLead } from './gates.js';

export const mobileVariationSchema = z.strictObject({ localSigma: quantity, dieSigma: quantity });

/** An RTD, and the parameter of its peak current. One without area is not there, and has none of its own. */
interface Diode {
  area: number;
  parameter: number;
}

/** The elements of a stack above its output and below it. */
interface Sides<Element> {
  above: Element[];
  below: Element[];
}

function mapSides<From, To>({ above, below }: Sides<From>, change: (element: From) => To): Sides<To> {
  return { above: above.map(change), below: below.map(change) };
}

/** The element that should switch first must stay under every one on the other side. */
function marginsOf({ above, below }: Sides<Margin>, isHigh: boolean): Margin[] {
  const first = (isHigh ? below : above).reduce((least, peak) => (peak.nominal < least.nominal ? peak : least));
  return (isHigh ? above : below).map((other) => ({
    nominal: other.nominal - first.nominal,
    slopes: other.slopes.map((slope, index) => slope - first.slopes[index]),
  }));
}

/** Gives an element's output, where `decide` says what each gate gives for a row of its inputs. */
type Propagate = (control: ArrayLike<number>, pins: number, decide: (gate: number, row: number) => boolean) => Bit;

const [PIN, GATE, CONTROL] = range(3);
const SOURCES: InputReader<{ kind: number; index: number }> = {
  pin: (index) => ({ kind: PIN, index }),
  gate: (index) => ({ kind: GATE, index }),
  control: (index) => ({ kind: CONTROL, index }),
};

function propagator(gates: readonly ElementGate[]): Propagate {
  const sources = gates.map(({ inputs }) => inputs.map((input) => readGateInput(input, SOURCES)));
  const levels = new Uint8Array(gates.length);
  return (control, pins, decide) => {
    for (let gate = 0; gate < sources.length; gate++) {
      let row = 0;
      for (let place = 0; place < sources[gate].length; place++) {
        const { kind, index } = sources[gate][place];
        if (kind === PIN) row |= ((pins >> index) & 1) << place;
        else row |= (kind === GATE ? levels[index] : control[index]) << place;
      }
      levels[gate] = decide(gate, row) ? 1 : 0;
    }
    return levels[levels.length - 1] as Bit;
  };
}

/** Whether the least peak current of a made stack lies below its output, which then goes high. */
function decider({ above, below }: Sides<Margin>): (parameters: Float64Array) => boolean {
  const peaks = new SparseMargins([...below, ...above]);
  return (parameters) => {
    let leastBelow = Infinity;
    for (let peak = 0; peak < below.length; peak++) leastBelow = Math.min(leastBelow, peaks.at(peak, parameters));
    for (let peak = 0; peak < above.length; peak++) {
      if (peaks.at(below.length + peak, parameters) <= leastBelow) return false;
    }
    return true;
  };
}

/**
 * Parameters: the die, then the peak current of each RTD. A larger diode averages more, so its spread grows as the root
 * of its area.
 */
export function mobileVariation(
  gates: readonly ElementGate[],
  stacks: readonly RtdStack[],
  figures: z.output<typeof mobileVariationSchema>,
  { mismatch }: Conditions,
): VariationModel {
  const local = mismatch * figures.localSigma.value;
  const die = mismatch * figures.dieSigma.value;
  let parameterCount = 1;
  const diodeOf = (area: number): Diode => ({ area, parameter: area > 0 ? parameterCount++ : 0 });
  const diodes = stacks.map((stack) => mapSides(stack, (areas: number[]) => areas.map(diodeOf)));
  const peakOf = ([own, ...branches]: Diode[], row: number): Margin => {
    const peak = { nominal: 0, slopes: new Float64Array(parameterCount) };
    for (const { area, parameter } of [own, ...branches.filter((_, input) => (row >> input) & 1)]) {
      peak.nominal += area;
      peak.slopes[0] += die * area;
      peak.slopes[parameter] += local * Math.sqrt(area);
    }
    return peak;
  };
  /** For each gate and row, the peak current of each element. */
  const peaks = diodes.map((sides, gate) =>
    range(2 ** gates[gate].inputs.length).map((row) => mapSides(sides, (element) => peakOf(element, row))),
  );
  const isHigh = (gate: number, row: number): boolean => switchingLead(stacks[gate], row) > 0;
  const margins = peaks.map((rows, gate) => rows.map((sides, row) => marginsOf(sides, isHigh(gate, row))));
  const deciders = peaks.map((rows) => rows.map(decider));
  const propagate = propagator(gates);
  return {
    parameterCount,
    margins(control, pins) {
      const met: Margin[] = [];
      propagate(control, pins, (gate, row) => {
        met.push(...margins[gate][row]);
        return isHigh(gate, row);
      });
      return met;
    },
    output: (control, pins, parameters) => propagate(control, pins, (gate, row) => deciders[gate][row](parameters)),
    // A diode charges its own capacitance with its own current, so only the die's current density moves the delay.
    delayFactor: (_, parameters) => 1 / Math.max(LEAST_DRIVE, 1 + die * parameters[0]),
    allMargins: () => margins.flat(2),
  };
}
