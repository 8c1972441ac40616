import { expect, test } from 'vitest';
import { randomVectors, simulateVectors } from '../../../src/analysis/simulation/simulate.js';
import { randomRunText } from '../../../src/analysis/simulation/run-text.js';
import { loadTarget } from '../../../src/cells/target.js';
import { buildCells } from '../../support/cells.js';
import { range } from '../../../src/base/arrays.js';
import type { Design } from '../../../src/logic/design.js';
import { subjectOf } from '../../../src/verify/subject.js';
import { runSubject } from '../../../src/verify/subject.js';
import { multiplier, randomDesign, trace } from '../../support/designs.js';

function expectText(design: Design, count: number, seed: number) {
  const vectors = randomVectors(design.inputs.length, count, seed).map((bits) => bits.join(''));
  const text = Array.from(randomRunText(design, count, seed), (chunk) => Buffer.from(chunk).toString()).join('');
  expect(text).toBe(
    trace(design, vectors)
      .map((outputs, index) => `${vectors[index]} ${outputs}\n`)
      .join(''),
  );
}

test.each(['combinational', 'pipeline', 'looped'] as const)(
  '32 cycles at once give what one at a time does: %s',
  (kind) => {
    for (const seed of range(60)) expectText(randomDesign(seed, kind), 90 + seed, seed);
  },
);

test('ports past one word, and text past one chunk', () => expectText(multiplier(19), 3500, 1));

test.each(['combinational', 'pipeline', 'looped'] as const)(
  'an array gives what clocking every cell does, even with a wrong latency or first value: %s',
  async (kind) => {
    for (const seed of range(6)) {
      const built = (
        await buildCells(randomDesign(seed, kind), loadTarget('fptla'), {
          effort: 'fast',
          optimize: false,
          refine: false,
          maxCells: 1e6,
        })
      ).netlist;
      const preset = { ...built, cells: built.cells.map((cell) => ({ ...cell, initial: 1 as const })) };
      const late = { ...built, pipeline: { ...built.pipeline, latency: built.pipeline.latency + 1 } };
      for (const array of built.taps.length > 0 ? [built, preset, late] : [built, preset]) {
        const vectors = randomVectors(array.inputs.length, 70, seed);
        const clocked = runSubject(
          subjectOf(array),
          vectors.map((vector) => Int32Array.from(vector)),
        );
        expect(simulateVectors(array, vectors)).toEqual(clocked.map((words) => Array.from(words, (word) => word & 1)));
      }
    }
  },
);
