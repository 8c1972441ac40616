import type { Circuit } from '../../cells/circuit.js';
import type { SpiceEngine, Transient } from '../../engines/spice.js';
import { type Bit, range, sum } from '../../base/arrays.js';

export interface Measurement {
  deck: string;
  transient: Transient;
  /** For each pattern. */
  outputs: Bit[];
  /** From the clock to the change of the output; 0 where it stays. */
  delaysPs: number[];
  /** The longest from the clock to a change of the output, and the mean energy of a cycle. */
  delayPs: number;
  energyFj: number;
}

const INPUT_RISE_PS = 20;
export const EARLIEST_CHANGE_PS = INPUT_RISE_PS / 2;
const STEPS_PER_CYCLE = 100;
/** The run goes on this long after the last output is read. */
const OVERRUN_PS = 10;

/** How the patterns are applied. */
export interface Stimulation {
  pinCount: number;
  /** The pins' values in each cycle. */
  patterns: readonly number[];
  /** Those in a cycle before them, which only settles the cell. By default the last pattern. */
  settling?: number;
  temperatureC: number;
  /** When the pins are half way through their change, from the start of a cycle. By default as early as can be. */
  changePs?: number;
}

export function appliedPatterns({ patterns, settling = patterns[patterns.length - 1] }: Stimulation): number[] {
  return [settling, ...patterns];
}

/** It runs in any ngspice. */
function deckOf(circuit: Circuit, stimulation: Stimulation): string {
  const { pinCount, patterns, temperatureC, changePs = EARLIEST_CHANGE_PS } = stimulation;
  const { lines, modelCard, highV, periodPs, samplePs, supplies, probes } = circuit;
  const applied = appliedPatterns(stimulation);
  const startPs = (cycle: number): number => cycle * periodPs + changePs - EARLIEST_CHANGE_PS;
  const sources = Array.from({ length: pinCount }, (_, pin) => {
    const levels = applied.map((pattern) => ((pattern >> pin) & 1) * highV);
    const steps = levels.flatMap((level, cycle) =>
      cycle > 0 && level !== levels[cycle - 1]
        ? [`\n+ ${startPs(cycle)}p ${levels[cycle - 1]} ${startPs(cycle) + INPUT_RISE_PS}p ${level}`]
        : [],
    );
    return `vp${pin} p${pin} 0 pwl(0 ${levels[0]}${steps.join('')})`;
  });
  const saved = [
    ...[...new Set(['out', ...probes, ...supplies])].map((node) => `v(${node})`),
    ...[...supplies, ...range(pinCount).map((pin) => `p${pin}`)].map((node) => `i(v${node})`),
  ];
  return [
    'Limen cell',
    ...(modelCard ? [`.include ${modelCard}`] : []),
    `.temp ${temperatureC}`,
    ...lines,
    ...sources,
    `.save ${saved.join(' ')}`,
    `.tran ${periodPs / STEPS_PER_CYCLE}p ${patterns.length * periodPs + Math.max(periodPs, samplePs) + OVERRUN_PS}p`,
    '.end',
    '',
  ].join('\n');
}

function valueAt({ times, traces }: Transient, trace: string, picoseconds: number): number {
  const values = traces.get(trace) as number[];
  const after = Math.max(
    1,
    times.findIndex((time) => time * 1e12 >= picoseconds),
  );
  return (
    values[after - 1] +
    ((values[after] - values[after - 1]) * (picoseconds * 1e-12 - times[after - 1])) / (times[after] - times[after - 1])
  );
}

/** When a trace passes a level, in picoseconds. */
export function crossings({ times, traces }: Transient, trace: string, level: number): number[] {
  const values = traces.get(trace) as number[];
  return values.flatMap((value, index) => {
    const before = values[index - 1];
    return index > 0 && before < level !== value < level
      ? [1e12 * (times[index - 1] + ((times[index] - times[index - 1]) * (level - before)) / (value - before))]
      : [];
  });
}

/** The integral of a sampled quantity over the seconds between two times. */
export function integral(times: number[], valueAt: (index: number) => number, fromPs: number, toPs: number): number {
  let total = 0;
  for (let index = 1; index < times.length; index++) {
    const span = Math.min(times[index], toPs * 1e-12) - Math.max(times[index - 1], fromPs * 1e-12);
    if (span > 0) total += (span * (valueAt(index) + valueAt(index - 1))) / 2;
  }
  return total;
}

/** What the sources of the given nodes deliver between two times. */
export function energyFj(
  { times, traces }: Transient,
  supplies: readonly string[],
  fromPs: number,
  toPs: number,
): number {
  const joules = supplies.map((node) => {
    const volts = traces.get(`v(${node})`) as number[];
    const amps = traces.get(`i(v${node})`) as number[];
    return integral(times, (index) => -volts[index] * amps[index], fromPs, toPs);
  });
  return sum(joules) * 1e15;
}

export async function measure(engine: SpiceEngine, circuit: Circuit, stimulation: Stimulation): Promise<Measurement> {
  const { periodPs, edgePs, samplePs, highV } = circuit;
  const { patterns } = stimulation;
  const deck = deckOf(circuit, stimulation);
  const transient = await engine.run(deck);
  const changes = crossings(transient, 'v(out)', highV / 2);
  const starts = patterns.map((_, index) => (index + 1) * periodPs);
  const levelsAt = (offsetPs: number): Bit[] =>
    starts.map((start) => (valueAt(transient, 'v(out)', start + offsetPs) > highV / 2 ? 1 : 0));
  // An output that returns to 0 has done so half a cycle before it is read; a latched one still holds its last value at
  // the clock edge.
  const outputs = levelsAt(samplePs);
  const before = levelsAt(samplePs > periodPs ? samplePs - periodPs / 2 : edgePs);
  const delaysPs = starts.map((start, index) => {
    if (outputs[index] === before[index]) return 0;
    const changePs = changes.findLast((time) => time < start + samplePs) ?? 0;
    return changePs - start - edgePs;
  });
  return {
    deck,
    transient,
    outputs,
    delaysPs,
    delayPs: Math.max(0, ...delaysPs),
    energyFj: energyFj(transient, circuit.supplies, periodPs, (patterns.length + 1) * periodPs) / patterns.length,
  };
}
