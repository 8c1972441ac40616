import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { scratch } from '../support/tools.js';

const architecture = readFileSync('arch/fptla.yaml', 'utf8').replace('pnand-65nm', 'mine.yaml');
const device = readFileSync('test/samples/format-1/devices/pnand-65nm.yaml', 'utf8');
const load = (architectureText: string, deviceText = device) =>
  loadTarget(`${scratch({ 'array.yaml': architectureText, 'mine.yaml': deviceText })}/array.yaml`);

test("a user's architecture finds its device beside it", () => {
  expect(
    load(architecture.replace('inputs: 7', 'inputs: 5'), device.replace('value: 129', 'value: 99')).device.cell.delayPs,
  ).toMatchObject({ value: 99 });
});

test('an overridden figure loses its source', () => {
  const { architecture: changed, device: figures } = loadTarget('lut4', {
    'routing.fcIn': 0.25,
    'device.cell.delayPs': 100,
    'routing.wireDelayPs': 7,
  });
  expect([changed.routing.fcIn, figures.routing.wireDelayPs.value]).toEqual([0.25, 7]);
  expect(figures.cell.delayPs).toMatchObject({ value: 100, source: 'assumed' });
});

test('mistakes are named, with their line', () => {
  expect(() => load(architecture.replace('fcIn', 'fcin'))).toThrow(
    /array.yaml:12: unknown key "routing.fcin"; did you mean "fcIn"/,
  );
  expect(() => load(architecture.replace('inputs: 7', 'inputs: 6'))).toThrow(/array.yaml:7: "cell.inputs"/);
  expect(() => load(architecture.replace('format: 1', 'format: 2'))).toThrow(/:1: .*reads format 1/);
  expect(() => load(architecture, device.replace(' range: [5, 40],', ''))).toThrow(
    /mine.yaml:\d+: .*needs a plausible range/,
  );
  expect(() => load(architecture, device.replace('source: published, ', ''))).toThrow(
    /mine.yaml:8: "cell.delayPs.source"/,
  );
  expect(() => load('a: [')).toThrow(/array.yaml:1: /);
  expect(() => loadTarget('fptla', { device: 'lut-65nm' })).toThrow(/for the family "lut"/);
  expect(() => loadTarget('fptla', { 'routing.fcin': 1 })).toThrow(/--set routing.fcin: unknown key/);
  expect(() => loadTarget('fptla', { '__proto__.x': 1 })).toThrow(/unknown key/);
  expect(() => loadTarget('fplta')).toThrow(/did you mean "fptla"/);
});
