import { describe, expect, test } from 'vitest';
import { randomVectors, simulateVectors } from '../../../src/analysis/simulation/simulate.js';
import { range } from '../../../src/base/arrays.js';
import { loadTarget } from '../../../src/cells/target.js';
import { shippedNames } from '../../../src/device/shipped.js';
import { run } from '../../../src/flow/run/run.js';
import { blif, type Kind, randomDesign, trace } from '../../support/designs.js';

const KINDS: Kind[] = ['combinational', 'pipeline', 'looped'];

describe.each(shippedNames('arch'))('%s', (name) => {
  test.each(KINDS)('random %s designs survive the whole flow', async (kind) => {
    const target = loadTarget(name);
    for (const seed of range(Number(process.env.LIMEN_SEEDS ?? 8))) {
      const design = randomDesign(seed, kind);
      const { report, routed } = await run(design, target, { seed, effort: 'fast', optimize: seed % 12 === 0 });
      expect(report.verified, `seed ${seed}`).toBe('proved');
      const vectors = randomVectors(design.inputs.length, 50, seed);
      const results = simulateVectors(routed!.array.netlist, vectors).map((bits) => bits.join(''));
      expect(results.slice(report.pipeline.warmup), `seed ${seed}`).toEqual(
        trace(
          design,
          vectors.map((bits) => bits.join('')),
        ).slice(report.pipeline.warmup),
      );
    }
  });

  test('no gates at all: constants, a dangling input, and one input on two outputs', async () => {
    const design = blif('.model m\n.inputs a unused\n.outputs a a low high\n.names low\n.names high\n1\n');
    const { routed } = await run(design, loadTarget(name));
    expect(
      simulateVectors(routed!.array.netlist, [
        [0, 1],
        [1, 0],
      ]),
    ).toEqual([
      [0, 0, 0, 1],
      [1, 1, 0, 1],
    ]);
  });
});
