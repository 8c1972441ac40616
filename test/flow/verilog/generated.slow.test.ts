import { expect } from 'vitest';
import { range, sum } from '../../../src/base/arrays.js';
import { testWith } from '../../support/tools.js';
import { compareWithIcarus, type Fault } from '../../support/verilog/comparison.js';
import { BATCH_SIZE, generateDesign } from '../../support/verilog/modules.js';

const withIcarus = testWith('iverilog', 'vvp');
const designsFrom = (first: number, count: number) => range(count).map((index) => generateDesign(first + index));

for (const [kind, first] of Object.entries({ plain: 0, 'with memories, powers and x': BATCH_SIZE })) {
  withIcarus(`generated designs do what Icarus does: ${kind}`, async () => {
    const verdicts = await compareWithIcarus(designsFrom(first, BATCH_SIZE));
    expect(verdicts.filter(({ outcome }) => outcome === 'differs' || outcome === 'failed')).toEqual([]);
    expect(verdicts.filter(({ outcome }) => outcome === 'agreed').length).toBeGreaterThanOrEqual(BATCH_SIZE - 2);
    const compared = sum(verdicts.map(({ comparedBits }) => comparedBits));
    expect(compared).toBeGreaterThan(5 * sum(verdicts.map(({ unknownBits }) => unknownBits)));
  });
}

const FAULTS: Record<string, Fault> = {
  'a lost sign': (text) => text.replaceAll(' signed ', ' '),
  'a lost first value': (text) =>
    text.replace(/^(\s*reg .*) = .*;$|^\s*initial r.*$/gm, (_, kept = '') => kept && `${kept};`),
};

for (const [name, fault] of Object.entries(FAULTS)) {
  withIcarus(`the comparison catches ${name}`, async () => {
    const verdicts = await compareWithIcarus(designsFrom(0, 8), fault);
    expect(verdicts.map(({ outcome }) => outcome)).toContain('differs');
  });
}

withIcarus('a refusal is put down to its own design', async () => {
  const fault: Fault = (text) => text.replace(/^module design1\(.*/, '$& wire broken = ;');
  const verdicts = await compareWithIcarus(designsFrom(0, 3), fault);
  expect(verdicts.map(({ outcome }) => outcome)).toEqual(['agreed', 'refused', 'agreed']);
});
