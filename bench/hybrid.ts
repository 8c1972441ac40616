import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { DesignFigures, HybridReport } from '../src/hybrid/figures.js';
import { against, circuit, heading, limen, row, scratch, type Suite } from './harness.js';

const CIRCUITS = [
  'examples/multiplier',
  'examples/filter',
  'iscas89/s5378',
  'iscas89/s9234',
  'iwls2005/seq/spi',
  'iwls2005/seq/tv80',
  'iwls2005/seq/aes_core',
];

/** Debian's ABC on hybrid.blif against the source, register by register. It cannot read the examples' Verilog. */
function outsideCheck(source: string, result: string): string {
  if (source.endsWith('.v')) return '';
  const { stdout } = spawnSync(
    'berkeley-abc',
    ['-q', `read "${source}"; strash; write_blif source.blif; cec -n source.blif "${result}"`],
    { encoding: 'utf8', cwd: scratch },
  );
  return stdout === null || stdout === undefined
    ? 'not installed'
    : stdout.includes('Networks are equivalent')
      ? 'agrees'
      : 'DISAGREES';
}

function suiteFor(title: string, liberty?: string): Suite {
  return (context) => {
    heading(
      `hybridize --local-clocks in ${title}, over the baseline`,
      'Circuit',
      'Period, ps',
      'Area, um2',
      'Power, uW',
      'Dynamic',
      'Area',
      'Local clocks: dynamic',
      'Area',
      'KVFF, PNAND, local',
      'CPU seconds',
      'Proof',
      'ABC',
    );
    for (const name of CIRCUITS) {
      const file = circuit(context, name);
      const folder = join(scratch, 'hybrid');
      const { report, cpuSeconds } = limen<HybridReport>(
        'hybridize',
        file,
        '--local-clocks',
        '--out',
        folder,
        ...(liberty ? ['--liberty', join(context.folder, liberty)] : []),
      );
      const { baseline, hybrid, localClocks, verified } = report;
      const global = localClocks?.without as DesignFigures;
      const ratios = [
        [global.dynamicUw / baseline.dynamicUw, 0.8],
        [global.areaUm2 / baseline.areaUm2, 0.9],
        [hybrid.dynamicUw / global.dynamicUw, 0.97],
      ].map(([ratio, target]) => (name.startsWith('examples/') ? against(ratio, target) : ratio));
      const counts = [hybrid.cells.kvffs, hybrid.cells.pnands, localClocks?.links.length].join(', ');
      row(
        name.split('/').at(-1),
        baseline.periodPs,
        Math.round(baseline.areaUm2),
        Math.round(baseline.powerUw),
        ...ratios,
        hybrid.areaUm2 / global.areaUm2,
        counts,
        against(Math.round(cpuSeconds), 180),
        verified,
        outsideCheck(file, join(folder, 'hybrid.blif')),
      );
    }
  };
}

export const hybrid = suiteFor('the shipped 65 nm library');
export const hybridSky = suiteFor('sky130', 'tech/sky130hd_tt.lib.gz');
