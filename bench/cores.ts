import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runDesign, type Suite } from './harness.js';
import { atMost, Table } from './table.js';

/** `sources` is a folder of Verilog files, or one such file, within the core's own repository. */
const CORES = [
  { name: 'SERV', sources: 'serv/rtl', top: 'serv_top' },
  { name: 'PicoRV32', sources: 'picorv32/picorv32.v', top: 'picorv32' },
];
const ARRAYS = [
  { title: '`fptla-phased`', arch: 'fptla-phased', flags: [], mostSeconds: 600 },
  { title: '`lut4`, retimed', arch: 'lut4', flags: ['--goal', 'depth', '--set', 'pipelining.stages=best'] },
];
const THOUSAND = 1e3;
const MILLION = 1e6;

function verilogFiles(path: string): string[] {
  if (!existsSync(path)) {
    throw new Error(`CORES must name a folder that holds serv/ and picorv32/: there is no ${path}`);
  }
  if (path.endsWith('.v')) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith('.v'));
  return names.sort().map((name) => join(path, name));
}

/** Olof Kindgren's SERV and Claire Xenia Wolf's PicoRV32, each with its default parameters. */
export const cores: Suite = () => {
  const folder = process.env.CORES;
  if (!folder) {
    console.log('\nSet CORES to a folder that holds the repositories serv/ and picorv32/ to run this suite.');
    return [];
  }
  const designs = CORES.map((core) => ({
    ...core,
    files: verilogFiles(resolve(process.env.INIT_CWD ?? '.', folder, core.sources)),
  }));
  const table = new Table('Two RISC-V cores, where a result is one clock cycle of the core', [
    'Core',
    'Array',
    'Cells',
    'Interval',
    'Phases',
    'Area (mm²)',
    'Time per result (ns)',
    'Energy per result (pJ)',
    'Check',
    'CPU seconds',
  ]);
  for (const { name, files, top } of designs) {
    for (const { title, arch, flags, mostSeconds } of ARRAYS) {
      const { report, cpuSeconds } = runDesign(
        files[0],
        arch,
        ...files.slice(1),
        '--top',
        top,
        '--no-pictures',
        ...flags,
      );
      const { cells, pipeline, array, areaUm2 = NaN, periodPs = NaN, energyFj = NaN, verified } = report;
      const seconds = Math.round(cpuSeconds);
      table.row(
        name,
        title,
        cells.total,
        pipeline.interval,
        array?.phases ?? 1,
        areaUm2 / MILLION,
        (periodPs * pipeline.interval) / THOUSAND,
        energyFj / THOUSAND,
        verified,
        mostSeconds ? atMost(seconds, mostSeconds) : seconds,
      );
    }
  }
  return [table];
};
