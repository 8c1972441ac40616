import { PROCESSES } from '../../cells/circuit.js';
import type { SpiceEngine } from '../../engines/spice.js';
import type { Lookup } from '../../logic/cell-library.js';
import { crossings, energyFj } from './bench.js';
import type { CellCircuit } from './standard-cells.js';
import { sum } from '../../base/arrays.js';

export const SUPPLY_V = 1.2;
export const TEMPERATURE_C = 25;
/** From 20% to 80% of the supply. */
export const SLEWS_PS = [8, 35, 140];
const SLEW_FROM = 0.2;
const SLEW_TO = 0.8;
/** The part of a whole ramp that lies between those two. */
const SLEW_SHARE = 0.6;
export const FEMTOJOULES_PER_NW_PS = 1e-6;
const LOADS_PER_DRIVE_FF = [0.5, 4, 16];

/** An input that starts at a level, and is half way through a change at each of the times. */
export interface Stimulus {
  start: number;
  changesPs?: number[];
  slewPs?: number;
}

/** One of the copies of a cell that share a deck. */
export interface Trial {
  inputs: Stimulus[];
  loadFf: number;
  /** The first levels of inner nodes. */
  state?: Record<string, number>;
}

export interface Observation {
  /** When the output passes a share of the supply. */
  crossingsPs(share: number): number[];
  /** From the supply, over the whole run. */
  energyFj: number;
  /** What the supply and the inputs deliver before anything changes. */
  leakageNw: number;
  /** The charge that an input takes between two times, over the supply voltage. */
  capacitanceFf(input: number, fromPs: number, toPs: number): number;
}

function waveform({ start, changesPs = [], slewPs = 0 }: Stimulus): string {
  const halfRampPs = slewPs / SLEW_SHARE / 2;
  const level = (changes: number): number => ((start + changes) & 1) * SUPPLY_V;
  const points = changesPs.map(
    (time, index) =>
      ` ${(time - halfRampPs).toFixed(3)}p ${level(index)} ${(time + halfRampPs).toFixed(3)}p ${level(index + 1)}`,
  );
  return points.length > 0 ? `pwl(0 ${level(0)}${points.join('')})` : String(level(0));
}

export async function runTrials(
  engine: SpiceEngine,
  cell: CellCircuit,
  trials: readonly Trial[],
  endPs: number,
): Promise<Observation[]> {
  const pinsOf = (copy: number): string[] => cell.inputs.map((_, input) => `in${copy}_${input}`);
  const copies = trials.flatMap(({ inputs, loadFf, state = {} }, copy) => [
    `vsupply${copy} supply${copy} 0 ${SUPPLY_V}`,
    ...pinsOf(copy).map((node, input) => `v${node} ${node} 0 ${waveform(inputs[input])}`),
    `x${copy} ${pinsOf(copy).join(' ')} out${copy} supply${copy} cell`,
    `cload${copy} out${copy} 0 ${loadFf}f`,
    ...Object.entries(state).map(([node, level]) => `.ic v(x${copy}.${node})=${level * SUPPLY_V}`),
    `.save v(out${copy}) ${[`supply${copy}`, ...pinsOf(copy)].map((node) => `v(${node}) i(v${node})`).join(' ')}`,
  ]);
  const transient = await engine.run(
    [
      `Limen ${cell.name}`,
      `.include ${PROCESSES[65].card}`,
      `.temp ${TEMPERATURE_C}`,
      // With the default tolerance of charge, the step control cannot see a femtofarad.
      '.options chgtol=1e-16 trtol=3',
      `.subckt cell ${cell.inputs.join(' ')} ${cell.output} vdd`,
      ...cell.lines,
      '.ends',
      ...copies,
      `.tran 1p ${endPs}p 0 20p`,
      '.end',
      '',
    ].join('\n'),
  );
  const { times, traces } = transient;
  const first = (trace: string): number => (traces.get(trace) as number[])[0];
  return trials.map((_, copy) => ({
    crossingsPs: (share) => crossings(transient, `v(out${copy})`, share * SUPPLY_V),
    energyFj: energyFj(transient, [`supply${copy}`], 0, endPs),
    leakageNw: [`supply${copy}`, ...pinsOf(copy)].reduce(
      (total, node) => total - 1e9 * first(`v(${node})`) * first(`i(v${node})`),
      0,
    ),
    capacitanceFf: (input, fromPs, toPs) => {
      // The energy that the same current would take from the supply is CV^2.
      const node = pinsOf(copy)[input];
      const atSupply = new Map(traces).set(
        `v(${node})`,
        times.map(() => SUPPLY_V),
      );
      return Math.abs(energyFj({ times, traces: atSupply }, [node], fromPs, toPs)) / SUPPLY_V ** 2;
    },
  }));
}

/** The slews and loads of a cell's tables, row by row. */
export function gridOf({ drive }: CellCircuit): {
  points: { slewPs: number; loadFf: number }[];
  table: (values: number[]) => Lookup;
} {
  const columns = LOADS_PER_DRIVE_FF.map((load) => load * drive);
  return {
    points: SLEWS_PS.flatMap((slewPs) => columns.map((loadFf) => ({ slewPs, loadFf }))),
    table: (values) => ({ rows: SLEWS_PS, columns, values: values.map(rounded) }),
  };
}

/** The delay and slew of the output's changes, which must be one for each of the causes. */
export function responses(
  cell: CellCircuit,
  seen: Observation,
  causesPs: readonly number[],
): { delayPs: number; slewPs: number }[] {
  const low = seen.crossingsPs(SLEW_FROM);
  const middle = seen.crossingsPs(0.5);
  const high = seen.crossingsPs(SLEW_TO);
  if ([low, middle, high].some(({ length }) => length !== causesPs.length)) {
    throw new Error(`${cell.name} does not switch cleanly in simulation`);
  }
  return causesPs.map((cause, index) => ({
    delayPs: middle[index] - cause,
    slewPs: Math.abs(high[index] - low[index]),
  }));
}

export function rounded(value: number): number {
  return Number(value.toPrecision(4));
}

export function average(values: readonly number[]): number {
  return sum(values) / values.length;
}
