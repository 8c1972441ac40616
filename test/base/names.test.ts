import { expect, test } from 'vitest';
import { suggestion } from '../../src/base/names.js';

const NAMES = ['fptla', 'lut4', 'tlg', 'areaUm2', 'channelWidth', 'a'];

test.each([
  ['fplta', 'fptla'],
  ['LUT5', 'lut4'],
  ['tgl', 'tlg'],
  ['area', 'areaUm2'],
  ['channel_width', 'channelWidth'],
])('%s is near %s', (typed, meant) => expect(suggestion(typed, NAMES)).toBe(`; did you mean "${meant}"?`));

test.each(['banana', 'x', '', 'ice40', 'memristor'])('%j is near nothing', (typed) =>
  expect(suggestion(typed, NAMES)).toBe(''),
);
