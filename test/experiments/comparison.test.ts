import { expect, test } from 'vitest';
import { compareRows, type JobRow } from '../../src/experiments/comparison.js';

function row(design: string, configuration: string, area: number[], energy: number): JobRow {
  const fixed = (value: number) => ({ share: 0, range: [value, value] });
  return {
    status: 'done',
    design,
    configuration,
    seed: 1,
    process: '65 nm',
    nodeNm: 65,
    cells: { total: 1, buffers: 0 },
    pipeline: { latency: 3, interval: 2 },
    array: { memoryBits: 1 },
    areaUm2: area[1],
    energyFj: energy,
    periodPs: 500,
    leakageNw: 1,
    assumed: {
      areaUm2: { share: 0.5, range: [area[0], area[2]] },
      energyFj: fixed(energy),
      periodPs: fixed(500),
      leakageNw: fixed(1),
    },
  } as unknown as JobRow;
}
const settings = { title: '', baseline: 'a', objectives: ['areaUm2' as const, 'energyFj' as const] };

test('derived figures, means and scaling, by hand', () => {
  const { rows, summary } = compareRows(
    [
      row('x', 'a', [1, 1, 1], 3000),
      row('x', 'b', [2, 2, 2], 1),
      row('y', 'a', [1, 1, 1], 1),
      row('y', 'b', [8, 8, 8], 1),
    ],
    settings,
  );
  expect(rows[0].metrics).toMatchObject({
    latencyPs: { value: 2000 },
    throughputMhz: { value: 1000 },
    energyDelayPjNs: { value: 3 },
  });
  expect(summary[1].means.areaUm2?.value).toBeCloseTo(4);
  expect(rows.map(({ pareto }) => pareto)).toEqual([true, true, true, false]);
  expect(compareRows([row('x', 'a', [4, 4, 4], 6)], { ...settings, nodeNm: 32.5 }).rows[0].metrics).toMatchObject({
    areaUm2: { value: 1 },
    energyFj: { value: 3 },
    periodPs: { value: 250 },
  });
});

test('a ranking says whether it survives the assumed ranges', () => {
  const areas = [
    [1, 2, 3],
    [4, 5, 7],
    [5, 6, 9],
    [3, 7, 20],
  ];
  const { rankings } = compareRows(
    areas.map((area, index) => row('x', 'abcd'[index], area, 1)),
    settings,
  );
  expect(rankings.map(({ verdict }) => verdict)).toEqual(['holds', 'together', 'reverses']);
});
