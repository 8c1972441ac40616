import { expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { processOf } from '../../src/experiments/comparison.js';
import { metricsOf } from '../../src/experiments/metrics.js';
import { run } from '../../src/flow/run/run.js';
import { blif } from '../support/designs.js';

const design = blif('.model m\n.inputs a b c\n.outputs y\n.names a b n\n11 1\n.names n c y\n10 1\n01 1\n');
// Placed without regard to delay, so that two supplies price one placement.
const untimed = { effort: 'fast', timingWeight: 0 } as const;
const build = (arch: string, overrides = {}) => run(design, loadTarget(arch, overrides), untimed);

test('45 nm cells in a 65 nm fabric grow on the way to 65 nm, and the fabric does not', async () => {
  const { report } = await build('rtlg', { device: 'current-mode-45nm' });
  const { logic, buffers, unused, routing, clock, memory } = report.breakdown!.areaUm2;
  const routingPs = report.criticalPath![0].routingPs;
  const scaled = metricsOf(report, 65);
  expect(scaled.areaUm2!.value).toBeCloseTo((logic + buffers + unused) * (65 / 45) ** 2 + routing + clock + memory);
  expect(scaled.periodPs!.value).toBeCloseTo((report.periodPs! - routingPs) * (65 / 45) + routingPs);
  expect(processOf(report, 65)).toBe('45 nm PTM CMOS, on cmos-65nm, weights fixed at fabrication, scaled to 65 nm');
});

test('a device that fixes the whole fabric is scaled whole', async () => {
  const { report } = await build('rtlg', { device: 'test/samples/format-1/devices/current-mode-45nm.yaml' });
  expect(report.fabric!.process).toBeUndefined();
  expect(metricsOf(report, 90).areaUm2!.value).toBeCloseTo(4 * report.areaUm2!);
  expect(metricsOf(report, 90).energyFj!.value).toBeCloseTo(2 * report.energyFj!);
});

test('RTDs follow neither the node nor the supply, and both are said', async () => {
  const [plain, low] = [await build('ple3'), await build('ple3', { supplyV: 0.9 })];
  const { logic, buffers, unused } = plain.report.breakdown!.areaUm2;
  const cellsUm2 = logic + buffers + unused;
  expect(metricsOf(plain.report, 130).areaUm2!.value).toBeCloseTo(cellsUm2 + 4 * (plain.report.areaUm2! - cellsUm2));
  expect(processOf(plain.report, 130)).toMatch(/only the fabric scaled to 130 nm$/);
  expect(low.warnings.join()).toMatch(/states no supplyV/);
  expect(low.report.periodPs).toBeGreaterThan(plain.report.periodPs!);
});

test('a lower supply trades speed for energy, and moves ED^2 much less than either', async () => {
  const [plain, low] = [await build('fptla'), await build('fptla', { supplyV: 1 })];
  const [before, after] = [metricsOf(plain.report), metricsOf(low.report)];
  const ratio = (metric: keyof typeof before) => after[metric]!.value / before[metric]!.value;
  expect(low.warnings).toEqual([]);
  expect(ratio('periodPs')).toBeGreaterThan(1.2);
  expect(ratio('energyFj')).toBeLessThan(0.72);
  expect(ratio('energyDelaySquaredPjNs2')).toBeCloseTo(ratio('energyFj') * ratio('periodPs') ** 2);
  expect(Math.abs(ratio('energyDelaySquaredPjNs2') - 1)).toBeLessThan(0.15);
  expect(before.energyDelaySquaredPjNs2!.value).toBeCloseTo(
    1e-9 * plain.report.energyFj! * plain.report.periodPs! ** 2,
  );
});
