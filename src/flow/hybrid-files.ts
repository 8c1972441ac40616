import type { HybridReport } from '../hybrid/figures.js';
import type { Position } from '../hybrid/standard-cells/cell-placement.js';
import { instanceDelays } from '../hybrid/standard-cells/timer.js';
import { writeDelays } from '../hybrid/writers/delays.js';
import { instanceNames } from '../hybrid/writers/instance-names.js';
import { writeModels } from '../hybrid/writers/models.js';
import { writeRegisterLiberty } from '../hybrid/writers/register-liberty.js';
import { writeSdc } from '../hybrid/writers/sdc.js';
import type { Design } from '../logic/design.js';
import { hybridize, type Hybridized, type HybridOptions } from './hybridize.js';

export interface HybridResult {
  report: HybridReport;
  warnings: string[];
  /** The netlists, models and constraints, by file name. */
  files: Map<string, string>;
}

/** `hybridize` with its result as text, which is the form that the library keeps from release to release. */
export async function hybridizeToFiles(design: Design, options: HybridOptions = {}): Promise<HybridResult> {
  const result = await hybridize(design, options);
  return { report: result.report, warnings: result.warnings, files: hybridFiles(result) };
}

export function hybridFiles({
  report,
  baseline,
  hybrid,
  netlists,
  implementer,
  units,
}: Hybridized): Map<string, string> {
  const { technology, constraints } = implementer;
  const { netlist } = hybrid;
  const clockGates = report.clockEdge === 'falling' ? [{ cell: technology.inverter, fanins: [] }] : [];
  const gatesOfBoth = [...netlist.gates, ...baseline.netlist.gates, ...clockGates];
  const delays = instanceDelays(implementer.time(netlist), implementer.time(netlist, 'hold'));
  return new Map([
    ['hybrid.v', netlists['hybrid.v']],
    ['baseline.v', netlists['baseline.v']],
    ['cells.v', writeModels({ ...netlist, gates: gatesOfBoth }, technology.registers)],
    ['cells.lib', writeRegisterLiberty(technology.registers, technology.library.supplyV)],
    ['delays.vh', writeDelays(netlist, delays)],
    ['hybrid.blif', netlists['hybrid.blif']],
    ['hybrid.sdc', writeSdc(netlist, constraints, units, report.clockEdge)],
  ]);
}

type PlacementRow = Record<'instance' | 'cell', string> & Record<keyof Position, number>;

/** A row for each instance of hybrid.v, but for the clock's inverter. */
export function placementRows({ hybrid: { netlist }, placement }: Hybridized): PlacementRow[] {
  const names = instanceNames(netlist);
  const rounded = (lengthUm: number): number => Number(lengthUm.toFixed(2));
  const rows: PlacementRow[] = [];
  for (const kind of ['registers', 'gates'] as const) {
    for (const [index, position] of placement[kind].entries()) {
      if (!position) continue;
      rows.push({
        instance: names[kind][index],
        cell: netlist[kind][index].cell.name,
        xUm: rounded(position.xUm),
        yUm: rounded(position.yUm),
      });
    }
  }
  return rows;
}
