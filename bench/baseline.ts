import { join } from 'node:path';
import { range } from '../src/base/arrays.js';
import { loadTarget } from '../src/cells/target.js';
import { runAbc } from '../src/engines/abc.js';
import { loadSat } from '../src/engines/sat.js';
import type { Comparison, Row } from '../src/experiments/comparison.js';
import { readDesign } from '../src/flow/read.js';
import { mapCells } from '../src/flow/run/build-cells.js';
import { depthOf, type Netlist } from '../src/logic/netlist.js';
import { pipelineInStages } from '../src/synthesis/pipelining/stages.js';
import { circuit, type Context, geometricMean, limen, runDesign, scratch, type Suite } from './harness.js';
import { atMost, Table } from './table.js';

const PRODUCTS = ['product', 'product_registered'];
/** The two products' energy-delay may differ by this factor. */
const MOST_PRODUCT_RATIO = 1.25;
const LOOPED = [
  ...['s298', 's344', 's382', 's420.1', 's526', 's713'].map((name) => `iscas89/${name}`),
  'itc99/b09',
  'itc99/b10',
];
const DEEP = ['iscas89/s1423', 'iscas89/s9234.1', 'itc99/b05'];
const STAGE_COUNTS = [1, 2, 4];

type DoneRow = Row & { status: 'done' };

const shortName = (name: string): string => name.slice(name.indexOf('/') + 1);

function productTable(): Table {
  const table = new Table('A 4-bit multiplier on `lut4` with the best stages, without and with a register after it', [
    'Design',
    'Cells',
    'Depth',
    'Latency, cycles',
    'Energy-delay, pJ ns',
    'Over the least',
    'Check',
  ]);
  const reports = PRODUCTS.map((name) => {
    const file = join(import.meta.dirname, `../test/samples/cases/proofs/${name}.v`);
    const { report } = runDesign(file, 'lut4', '--set', 'pipelining.stages=best', '--no-pictures');
    return { ...report, name, energyDelay: ((report.energyFj ?? NaN) * (report.periodPs ?? NaN)) / 1e6 };
  });
  const least = Math.min(...reports.map(({ energyDelay }) => energyDelay));
  for (const { name, cells, depth, retimedDepth = depth, pipeline, energyDelay, verified } of reports) {
    const ratio = atMost(energyDelay / least, MOST_PRODUCT_RATIO);
    table.row(name, cells.total, retimedDepth, pipeline.latency, energyDelay, ratio, verified);
  }
  return table;
}

function loopTable(context: Context): Table {
  const files = LOOPED.map((name) => circuit(context, name));
  const flags = ['--arch', 'lut4,fptla', '--workers', '1', '--out', join(scratch, 'baseline')];
  const { rows } = limen<Comparison>('compare', ...files, ...flags).report;
  const table = new Table('Designs with loops, over plain `lut4`', [
    'Circuit',
    'LUT depth, plain and best',
    'Best LUTs: throughput',
    'Energy',
    'FPTLA: interval',
    'Throughput',
    'Energy',
    'Check',
  ]);
  const ratiosOf = ({ normalised }: DoneRow): number[] => [normalised.throughputMhz ?? NaN, normalised.energyFj ?? NaN];
  const ratios = LOOPED.map((name, index) => {
    const own = rows.slice(3 * index, 3 * index + 3).filter((row) => row.status === 'done');
    if (own.length !== 3) throw new Error(`${name} did not finish on all three arrays`);
    const [plain, twin, fptla] = own;
    const depths = `${plain.depth}, ${twin.retimedDepth ?? twin.depth}`;
    const verdicts = [...new Set(own.map(({ verified }) => verified))].join(', ');
    table.row(shortName(name), depths, ...ratiosOf(twin), fptla.pipeline.interval, ...ratiosOf(fptla), verdicts);
    return [...ratiosOf(twin), ...ratiosOf(fptla)];
  });
  const means = range(4).map((column) => geometricMean(ratios, (row) => row[column]));
  table.row('Mean', '', ...means.slice(0, 2), '', ...means.slice(2));
  return table;
}

/** The least depth by ABC's `retime`, which ignores initial values, with the stages added as registers at the outputs. */
async function abcDepth({ inputs, registers, gates, outputs }: Netlist, stages: number): Promise<number> {
  // Only the wiring counts. ABC puts a buffer between two registers, and the sweep that removes those would take any
  // other gate with one input too.
  const net = (signal: number, stage = 0): string => `n${signal}_${stage}`;
  const roots = [...new Set(outputs.map(({ signal }) => signal))];
  const first = inputs.length + registers.length;
  const lines = [
    '.model mapped',
    `.inputs ${inputs.map((_, input) => net(input)).join(' ')}`,
    `.outputs ${roots.map((root) => net(root, stages - 1)).join(' ')}`,
    ...registers.map(({ next }, index) => `.latch ${net(next)} ${net(inputs.length + index)} 0`),
    ...roots.flatMap((root) =>
      range(stages - 1).map((stage) => `.latch ${net(root, stage)} ${net(root, stage + 1)} 0`),
    ),
    ...gates.flatMap(({ fanins }, gate) => {
      const pins = fanins.length === 1 ? [...fanins, ...fanins] : fanins;
      return [
        `.names ${[...pins, first + gate].map((signal) => net(signal)).join(' ')}`,
        `${'0'.repeat(pins.length)} 1`,
      ];
    }),
    '.end\n',
  ];
  const { log } = await runAbc(['read /mapped.blif', 'sweep -s', 'retime -M 6'], {
    'mapped.blif': Buffer.from(lines.join('\n')),
  });
  const found = /best clock period is\s+(\d+)/.exec(log);
  if (!found) throw new Error(`ABC gave no period: ${log}`);
  return Number(found[1]);
}

async function depthTable(context: Context): Promise<Table> {
  const table = new Table("Levels of `lut4` after retiming, with ABC's optimum in brackets", [
    'Circuit',
    'As mapped',
    ...STAGE_COUNTS.map((stages) => `Latency ${stages - 1}`),
  ]);
  const target = loadTarget('lut4');
  const tools = { library: target.cell, engine: await loadSat() };
  for (const name of [...LOOPED, ...DEEP]) {
    const { design } = await readDesign(circuit(context, name));
    const mapped = await mapCells(design, target, { effort: 'fast', maxCells: Infinity });
    const depths: string[] = [];
    for (const stages of STAGE_COUNTS) {
      depths.push(`${pipelineInStages(mapped, stages, tools).levels} (${await abcDepth(mapped, stages)})`);
    }
    table.row(shortName(name), depthOf(mapped), ...depths);
  }
  return table;
}

export const baseline: Suite = async (context) => [productTable(), await depthTable(context), loopTable(context)];
