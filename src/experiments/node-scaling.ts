import type { CostFigure } from '../analysis/cost/cost.js';
import { sum } from '../base/arrays.js';
import type { RunReport } from '../flow/run/report.js';

type Scaled = Pick<RunReport, 'nodeNm' | 'fabric' | 'breakdown'>;
type BrokenDown = keyof NonNullable<RunReport['breakdown']>;

/** The parts of a breakdown that are the process's. The others are the cells'. */
const FABRIC_PARTS = ['routing', 'clock', 'memory'];

/** By how much lengths grow on the way to another node. What states no node stays as it is. */
function lengthScales({ nodeNm, fabric }: Scaled, toNodeNm?: number): { cell: number; fabric: number } {
  const from = (ownNm?: number): number => (toNodeNm && ownNm ? toNodeNm / ownNm : 1);
  // Without a process of its own, the fabric is the device's.
  return { cell: from(nodeNm), fabric: from(fabric?.nodeNm ?? nodeNm) };
}

function periodScale(report: Scaled, toNodeNm?: number): number {
  const { cell, fabric } = lengthScales(report, toNodeNm);
  return cell + (fabric - cell) * (report.fabric?.shareOfPeriod ?? 0);
}

/** At the same supply, delays and capacitances follow lengths. The energy of leakage follows the period. */
export function partScale(report: Scaled, figure: BrokenDown, part: string, toNodeNm?: number): number {
  if (part === 'leakage') return periodScale(report, toNodeNm);
  const scale = lengthScales(report, toNodeNm)[FABRIC_PARTS.includes(part) ? 'fabric' : 'cell'];
  return figure === 'areaUm2' ? scale ** 2 : scale;
}

/** To another process node, each part from its own. */
export function nodeScale(report: Scaled, toNodeNm?: number): Record<CostFigure, number> {
  const wholeScale = (figure: BrokenDown): number => {
    const parts = Object.entries<number>(report.breakdown?.[figure] ?? {});
    const total = sum(parts.map(([, value]) => value));
    if (total === 0) return partScale(report, figure, 'logic', toNodeNm);
    return sum(parts.map(([part, value]) => value * partScale(report, figure, part, toNodeNm))) / total;
  };
  return {
    areaUm2: wholeScale('areaUm2'),
    periodPs: periodScale(report, toNodeNm),
    energyFj: wholeScale('energyFj'),
    leakageNw: 1,
  };
}
