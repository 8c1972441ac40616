import { z } from 'zod';
import { quantity } from '../../device/device.js';
import { type Bit, range } from '../../base/arrays.js';
import { type Conditions, type Margin, marginAt, type VariationModel } from '../variation.js';
import type { ElementGate } from './element.js';
import { type RtdStack, switchingLead } from './gates.js';

export const mobileVariationSchema = z.strictObject({ localSigma: quantity, dieSigma: quantity });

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
  const numbered = stacks.map(({ above, below }) =>
    [above, below].map((elements) =>
      elements.map((areas) => areas.map((area) => ({ area, parameter: area > 0 ? parameterCount++ : 0 }))),
    ),
  );
  /** For each gate and row: the peak currents of the elements above the output, and of those below. */
  const peaks = numbered.map((sides, gate) =>
    range(2 ** gates[gate].inputs.length).map((row) =>
      sides.map((elements) =>
        elements.map((diodes): Margin => {
          const peak = { nominal: 0, slopes: new Float64Array(parameterCount) };
          for (const { area, parameter } of diodes.filter((_, term) => term === 0 || (row >> (term - 1)) & 1)) {
            peak.nominal += area;
            peak.slopes[0] += die * area;
            peak.slopes[parameter] += local * Math.sqrt(area);
          }
          return peak;
        }),
      ),
    ),
  );
  // The element that should switch first must stay under every one on the other side.
  const margins = peaks.map((rows, gate) =>
    rows.map(([above, below], row) => {
      const [own, others] = switchingLead(stacks[gate], row) > 0 ? [below, above] : [above, below];
      const first = own.reduce((least, peak) => (peak.nominal < least.nominal ? peak : least));
      return others.map((other): Margin => ({
        nominal: other.nominal - first.nominal,
        slopes: other.slopes.map((slope, index) => slope - first.slopes[index]),
      }));
    }),
  );
  const propagate = (control: ArrayLike<number>, pins: number, decide: (gate: number, row: number) => boolean): Bit => {
    const levels: number[] = [];
    for (const { inputs } of gates) {
      const row = inputs.reduce(
        (bits, input, place) =>
          bits |
          (('pin' in input ? (pins >> input.pin) & 1 : 'gate' in input ? levels[input.gate] : control[input.control]) <<
            place),
        0,
      );
      levels.push(Number(decide(levels.length, row)));
    }
    return levels[levels.length - 1] as Bit;
  };
  return {
    parameterCount,
    margins(control, pins) {
      const met: Margin[] = [];
      propagate(
        control,
        pins,
        (gate, row) => met.push(...margins[gate][row]) > 0 && switchingLead(stacks[gate], row) > 0,
      );
      return met;
    },
    output: (control, pins, parameters) =>
      propagate(control, pins, (gate, row) => {
        const [above, below] = peaks[gate][row].map((side) =>
          Math.min(...side.map((peak) => marginAt(peak, parameters))),
        );
        return below < above;
      }),
    // A diode charges its own capacitance with its own current, so only the die's current density moves the delay.
    delayFactor: (_, parameters) => 1 / Math.max(0.1, 1 + die * parameters[0]),
    allMargins: () => margins.flat(2),
  };
}
