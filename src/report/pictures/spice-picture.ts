import type { Transient } from '../../engines/spice.js';
import { COLOURS, round, svgDocument, svgElement, svgText } from './svg.js';
import { formatTime } from '../units.js';

const LEFT = 110;
const WIDTH = 900;
const TOP = 50;
const ROW = 64;
const SWING = 48;
const SHOWN_CYCLES = 9;
const PS_PER_SECOND = 1e12;

/** Node voltages over the first cycles, one above the other, each from 0 to `highV`. */
export function spicePicture(
  title: string,
  { times, traces }: Transient,
  nodes: readonly string[],
  highV: number,
  periodPs: number,
): string {
  const endPs = Math.min(SHOWN_CYCLES * periodPs, PS_PER_SECOND * times[times.length - 1]);
  const xOf = (picoseconds: number): number => round(LEFT + (WIDTH * picoseconds) / endPs);
  const bottom = TOP + ROW * nodes.length;
  const cycles = Array.from({ length: Math.floor(endPs / periodPs) + 1 }, (_, cycle) => cycle * periodPs);
  const rules = cycles.flatMap((time) => [
    svgElement('path', { d: `M${xOf(time)} ${TOP - 8}V${bottom}`, stroke: COLOURS.rule }),
    svgText(xOf(time), bottom + 14, formatTime(time), 11, 'middle'),
  ]);
  const curves = nodes.flatMap((node, row) => {
    const base = TOP + ROW * row + SWING;
    const points = (traces.get(`v(${node})`) ?? []).flatMap((volts, index) =>
      times[index] * PS_PER_SECOND <= endPs
        ? [xOf(times[index] * PS_PER_SECOND), round(base - (SWING * volts) / highV)]
        : [],
    );
    const stroke = node === 'out' ? COLOURS.output : COLOURS.logic;
    return [
      svgText(LEFT - 8, base - SWING / 2 + 4, node, 12, 'end'),
      svgElement('path', { d: `M${points.join(' ')}`, fill: 'none', stroke, 'stroke-width': 1.3 }),
    ];
  });
  return svgDocument(LEFT + WIDTH + 30, bottom + 24, [
    svgText(10, 24, `${title}; each trace spans 0 to ${highV} V`, 15),
    ...rules,
    ...curves,
  ]);
}
