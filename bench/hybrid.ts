import { spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';
import type { HybridReport } from '../src/hybrid/figures.js';
import { circuit, limen, scratch, type Suite } from './harness.js';
import { atMost, type Cell, Table } from './table.js';

const EXAMPLES = ['examples/multiplier', 'examples/filter'];
const ALL = [
  ...EXAMPLES,
  'iscas89/s5378',
  'iscas89/s9234',
  'iwls2005/seq/spi',
  'iwls2005/seq/tv80',
  'iwls2005/seq/aes_core',
];

/** The ratios hold for the examples only. */
const TARGETS = { dynamic: 0.8, area: 0.9, localDynamic: 0.97, cpuSeconds: 180 };

/** Debian's ABC on hybrid.blif against the source, register by register. It cannot read the examples' Verilog. */
function outsideCheck(source: string, result: string): string {
  if (source.endsWith('.v')) return '';
  const { error, stdout } = spawnSync(
    'berkeley-abc',
    ['-q', `read "${source}"; strash; write_blif source.blif; cec -n source.blif "${result}"`],
    { encoding: 'utf8', cwd: scratch },
  );
  if (error) return 'not installed';
  return stdout.includes('Networks are equivalent') ? 'agrees' : 'DISAGREES';
}

function rowOf(file: string, isExample: boolean, flags: string[]): Cell[] {
  const folder = join(scratch, 'hybrid');
  const { report, cpuSeconds } = limen<HybridReport>('hybridize', file, '--local-clocks', '--out', folder, ...flags);
  const { baseline, hybrid: local, localClocks } = report;
  if (!localClocks) throw new Error(`the report on ${file} says nothing of local clocks`);
  const global = localClocks.without;
  const judged = (ratio: number, most: number): Cell => (isExample ? atMost(ratio, most) : ratio);
  return [
    baseline.periodPs,
    Math.round(baseline.areaUm2),
    Math.round(baseline.powerUw),
    judged(global.dynamicUw / baseline.dynamicUw, TARGETS.dynamic),
    judged(global.areaUm2 / baseline.areaUm2, TARGETS.area),
    judged(local.dynamicUw / global.dynamicUw, TARGETS.localDynamic),
    local.areaUm2 / global.areaUm2,
    [local.cells.kvffs, local.cells.pnands, localClocks.links.length].join(', '),
    report.verified,
    outsideCheck(file, join(folder, 'hybrid.blif')),
    atMost(Math.round(cpuSeconds), TARGETS.cpuSeconds),
  ];
}

function suiteFor(names: string[], library: string, liberty?: string): Suite {
  return (context) => {
    const table = new Table(`Hybrid circuits in ${library}`, [
      'Circuit',
      'Period, ps',
      'Baseline area, um2',
      'Baseline power, uW',
      'Global clock: dynamic power',
      'Global clock: area',
      'Local clocks: dynamic power',
      'Local clocks: area',
      'KVFFs, PNANDs, local clocks',
      'Check',
      { terminalOnly: 'ABC' },
      { terminalOnly: 'CPU seconds' },
    ]);
    const flags = liberty ? ['--liberty', join(context.folder, liberty)] : [];
    for (const name of names) {
      table.row(basename(name), ...rowOf(circuit(context, name), EXAMPLES.includes(name), flags));
    }
    return [table];
  };
}

export const hybrid = suiteFor(EXAMPLES, 'the shipped 65 nm library');
export const hybridAll = suiteFor(ALL, 'the shipped 65 nm library');
export const hybridSky = suiteFor(ALL, 'sky130', 'tech/sky130hd_tt.lib.gz');
