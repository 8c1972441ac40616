import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readRegisterData, registerData } from '../../../src/hybrid/registers/register-data.js';
import { scratch } from '../../support/tools.js';

const shipped = readFileSync('devices/flip-flops/pnand-65nm.yaml', 'utf8');

test('the assumptions that reports quote state the numbers in use', () => {
  const { assumptions, pnandPinShare, transistors } = registerData();
  const { plain, scan, pnandPresetClear, kvffPresetClear } = transistors;
  const text = assumptions.join('\n');
  const [, part, whole] = /PNAND pin has (\d+)\/(\d+)/.exec(text) ?? [];
  expect(pnandPinShare).toBe(Number(part) / Number(whole));
  expect(text).toContain(`scan adds ${scan} transistors`);
  expect(text).toContain(`${pnandPresetClear} (PNAND) or ${kvffPresetClear} (KVFF), each 1/${plain} of`);
});

test.each([
  ['another format', 'format: 1', 'format: 2', /reads format 1/],
  ['a number without a source', 'value: 70, source: published,', 'value: 70,', /plain\.setupPs\.source/],
  ['a missing case', '[0.7, 0.63]', '[0.7]', /has n cases/],
])('refuses %s', (_, right, wrong, message) => {
  const file = `${scratch()}/cells.yaml`;
  writeFileSync(file, shipped.replace(right, wrong));
  expect(() => readRegisterData(file)).toThrow(message);
});
