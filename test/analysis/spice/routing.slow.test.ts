import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { conditionsOf, measureStage, stageDeck } from '../../../src/analysis/spice/routing-stage.js';
import { loadTarget } from '../../../src/cells/target.js';
import { defaultProcess } from '../../../src/device/hardware.js';
import { entryAt } from '../../../src/device/overrides.js';
import { sizedStage, stageFigures } from '../../../src/device/stage.js';
import { loadSpice } from '../../../src/engines/spice.js';
import { call, limen, scratch, testWith } from '../../support/tools.js';

const process = defaultProcess();
const errorOf = (model: number, simulated: number) => Math.abs(model / simulated - 1);

test('the shipped process holds what --write-process fits', () => {
  const file = `${scratch()}/fitted.yaml`;
  const { figures } = JSON.parse(limen(['spice', '--write-process', file, '--json']).stdout);
  const written = loadTarget('lut4', { process: file }).device.fabricProcess;
  expect(Object.keys(figures)).toHaveLength(15);
  for (const path of Object.keys(figures).map((key) => key.split('.'))) {
    expect(entryAt(process, path)).toEqual(entryAt(written, path));
  }
});

test.each([
  [2, 400, 48, 1.2],
  [64, 10, 5, 1.2],
  [16, 100, 9, 1.2],
  [64, 35, 14, 0.7],
])('%d inputs, %d um and %d switches at %d V, which the fit left out', async (inputs, lengthUm, switches, supplyV) => {
  const stage = sizedStage(process, inputs, { lengthUm, switches });
  const spice = await measureStage(await loadSpice(), stage, { ...conditionsOf(process), supplyV });
  const model = stageFigures(process, stage, supplyV);
  expect(errorOf(model.delayPs, spice.delayPs)).toBeLessThan(0.1);
  expect(errorOf(model.energyFj, spice.energyFj)).toBeLessThan(0.1);
  // A model that forgot the load would not pass.
  const unloaded = stageFigures(process, { ...stage, lengthUm: 0, switches: 0 }, supplyV);
  expect(errorOf(unloaded.energyFj, spice.energyFj)).toBeGreaterThan(0.1);
});

testWith('ngspice')("Debian's ngspice measures the model's delay in that deck", async () => {
  const engine = await loadSpice();
  const stage = sizedStage(process, 8, { lengthUm: 50, switches: 10 });
  const measures = ['rise', 'fall'].map(
    (edge) => `.measure tran ${edge}_delay trig v(s2) val=0.6 ${edge}=1 targ v(s3) val=0.6 ${edge}=1`,
  );
  const folder = scratch({ 'modelcard.ptm': engine.modelCard('modelcard.ptm') });
  writeFileSync(
    `${folder}/stage.cir`,
    stageDeck(stage, conditionsOf(process)).replace(/\.end\n$/, `${measures.join('\n')}\n.end\n`),
  );
  const log = call('ngspice', ['-b', 'stage.cir'], folder);
  const delaysPs = [...log.matchAll(/_delay\s*=\s*(\S+)/g)].map(([, seconds]) => 1e12 * Number(seconds));
  expect(delaysPs).toHaveLength(2);
  expect(errorOf(stageFigures(process, stage).delayPs, Math.max(...delaysPs))).toBeLessThan(0.1);
});
