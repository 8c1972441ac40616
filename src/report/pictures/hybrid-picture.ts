import { maximum, sum } from '../../base/arrays.js';
import type { Hybridized } from '../../flow/hybridize.js';
import type { HybridReport } from '../../hybrid/figures.js';
import type { CellPlacement, Position } from '../../hybrid/standard-cells/cell-placement.js';
import { COLOURS, round, svgDocument, svgElement, svgText } from './svg.js';
import { formatArea, formatMicrowatts, formatTime } from '../units.js';

const KINDS = {
  plain: { name: 'flip-flop', colour: COLOURS.wire },
  kvff: { name: 'KVFF', colour: COLOURS.input },
  pnand: { name: 'PNAND', colour: COLOURS.critical },
};
const LEGEND = [
  { name: 'gate', colour: COLOURS.buffer },
  ...Object.values(KINDS),
  { name: 'local clock', colour: COLOURS.output },
];
const SERIES = [
  { name: 'baseline', colour: COLOURS.wire },
  { name: 'hybrid', colour: COLOURS.logic },
] as const;

// In pixels.
const SIDE = 480;
const MARGIN = 20;
const TOP = 64;
const BOTTOM = TOP + SIDE;
const CHART_LEFT = 2 * MARGIN + SIDE + 60;
const CHART_WIDTH = 460;
const LEAST_REGISTER_SIDE = 4;
/** The share of the pitch that a cell's square takes. */
const CELL_SIDE = 0.85;
/** The power axis ends this far above the peak. */
const HEADROOM = 1.05;

type Powers = Record<'baseline' | 'hybrid', number[]>;
type Pixel = [x: number, y: number];

/** The placement with its local clocks, and beside it the dynamic power of both netlists in each cycle. */
export function hybridPicture(
  report: HybridReport,
  { registers }: Hybridized['hybrid']['netlist'],
  placement: CellPlacement,
  powersUw: Powers,
): string {
  const { baseline, hybrid } = report;
  const areas = `${formatArea(baseline.areaUm2)} to ${formatArea(hybrid.areaUm2)}`;
  const powers = `${formatMicrowatts(baseline.powerUw)} to ${formatMicrowatts(hybrid.powerUw)}`;
  return svgDocument(CHART_LEFT + CHART_WIDTH + MARGIN, BOTTOM + 40, [
    svgText(MARGIN, 26, `${report.design} in ${report.library}, at ${formatTime(hybrid.periodPs)}`, 16),
    svgText(MARGIN, 46, `${areas}, ${powers}`, 12),
    ...placementPanel(registers, placement),
    ...LEGEND.flatMap(({ name, colour }, index) => legendEntry(MARGIN + 92 * index, name, colour)),
    ...powerPanel(report, powersUw),
  ]);
}

function square([x, y]: Pixel, side: number): string {
  return `M${round(x - side / 2)} ${round(y - side / 2)}h${round(side)}v${round(side)}h${round(-side)}z`;
}

function legendEntry(left: number, text: string, colour: string): string[] {
  return [
    svgElement('path', { fill: colour, d: square([left + 5, BOTTOM + 18], 10) }),
    svgText(left + 15, BOTTOM + 22, text, 12),
  ];
}

function placementPanel(registers: Hybridized['hybrid']['netlist']['registers'], placement: CellPlacement): string[] {
  const scale = SIDE / placement.sideUm;
  const pixelOf = ({ xUm, yUm }: Position): Pixel => [round(MARGIN + scale * xUm), round(BOTTOM - scale * yUm)];
  const side = CELL_SIDE * (scale * placement.pitchUm);
  const centres = placement.registers.map(pixelOf);
  const gates = placement.gates.map((position) => (position ? square(pixelOf(position), side) : ''));
  const localClocks = registers.flatMap(({ clockedBy }, sink) => {
    if (clockedBy === undefined) return [];
    const d = `M${centres[clockedBy].join(' ')}L${centres[sink].join(' ')}`;
    return [svgElement('path', { stroke: COLOURS.output, 'stroke-width': 1.5, d })];
  });
  const flipFlops = registers.map(({ cell }, register) =>
    svgElement('path', {
      fill: KINDS[cell.kind].colour,
      d: square(centres[register], Math.max(LEAST_REGISTER_SIDE, side)),
    }),
  );
  return [svgElement('path', { fill: COLOURS.buffer, d: gates.join('') }), ...localClocks, ...flipFlops];
}

function powerPanel(report: HybridReport, powersUw: Powers): string[] {
  const topUw = HEADROOM * maximum([...powersUw.baseline, ...powersUw.hybrid], 1e-9);
  const heightOf = (powerUw: number): number => round(BOTTOM - (SIDE * powerUw) / topUw);
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) =>
    svgText(CHART_LEFT - 6, BOTTOM - share * SIDE + 4, formatMicrowatts(share * topUw), 11, 'end'),
  );
  const curves = SERIES.flatMap(({ name, colour }, index) => {
    const series = powersUw[name];
    const points = series.map(
      (power, cycle) => `${round(CHART_LEFT + (CHART_WIDTH * cycle) / series.length)},${heightOf(power)}`,
    );
    const meanLine = `M${CHART_LEFT} ${heightOf(sum(series) / series.length)}h${CHART_WIDTH}`;
    const caption = `${name}, deviation ${formatMicrowatts(report[name].spread.deviationUw)}`;
    return [
      svgElement('polyline', { fill: 'none', stroke: colour, points: points.join(' ') }),
      svgElement('path', { stroke: colour, 'stroke-width': 2, 'stroke-dasharray': '6 4', d: meanLine }),
      ...legendEntry(CHART_LEFT + (CHART_WIDTH / 2) * index, caption, colour),
    ];
  });
  return [
    svgElement('path', { fill: 'none', stroke: COLOURS.ink, d: `M${CHART_LEFT} ${TOP}V${BOTTOM}h${CHART_WIDTH}` }),
    svgText(CHART_LEFT, TOP - 8, 'Dynamic power in each cycle', 12),
    ...ticks,
    ...curves,
  ];
}
