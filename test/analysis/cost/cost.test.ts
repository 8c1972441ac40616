import { expect, test } from 'vitest';
import { loadTarget } from '../../../src/cells/target.js';
import { run } from '../../../src/flow/run/run.js';
import { blif } from '../../support/designs.js';

const quick = { optimize: false, effort: 'fast' } as const;

test('two LUTs in a row cost what the fixed figures of a released device give by hand', async () => {
  const design = blif('.model m\n.inputs a\n.outputs y\n.names a n\n0 1\n.names n y\n0 1\n');
  // At activity 1 every net changes in every cycle.
  const target = loadTarget('lut4', { device: 'test/samples/format-1/devices/lut-65nm.yaml' });
  const { report } = await run(design, target, { ...quick, activity: 1 });
  expect(report.periodPs).toBeCloseTo(2 * 292 + 3 * 59.5 + report.wirelength! * 51.1);
  expect(report.criticalPath?.map(({ from }) => from)[0]).toBe('a');
  expect(report.breakdown?.energyFj.logic).toBeCloseTo(2 * 43.5);
  expect(report.breakdown?.energyFj.routing).toBeCloseTo(report.wirelength! * 9.12 + 3 * 4.34);
  expect(report.breakdown?.energyFj.leakage).toBeCloseTo(report.leakageNw! * 1e-9 * report.periodPs! * 1e-12 * 1e15);
  expect(report.breakdown?.areaUm2.logic).toBeCloseTo(2 * (17 * 2.34 + 7.8));
  expect(report.breakdown?.areaUm2.memory).toBeCloseTo(report.array!.configBits! * 1.17);
});

test('a PNAND pays for its clock with no activity, and per result', async () => {
  const design = blif('.model m\n.inputs a b\n.outputs q\n.names a q n\n11 1\n.names n b d\n11 1\n.latch d q 0\n');
  const { report } = await run(design, loadTarget('fptla'), { ...quick, activity: 0 });
  expect(report.pipeline.interval).toBe(2);
  expect(report.breakdown?.energyFj.logic).toBeCloseTo(2 * 2 * 15.1);
});
