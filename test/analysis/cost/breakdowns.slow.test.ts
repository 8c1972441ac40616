import { expect, test } from 'vitest';
import { sum } from '../../../src/base/arrays.js';
import { loadTarget } from '../../../src/cells/target.js';
import { shippedNames } from '../../../src/device/shipped.js';
import { run } from '../../../src/flow/run/run.js';
import { multiplier } from '../../support/designs.js';

const quick = { optimize: false, effort: 'fast' } as const;

test.each(shippedNames('arch'))('%s: breakdowns sum to their totals, which lie within their ranges', async (name) => {
  const { report } = await run(multiplier(3), loadTarget(name), quick);
  for (const metric of ['areaUm2', 'energyFj'] as const) {
    expect(sum(Object.values(report.breakdown![metric]))).toBeCloseTo(report[metric]!);
    expect(report[metric]).toBeGreaterThan(report.assumed![metric].range[0]);
    expect(report[metric]).toBeLessThan(report.assumed![metric].range[1]);
  }
});
