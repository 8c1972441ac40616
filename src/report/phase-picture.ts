import type { Violation } from '../analysis/simulation/phases.js';
import type { Waveform } from '../formats/vcd.js';
import { range } from '../base/arrays.js';
import { COLOURS, round, svgDocument, svgText } from './svg.js';
import { formatTime } from './units.js';

const QUARTER = 18;
const ROW = 26;
const SWING = 16;
const TOP = 58;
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
export function phasePicture(
  { scope, names, steps, stepPs }: Waveform,
  { inputCount, outputCount, focus, violations }: PhaseView,
): string {
  const first = 4 * Math.floor(Math.max(0, Math.min(focus - SHOWN_QUARTERS / 3, steps.length - SHOWN_QUARTERS)) / 4);
  const quarters = range(Math.min(SHOWN_QUARTERS, steps.length - first)).map((offset) => first + offset);
  const firstOutput = 4 + inputCount;
  const firstGate = 4 + inputCount + outputCount;
  const rows = [
    ...range(4 + Math.min(SHOWN_PORTS, inputCount)),
    ...range(names.length).slice(firstGate),
    ...range(Math.min(SHOWN_PORTS, outputCount)).map((output) => firstOutput + output),
  ];
  const left = 20 + 7.5 * Math.min(40, Math.max(...rows.map((signal) => names[signal].length)));
  const bottom = TOP + ROW * rows.length;
  const xOf = (quarter: number): number => round(left + QUARTER * (quarter - first));

  const traces = rows.flatMap((signal, row) => {
    const base = TOP + ROW * row + SWING;
    const isHigh = (quarter: number): boolean =>
      signal < 4 ? (quarter + 4 - signal) % 4 === 1 : steps[quarter]?.[signal] === 1;
    const isInput = signal >= 4 && signal < firstOutput;
    const points = quarters.flatMap((quarter) => {
      const [start, end] = isInput
        ? [isHigh(quarter), isHigh(quarter)]
        : [isHigh(quarter) || isHigh(quarter - 1), isHigh(quarter) || isHigh(quarter + 1)];
      return [xOf(quarter), base - SWING * Number(start), xOf(quarter + 1), base - SWING * Number(end)];
    });
    const colour =
      signal < 4 ? COLOURS.ink : isInput ? COLOURS.input : signal < firstGate ? COLOURS.output : COLOURS.logic;
    const unknown = quarters
      .filter((quarter) => steps[quarter][signal] === 'x')
      .map((quarter) => `M${xOf(quarter)} ${base}h${QUARTER}v${-SWING}h${-QUARTER}z`);
    return [
      svgText(left - 8, base - 3, names[signal].slice(0, 40), 12, 'end'),
      `<path d="M${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="1.5"/>`,
      `<path d="${unknown.join('')}" fill="${COLOURS.critical}" fill-opacity="0.4"/>`,
    ];
  });
  const cycles = quarters
    .filter((quarter) => quarter % 4 === 0)
    .flatMap((quarter) => [
      `<path d="M${xOf(quarter)} ${TOP - 8}V${bottom}" stroke="#dddddd"/>`,
      svgText(xOf(quarter + 2), TOP - 12, String(quarter / 4), 11, 'middle'),
    ]);
  const marked = [...new Set(violations.map(({ quarter }) => quarter))].filter((quarter) => quarters.includes(quarter));
  const marks = marked.map(
    (quarter) =>
      `<path d="M${xOf(quarter + 0.5)} ${TOP - 8}V${bottom}" stroke="${COLOURS.critical}" stroke-dasharray="4 3"/>`,
  );
  const title = `${scope}: cycles of ${formatTime(4 * stepPs)}${violations.length > 0 ? `; first violation at ${violations[0].place}` : ''}`;
  return svgDocument(Math.max(640, xOf(first + quarters.length) + 14), bottom + 6, [
    svgText(10, 22, title, 15),
    ...cycles,
    ...traces,
    ...marks,
  ]);
}
