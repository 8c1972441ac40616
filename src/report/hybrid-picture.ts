import type { StandardCellNetlist } from '../hybrid/standard-cells/netlist.js';
import type { CellPlacement, Position } from '../hybrid/standard-cells/cell-placement.js';
import type { HybridReport } from '../hybrid/figures.js';
import { maximum, sum } from '../base/arrays.js';
import { COLOURS, round, svgDocument, svgText } from './svg.js';
import { formatArea, formatPower, formatTime } from './units.js';

const KINDS = {
  plain: ['flip-flop', COLOURS.wire],
  kvff: ['KVFF', COLOURS.input],
  pnand: ['PNAND', COLOURS.critical],
} as const;
const SIDE = 480;
const MARGIN = 20;
const TOP = 64;
const CHART = 460;

/** The placement with its local clocks, and beside it the dynamic power of both netlists in each cycle. */
export function hybridPicture(
  report: HybridReport,
  { registers }: StandardCellNetlist,
  placement: CellPlacement,
  powersUw: Record<'baseline' | 'hybrid', number[]>,
): string {
  const scale = SIDE / placement.sideUm;
  const pointOf = ({ xUm, yUm }: Position): [number, number] => [
    round(MARGIN + scale * xUm),
    round(TOP + SIDE - scale * yUm),
  ];
  const square = ([x, y]: [number, number], side: number): string =>
    `M${round(x - side / 2)} ${round(y - side / 2)}h${round(side)}v${round(side)}h${round(-side)}z`;
  const pitch = scale * placement.pitchUm;
  const { baseline, hybrid } = report;
  const body = [
    svgText(MARGIN, 26, `${report.design} in ${report.library}, at ${formatTime(hybrid.periodPs)}`, 16),
    svgText(
      MARGIN,
      46,
      `${formatArea(baseline.areaUm2)} to ${formatArea(hybrid.areaUm2)}, ${formatPower(1000 * baseline.powerUw)} to ${formatPower(1000 * hybrid.powerUw)}`,
      12,
    ),
    `<path fill="${COLOURS.buffer}" d="${placement.gates.map((position) => (position ? square(pointOf(position), 0.85 * pitch) : '')).join('')}"/>`,
    ...registers.flatMap(({ clockedBy }, sink) =>
      clockedBy === undefined
        ? []
        : [
            `<path stroke="${COLOURS.output}" stroke-width="1.5" d="M${pointOf(placement.registers[clockedBy]).join(' ')}L${pointOf(placement.registers[sink]).join(' ')}"/>`,
          ],
    ),
    ...registers.map(
      ({ cell }, register) =>
        `<path fill="${KINDS[cell.kind][1]}" d="${square(pointOf(placement.registers[register]), Math.max(4, 0.85 * pitch))}"/>`,
    ),
    ...[['gate', COLOURS.buffer], ...Object.values(KINDS), ['local clock', COLOURS.output]].flatMap(
      ([name, colour], index) => [
        `<path fill="${colour}" d="${square([MARGIN + 5 + 92 * index, TOP + SIDE + 18], 10)}"/>`,
        svgText(MARGIN + 15 + 92 * index, TOP + SIDE + 22, name, 12),
      ],
    ),
  ];

  const left = 2 * MARGIN + SIDE + 60;
  const bottom = TOP + SIDE;
  const topUw = 1.05 * maximum([...powersUw.baseline, ...powersUw.hybrid], 1e-9);
  body.push(
    `<path fill="none" stroke="${COLOURS.ink}" d="M${left} ${TOP}V${bottom}h${CHART}"/>`,
    svgText(left, TOP - 8, 'Dynamic power in each cycle', 12),
  );
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    body.push(svgText(left - 6, bottom - share * SIDE + 4, formatPower(1000 * share * topUw), 11, 'end'));
  }
  (
    [
      ['baseline', COLOURS.wire],
      ['hybrid', COLOURS.logic],
    ] as const
  ).forEach(([name, colour], index) => {
    const series = powersUw[name];
    const heightOf = (powerUw: number): number => round(bottom - (SIDE * powerUw) / topUw);
    body.push(
      `<polyline fill="none" stroke="${colour}" points="${series.map((power, cycle) => `${round(left + (CHART * cycle) / series.length)},${heightOf(power)}`).join(' ')}"/>`,
      `<path stroke="${colour}" stroke-width="2" stroke-dasharray="6 4" d="M${left} ${heightOf(sum(series) / series.length)}h${CHART}"/>`,
      `<path fill="${colour}" d="${square([left + 5 + 230 * index, bottom + 18], 10)}"/>`,
      svgText(
        left + 15 + 230 * index,
        bottom + 22,
        `${name}, deviation ${formatPower(1000 * report[name].spread.deviationUw)}`,
        12,
      ),
    );
  });
  return svgDocument(left + CHART + MARGIN, bottom + 40, body);
}
