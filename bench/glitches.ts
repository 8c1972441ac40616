import { estimateCost } from '../src/analysis/cost/cost.js';
import { range, sum } from '../src/base/arrays.js';
import type { DecodedArray } from '../src/fabric/decode.js';
import { readArray } from '../src/flow/read.js';
import { compareToggles } from './glitch-comparison.js';
import { circuit, LAST_BITSTREAM, runDesign, scratch, type Suite } from './harness.js';
import { atMost, percent, Table } from './table.js';

const CASES: [name: string, arch: string, stages: number][] = [
  ['examples/adder', 'lut4', 1],
  ['examples/sorter', 'lut4', 1],
  ['iscas85/c432', 'lut4', 1],
  ['iscas85/c880', 'lut4', 1],
  ['iscas85/c880', 'lut4', 3],
  ['iscas85/c1908', 'lut6', 1],
  ['iscas85/c6288', 'lut4', 1],
  ['iscas89/s344', 'lut4', 1],
];
const VECTORS = 400;
const MOST_DIFFERENCE_PERCENT = 5;
const SEEDS = 6;

/** The energy under random inputs: its standard deviation between seeds over its mean, and its time. */
function scatterOf(array: DecodedArray): { deviation: number; seconds: number } {
  const start = process.cpuUsage().user;
  const energies = range(SEEDS).map((seed) => estimateCost(array, { activity: 0.2, seed }).energyFj);
  const mean = sum(energies) / SEEDS;
  const variance = sum(energies.map((energy) => (energy - mean) ** 2)) / (SEEDS - 1);
  return { deviation: Math.sqrt(variance) / mean, seconds: (process.cpuUsage().user - start) / 1e6 / SEEDS };
}

export const glitches: Suite = (context) => {
  const table = new Table(`Glitches on all wires and pins, over ${VECTORS} vectors`, [
    'Circuit',
    'Array',
    'Limen',
    'Icarus',
    'Difference by node, %',
    'Glitches per settled change',
    'Share of the energy',
    'Scatter of the energy',
    { terminalOnly: 'CPU seconds for one estimate' },
  ]);
  for (const [name, arch, stages] of CASES) {
    const flags = ['--effort', 'fast', '--no-pictures', '--set', `pipelining.stages=${stages}`];
    const { report } = runDesign(circuit(context, name), arch, ...flags);
    const array = readArray(LAST_BITSTREAM);
    const { settled, glitches: extra } = compareToggles(array, VECTORS, scratch);
    const { deviation, seconds } = scatterOf(array);
    table.row(
      name.split('/')[1],
      stages > 1 ? `${arch}, ${stages} stages` : arch,
      Math.round(extra.limen),
      extra.icarus,
      atMost(Number((100 * extra.error).toFixed(2)), MOST_DIFFERENCE_PERCENT),
      extra.icarus / settled.icarus,
      percent(report.glitchShare ?? 0),
      percent(deviation, 1),
      seconds,
    );
  }
  return [table];
};
