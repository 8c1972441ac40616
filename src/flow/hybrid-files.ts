import { writeBlif } from '../formats/netlists/blif-writer.js';
import { asLogicGates } from '../hybrid/standard-cells/unmapped-design.js';
import { writeDelays } from '../hybrid/writers/delays.js';
import type { HybridReport } from '../hybrid/figures.js';
import { instanceNames } from '../hybrid/writers/instance-names.js';
import { writeModels } from '../hybrid/writers/models.js';
import { writeRegisterLiberty } from '../hybrid/writers/register-liberty.js';
import { writeSdc } from '../hybrid/writers/sdc.js';
import { writeStructural } from '../hybrid/writers/structural.js';
import { instanceDelays } from '../hybrid/standard-cells/timer.js';
import type { Design } from '../logic/design.js';
import { type Hybridized, hybridize, type HybridOptions } from './hybridize.js';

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

export function hybridFiles({ baseline, hybrid, implementer, units }: Hybridized): Map<string, string> {
  const { technology, constraints } = implementer;
  const { netlist } = hybrid;
  return new Map([
    ['hybrid.v', writeStructural(netlist)],
    ['baseline.v', writeStructural(baseline.netlist)],
    [
      'cells.v',
      writeModels({ ...netlist, gates: [...netlist.gates, ...baseline.netlist.gates] }, technology.registers),
    ],
    ['cells.lib', writeRegisterLiberty(technology.registers, technology.library.supplyV)],
    ['delays.vh', writeDelays(netlist, instanceDelays(implementer.time(netlist), implementer.time(netlist, 'hold')))],
    ['hybrid.blif', writeBlif(asLogicGates(netlist))],
    ['hybrid.sdc', writeSdc(netlist, constraints, units)],
  ]);
}

/** A row for each instance of hybrid.v. */
export function placementRows({
  hybrid: { netlist },
  placement,
}: Hybridized): { instance: string; cell: string; xUm: number; yUm: number }[] {
  const names = instanceNames(netlist);
  return (['registers', 'gates'] as const).flatMap((kind) =>
    placement[kind].flatMap((position, index) =>
      position
        ? [
            {
              instance: names[kind][index],
              cell: netlist[kind][index].cell.name,
              xUm: Number(position.xUm.toFixed(2)),
              yUm: Number(position.yUm.toFixed(2)),
            },
          ]
        : [],
    ),
  );
}
