import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadTarget } from '../src/cells/target.js';
import { mapCells, pipelineCells } from '../src/flow/run/build-cells.js';
import { readDesign } from '../src/flow/read.js';
import { writeBlif } from '../src/formats/netlists/blif-writer.js';
import { countBits, range } from '../src/base/arrays.js';
import type { Netlist } from '../src/logic/netlist.js';
import { routeAtWidth } from '../src/physical/route/channel-width.js';
import { place } from '../src/physical/place/placer.js';
import { chooseGrid, physicalProblem } from '../src/physical/problem.js';
import { type Placed, placeRepeaters } from '../src/physical/place/repeaters.js';
import { circuit, geometricMean, runDesign, scratch, type Suite } from './harness.js';
import { atMost, Table } from './table.js';

/** The BLIF cover of an XOR of that many inputs. */
function parityRows(inputs: number): string[] {
  return range(2 ** inputs)
    .filter((row) => countBits(row) % 2 === 1)
    .map((row) => `${row.toString(2).padStart(inputs, '0')} 1`);
}

/**
 * Copies of a netlist in a row. A copy's outputs are registered, and are the inputs of the next; any left over are
 * joined by XOR, so that nothing is idle.
 */
function chained(one: Netlist, copies: number): string {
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
    const inputPins = inputs.map((input) => `i${input}=s${copy}_${input}`);
    const outputPins = outputs.map((output) => `o${output}=t${copy}_${output}`);
    lines.push(`.subckt link ${[...inputPins, ...outputPins].join(' ')}`);
    for (const input of inputs) {
      const joined = outputs.filter((output) => output % inputs.length === input);
      lines.push(
        `.names ${joined.map((output) => `t${copy}_${output}`).join(' ')} u${copy}_${input}`,
        ...parityRows(joined.length),
        `.latch u${copy}_${input} s${copy + 1}_${input} 0`,
      );
    }
  }
  return `${lines.join('\n')}\n.end\n${inner}`;
}

const LARGE_TARGETS = { cpuSeconds: 1800, mebibytes: 8192 };

async function copiesOfTseng(context: Context, sizes: number[]): Promise<Table> {
  const table = new Table('Copies of tseng on `lut4`, at channel width 20', [
    'Cells',
    'Wire per cell',
    'Period, ns',
    'Place, CPU s',
    'Route, CPU s',
    'Whole run, CPU s',
    'Peak memory, MiB',
    'Check',
  ]);
  const { design } = await readDesign(circuit(context, 'mcnc20/tseng'));
  const one = design.asWritten?.() as Netlist;
  const file = join(scratch, 'chain.blif');
  for (const cells of sizes) {
    writeFileSync(file, chained(one, Math.ceil(cells / (one.gates.length + one.inputs.length))));
    const flags = ['--no-optimize', '--no-pictures', '--channel-width', '20', '--max-cells', String(2 * cells)];
    const { report, cpuSeconds, mebibytes } = runDesign(file, 'lut4', ...flags);
    table.row(
      report.cells.total,
      (report.wirelength ?? NaN) / report.cells.total,
      (report.periodPs ?? NaN) / 1000,
      report.cpuSeconds.place,
      report.cpuSeconds.route,
      atMost(cpuSeconds, LARGE_TARGETS.cpuSeconds),
      atMost(mebibytes, LARGE_TARGETS.mebibytes),
      report.verified,
    );
  }
  return table;
}

export const large: Suite = async (context) => [await copiesOfTseng(context, [10_000, 100_000])];
export const million: Suite = async (context) => [await copiesOfTseng(context, [1_000_000])];

const REPEATER_WIDTH = 18;
/** The period with repeaters, over that of placing for wire length alone. */
const MOST_PERIOD_SHARE = 0.8;

export const repeaters: Suite = async (context) => {
  const table = new Table(`Periods on \`fptla\` at channel width ${REPEATER_WIDTH}, ps`, [
    'Circuit',
    'Cells',
    'For wire length alone',
    'For timing',
    'With repeaters',
    'Buffers added',
  ]);
  const target = loadTarget('fptla');
  const routedPeriod = ({ problem, placement }: Placed): number => {
    const { routes } = routeAtWidth(problem, placement, target, REPEATER_WIDTH, {});
    return Math.round(routes.periodPs);
  };
  const options = { effort: 'fast' as const, maxCells: Infinity };
  const shares: number[] = [];
  for (const name of ['c432', 'c880', 'c1908', 'c3540', 'c6288']) {
    const { design } = await readDesign(circuit(context, `iscas85/${name}`));
    const mapped = await mapCells(design, target, options);
    const { netlist } = pipelineCells(mapped, target, options);
    const problem = physicalProblem(netlist, target);
    const grid = chooseGrid(netlist, target.architecture.pads.perTile);
    const plain = { problem, placement: place(problem, grid, { timingWeight: 0 }) };
    const timed = { problem, placement: place(problem, grid, {}) };
    const repeated = placeRepeaters(timed, target, {});
    const periods = [plain, timed, repeated].map(routedPeriod);
    table.row(name, netlist.cells.length, ...periods, repeated.problem.netlist.cells.length - netlist.cells.length);
    shares.push(periods[2] / periods[0]);
  }
  const mean = geometricMean(shares, (share) => share);
  table.row('Mean ratio', '', '', '', atMost(mean, MOST_PERIOD_SHARE));
  return [table];
};
