import { expect, test } from 'vitest';
import { compareRows, type Comparison, type JobRow } from '../../src/experiments/comparison.js';
import { outlineOf } from '../../src/experiments/experiment.js';
import { readFlow } from '../../src/experiments/flow-file.js';
import { comparisonNotes } from '../../src/report/comparison-notes.js';
import { comparisonPage } from '../../src/report/page.js';
import { rankingLines } from '../../src/report/tables.js';

function row(design: string, configuration: string, area: number[], energy: number): JobRow {
  const fixed = (value: number) => ({ share: 0, range: [value, value] });
  return {
    status: 'done',
    design,
    arch: configuration,
    configuration,
    seed: 1,
    verified: 'proved',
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
  expect(rankings.filter(({ metric }) => metric === 'areaUm2').map(({ verdict }) => verdict)).toEqual([
    'holds',
    'together',
    'reverses',
  ]);
});

const built = (design: string, configuration: string, area: number, more = {}): JobRow => ({
  ...row(design, configuration, [area, area, area], 1),
  ...more,
});
const failed = (design: string, configuration: string, more = {}) =>
  ({ design, configuration, seed: 1, status: 'infeasible', reason: 'too large', ...more }) as JobRow;
const meanAreas = ({ summary }: Comparison) => summary.map(({ runs, means }) => [runs, means.areaUm2?.value]);

test('means are over the designs that all built, and one that built nothing does not empty them', () => {
  const comparison = compareRows(
    [
      ...[built('x', 'a', 1), built('x', 'b', 2), built('x', 'c', 4), failed('x', 'd')],
      ...[built('y', 'a', 1), built('y', 'b', 200), failed('y', 'c'), failed('y', 'd')],
    ],
    settings,
  );
  expect(meanAreas(comparison)).toEqual([
    [1, 1],
    [1, 2],
    [1, 4],
    [0, undefined],
  ]);
  expect(rankingLines(comparison)[0]).toBe('Area: a > b > c');
  expect(comparison.leftOut).toEqual({
    configurations: ['d'],
    designs: [{ design: 'y', seeds: [1], configurations: ['c'] }],
    means: [],
  });
  expect(comparisonPage(comparison, [], [])).toMatch(/every mean: y, which gave no result on c[^]*built nothing: d/);
});

test('a seed that fails anywhere is left out everywhere', () => {
  const second = { seed: 2 };
  const comparison = compareRows(
    [built('x', 'a', 1), built('x', 'a', 1, second), built('x', 'b', 2), failed('x', 'b', second)],
    settings,
  );
  expect(comparison.summary.map(({ runs }) => runs)).toEqual([1, 1]);
  expect(comparisonNotes(comparison).join()).toContain('x with seed 2,');
});

test('a figure of zero costs only its own mean, and is named', () => {
  const empty = { cells: { total: 0, buffers: 0 } };
  const comparison = compareRows(
    [built('x', 'a', 1), built('x', 'b', 2), built('wire', 'a', 1, empty), built('wire', 'b', 8)],
    settings,
  );
  expect(meanAreas(comparison)[1]).toEqual([2, expect.closeTo(4)]);
  expect(comparison.leftOut?.means).toEqual([{ metric: 'cells', configurations: ['a', 'b'], designs: ['wire'] }]);
});

test('ties stay in a ranking, wherever they stand', () => {
  const comparison = compareRows(
    [1, 1, 2, 2, 2, 3, 3].map((area, index) => built('x', 'abcdefg'[index], area)),
    settings,
  );
  expect(rankingLines(comparison).slice(0, 2)).toEqual([
    'Area: a = b > c = d = e > f = g',
    'Throughput: a = b = c = d = e = f = g',
  ]);
});

test('another stands in for a baseline that built nothing, and one that is no LUT array is called so', () => {
  const rows = [failed('x', 'a', { isLookupTable: true }), built('x', 'b', 2, { isLookupTable: false })];
  expect(compareRows([...rows, built('x', 'c', 4, { isLookupTable: true })], settings)).toMatchObject({
    baseline: 'c',
    failedBaseline: 'a',
  });
  expect(comparisonNotes(compareRows(rows, settings)).join()).toMatch(/to be a, which built nothing.*b, is not a LUT/);
});

test.each([
  [{ architectures: ['fptla', 'ple3'] }, 'fptla'],
  [{ architectures: ['fptla', { arch: 'lut6', set: { 'pipelining.stages': 2 } }, 'lut4'] }, 'lut4'],
  [{ architectures: ['fptla', 'lut4'], parameters: { 'cell.inputs': [3, 4, 5] } }, 'lut4 cell.inputs=4'],
])('the default baseline is the plainest LUT array: %#', (flow, baseline) => {
  expect(outlineOf(readFlow({ designs: ['$EXAMPLES/adder.v'], ...flow })).settings.baseline).toBe(baseline);
});

test('designs with loops get means of their own, if there are others', () => {
  const rows = [
    ...[built('x', 'a', 1, { hasLoop: false }), built('x', 'b', 2, { hasLoop: false })],
    ...[built('y', 'a', 8, { hasLoop: true }), built('y', 'b', 1, { hasLoop: true })],
  ];
  const comparison = compareRows(rows, settings);
  expect(meanAreas(comparison)[1]).toEqual([2, expect.closeTo(0.5)]);
  expect(comparison.groups).toMatchObject([
    { hasLoop: false, designs: ['x'], summary: [{ runs: 1 }, { means: { areaUm2: { value: expect.closeTo(2) } } }] },
    { hasLoop: true, designs: ['y'], summary: [{ runs: 1 }, { means: { areaUm2: { value: expect.closeTo(1 / 8) } } }] },
  ]);
  expect(comparisonPage(comparison, [], [])).toMatch(
    /without loops \(x\).*Area: a \S+ b.*with a loop \(y\).*Area: b \S+ a/s,
  );
  expect(compareRows(rows.slice(2), settings).groups).toBeUndefined();
});

test('a twin is called pipelined only where it is, also when its results are read again', () => {
  const twin = (design: string, latency: number, more = {}) =>
    built(design, 'a-pipelined', 1, { label: 'a-pipelined k=1', pipeline: { latency, interval: 1 }, ...more });
  const rows = [twin('x', 2, { retimedDepth: 1 }), twin('y', 0, { retimedDepth: 3 }), twin('z', 0)];
  const twinSettings = { ...settings, baseline: 'a-pipelined' };
  const first = compareRows(rows, twinSettings);
  for (const comparison of [first, compareRows(first.rows, twinSettings)]) {
    expect(comparison.rows.map(({ label }) => label)).toEqual([
      'a-pipelined k=1',
      'a-retimed k=1',
      'a-unpipelined k=1',
    ]);
    expect(comparisonNotes(comparison)).toContain(
      'a-best k=1 is pipelined for x; only retimed for y; neither pipelined nor retimed for z.',
    );
  }
  expect(comparisonPage(compareRows(rows.slice(1, 2), twinSettings), [], [])).not.toContain('pipelined');
});

test('goals that differ without a choice are pointed out', () => {
  const notesWith = (more: object) =>
    comparisonNotes(
      compareRows(
        [built('x', 'a', 1, { goal: 'depth', ...more }), built('x', 'b', 1, { goal: 'area', ...more })],
        settings,
      ),
    ).join();
  expect(notesWith({})).toContain('Some arrays are mapped for depth and others for area');
  expect(notesWith({ options: { bothGoals: true } })).toContain('whichever gives it less energy-delay');
});
