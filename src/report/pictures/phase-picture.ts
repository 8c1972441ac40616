import type { Violation } from '../../analysis/simulation/phases.js';
import { maximum, range } from '../../base/arrays.js';
import type { Waveform } from '../../formats/vcd.js';
import { COLOURS, round, svgDocument, svgElement, svgText } from './svg.js';
import { formatTime } from '../units.js';

/** The first signals of a waveform are the clocks, one for each quarter of a cycle. */
const PHASES = 4;

// In pixels.
const CHARACTER_WIDTH = 7.5;
const LEAST_WIDTH = 640;
const QUARTER = 18;
const ROW = 26;
const SWING = 16;
const TOP = 58;

const LONGEST_NAME = 40;
const SHOWN_QUARTERS = 48;
/** Of the inputs, and of the outputs. */
const SHOWN_PORTS = 8;

export interface PhaseView {
  inputCount: number;
  outputCount: number;
  /** A quarter that must be in view. */
  focus: number;
  violations: readonly Violation[];
}

/**
 * Twelve cycles of a `phaseWaveform`. Clocks and gates are drawn as they move: rising as they evaluate, and falling as
 * they reset.
 */
export function phasePicture(waveform: Waveform, view: PhaseView): string {
  const { scope, names, steps, stepPs } = waveform;
  const { violations } = view;
  const start = Math.max(0, Math.min(view.focus - SHOWN_QUARTERS / 3, steps.length - SHOWN_QUARTERS));
  const first = PHASES * Math.floor(start / PHASES);
  const quarters = range(Math.min(SHOWN_QUARTERS, steps.length - first)).map((offset) => first + offset);
  const traces = tracesOf(names.length, view);
  const longestName = maximum(traces.map(({ signal }) => names[signal].length));
  const left = 20 + CHARACTER_WIDTH * Math.min(LONGEST_NAME, longestName);
  const bottom = TOP + ROW * traces.length;
  const xOf = (quarter: number): number => round(left + QUARTER * (quarter - first));
  const upright = (quarter: number): string => `M${xOf(quarter)} ${TOP - 8}V${bottom}`;

  const cycles = quarters
    .filter((quarter) => quarter % PHASES === 0)
    .flatMap((quarter) => [
      svgElement('path', { d: upright(quarter), stroke: COLOURS.rule }),
      svgText(xOf(quarter + PHASES / 2), TOP - 12, String(quarter / PHASES), 11, 'middle'),
    ]);
  const rows = traces.flatMap((trace, row) => {
    const base = TOP + ROW * row + SWING;
    const caption = svgText(left - 8, base - 3, names[trace.signal].slice(0, LONGEST_NAME), 12, 'end');
    return [caption, ...drawTrace(trace, waveform, { quarters, base, xOf })];
  });
  const marked = [...new Set(violations.map(({ quarter }) => quarter))].filter((quarter) => quarters.includes(quarter));
  const marks = marked.map((quarter) =>
    svgElement('path', { d: upright(quarter + 0.5), stroke: COLOURS.critical, 'stroke-dasharray': '4 3' }),
  );
  const fault = violations.length > 0 ? `; first violation at ${violations[0].place}` : '';
  const title = svgText(10, 22, `${scope}: cycles of ${formatTime(PHASES * stepPs)}${fault}`, 15);
  const width = Math.max(LEAST_WIDTH, xOf(first + quarters.length) + 14);
  return svgDocument(width, bottom + 6, [title, ...cycles, ...rows, ...marks]);
}

const TRACE_COLOURS = { clock: COLOURS.ink, input: COLOURS.input, gate: COLOURS.logic, output: COLOURS.output };

interface Trace {
  signal: number;
  kind: keyof typeof TRACE_COLOURS;
}

/** The signals that are shown, from the top. */
function tracesOf(signalCount: number, { inputCount, outputCount }: PhaseView): Trace[] {
  const group = (kind: Trace['kind'], first: number, count: number): Trace[] =>
    range(count).map((offset) => ({ signal: first + offset, kind }));
  const firstGate = PHASES + inputCount + outputCount;
  return [
    ...group('clock', 0, PHASES),
    ...group('input', PHASES, Math.min(SHOWN_PORTS, inputCount)),
    ...group('gate', firstGate, signalCount - firstGate),
    ...group('output', PHASES + inputCount, Math.min(SHOWN_PORTS, outputCount)),
  ];
}

interface Row {
  quarters: number[];
  /** The height of a low level. */
  base: number;
  xOf: (quarter: number) => number;
}

function drawTrace({ signal, kind }: Trace, { steps }: Waveform, { quarters, base, xOf }: Row): string[] {
  const isHigh = (quarter: number): boolean =>
    kind === 'clock' ? (quarter + PHASES - signal) % PHASES === 1 : steps[quarter]?.[signal] === 1;
  // An input jumps between quarters; everything else takes the quarters beside a high one to rise and to fall.
  const heightAt = (quarter: number, neighbour: number): number =>
    isHigh(quarter) || (kind !== 'input' && isHigh(neighbour)) ? base - SWING : base;
  const points = quarters.flatMap((quarter) => [
    xOf(quarter),
    heightAt(quarter, quarter - 1),
    xOf(quarter + 1),
    heightAt(quarter, quarter + 1),
  ]);
  const unknown = quarters
    .filter((quarter) => steps[quarter][signal] === 'x')
    .map((quarter) => `M${xOf(quarter)} ${base}h${QUARTER}v${-SWING}h${-QUARTER}z`);
  return [
    svgElement('path', { d: `M${points.join(' ')}`, fill: 'none', stroke: TRACE_COLOURS[kind], 'stroke-width': 1.5 }),
    svgElement('path', { d: unknown.join(''), fill: COLOURS.critical, 'fill-opacity': 0.4 }),
  ];
}
