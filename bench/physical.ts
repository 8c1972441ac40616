import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadTarget } from '../src/cells/target.js';
import { mapCells, pipelineCells } from '../src/flow/run/build-cells.js';
import { readDesign } from '../src/flow/read.js';
import { writeBlif } from '../src/formats/netlists/blif-writer.js';
import { range } from '../src/base/arrays.js';
import type { Netlist } from '../src/logic/netlist.js';
import { routeAtWidth } from '../src/physical/route/channel-width.js';
import { place } from '../src/physical/place/placer.js';
import { chooseGrid, physicalProblem } from '../src/physical/problem.js';
import { type Placed, placeRepeaters } from '../src/physical/place/repeaters.js';
import { against, circuit, geometricMean, heading, row, runDesign, scratch, type Suite } from './harness.js';

/**
 * Copies of a netlist in a row. A copy's outputs are registered, and are the inputs of the next; any left over are
 * joined by XOR, so that nothing is idle.
 */
export function chained(one: Netlist, copies: number): string {
  const inner = writeBlif({
    ...one,
    name: 'link',
    inputs: one.inputs.map((_, index) => `i${index}`),
    outputs: one.outputs.map(({ signal }, index) => ({ name: `o${index}`, signal })),
  });
  const inputs = range(one.inputs.length);
  const outputs = range(one.outputs.length);
  const lines = [
    '.model chain',
    `.inputs ${inputs.map((input) => `s0_${input}`).join(' ')}`,
    `.outputs ${inputs.map((input) => `s${copies}_${input}`).join(' ')}`,
  ];
  for (const copy of range(copies)) {
    lines.push(
      `.subckt link ${inputs.map((input) => `i${input}=s${copy}_${input}`).join(' ')} ${outputs.map((output) => `o${output}=t${copy}_${output}`).join(' ')}`,
    );
    for (const input of inputs) {
      const joined = outputs.filter((output) => output % inputs.length === input);
      const rows = range(2 ** joined.length)
        .map((bits) => bits.toString(2).padStart(joined.length, '0'))
        .filter((bits) => bits.replaceAll('0', '').length % 2 === 1);
      lines.push(
        `.names ${joined.map((output) => `t${copy}_${output}`).join(' ')} u${copy}_${input}`,
        ...rows.map((bits) => `${bits} 1`),
        `.latch u${copy}_${input} s${copy + 1}_${input} 0`,
      );
    }
  }
  return `${lines.join('\n')}\n.end\n${inner}`;
}

export const large: Suite = async (context) => {
  heading(
    'Copies of tseng on lut4, at channel width 20',
    'Cells',
    'Wire per cell',
    'Place',
    'Route',
    'Prove',
    'Whole run, CPU s',
    'MiB',
    'Proof',
  );
  const one = (await readDesign(circuit(context, 'mcnc20/tseng'))).design.asWritten?.() as Netlist;
  const seconds = [10_000, 100_000].map((cells) => {
    const file = join(scratch, 'chain.blif');
    writeFileSync(file, chained(one, Math.ceil(cells / (one.gates.length + one.inputs.length))));
    const { report, cpuSeconds, megabytes } = runDesign(
      file,
      'lut4',
      '--no-optimize',
      '--no-pictures',
      '--channel-width',
      '20',
    );
    const { place: placing, route, prove } = report.cpuSeconds;
    row(
      report.cells.total,
      (report.wirelength ?? NaN) / report.cells.total,
      placing,
      route,
      prove,
      against(cpuSeconds, 600),
      against(Math.round(megabytes), 4096),
      report.verified,
    );
    return cpuSeconds / report.cells.total;
  });
  row('Time for ten times the cells', '', '', '', '', against((10 * seconds[1]) / seconds[0], 20), '', '');
};

export const repeaters: Suite = async (context) => {
  heading(
    'Periods on fptla at channel width 18, ps',
    'Circuit',
    'Cells',
    'For wire length alone',
    'For timing',
    'With repeaters',
    'Buffers added',
  );
  const target = loadTarget('fptla');
  const ratios: number[] = [];
  for (const name of ['c432', 'c880', 'c1908', 'c3540', 'c6288']) {
    const options = { effort: 'fast' as const, maxCells: Infinity };
    const { design } = await readDesign(circuit(context, `iscas85/${name}`));
    const [netlist] = pipelineCells(await mapCells(design, target, options), target, options).netlists;
    const problem = physicalProblem(netlist, target);
    const [plain, timed] = [0, undefined].map((timingWeight): Placed => ({
      problem,
      placement: place(problem, chooseGrid(netlist, target.architecture.pads.perTile), { timingWeight }),
    }));
    const repeated = placeRepeaters(timed, target, {});
    const periods = [plain, timed, repeated].map((placed) => {
      const { routes } = routeAtWidth(placed.problem, placed.placement, target, 18, {});
      return Math.round(routes.periodPs);
    });
    row(name, netlist.cells.length, ...periods, repeated.problem.netlist.cells.length - netlist.cells.length);
    ratios.push(periods[2] / periods[0]);
  }
  row('Ratio', '', '', '', against(geometricMean(ratios), 0.8), '');
};
