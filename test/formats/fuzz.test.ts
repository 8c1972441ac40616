import { expect, test } from 'vitest';
import { fuzz } from '../support/fuzz.js';
import { READERS } from '../support/readers.js';
import { scratch, scratchFile } from '../support/tools.js';

test.each(Object.entries(READERS))('mutants of %s are read or refused', (name, reader) => {
  // Mutants of a sample that is itself refused would test little.
  reader.read(scratchFile(`a${reader.extension}`, reader.sample));
  const { refused, findings } = fuzz(name, reader, {
    seed: 1,
    count: reader.sample.length < 250 ? 40 : 8,
    folder: scratch(),
  });
  expect(findings.map(({ index, fault }) => `${index}: ${fault}`)).toEqual([]);
  expect(refused).toBeGreaterThan(0);
});

test('the fuzzer reports a crash, a hang and a huge allocation', () => {
  const kept: unknown[] = [];
  const faultOf = (read: () => unknown) =>
    fuzz(
      'planted',
      { extension: '.txt', sample: 'a 1\n', read },
      { seed: 1, count: 1, folder: scratch(), hangMilliseconds: 100 },
    )
      .findings.map(({ fault }) => fault)
      .join();
  expect(faultOf(() => BigInt('x'))).toMatch(/SyntaxError/);
  expect(faultOf(() => /^(a+)+$/.test(`${'a'.repeat(60)}b`))).toMatch(/timed out/);
  expect(faultOf(() => kept.push(new ArrayBuffer(6e8)))).toMatch(/took \d+ MB/);
});

test.each([
  ['flow', '[3, 4]', '&a [*a]', /alias refers to a value that contains it/],
  ['flow', '[3, 4]', '['.repeat(250) + ']'.repeat(250), /nested 252 deep.*--limit nesting/],
  ['flow', '- lut4', '- '.repeat(5000), /nested deeper/],
  ['fasm', '.CELL.USED', `.CELL${' '.repeat(30_000)}.USED`, /expected a feature/],
  ['results', /"periodPs": [\d.]+/, '"periodPs": {"toString":1}', /periodPs/],
  ['results', '"seed": 1', '"seed": 1, "variation": {}', /variation/],
])('%s with an odd part is refused (%#)', (name, sound, odd, cause) => {
  const { extension, sample, read } = READERS[name];
  expect(() => read(scratchFile(`a${extension}`, String(sample).replace(sound, odd)))).toThrow(cause);
});
