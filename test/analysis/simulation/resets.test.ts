import { expect, test } from 'vitest';
import { findResets } from '../../../src/analysis/simulation/resets.js';
import { blif } from '../../support/designs.js';

/** A register that takes `rows` of the control input and the data. */
const resetsOf = (name: string, rows: string) =>
  findResets(blif(`.model m\n.inputs ${name} a\n.outputs q\n.names ${name} a d\n${rows}\n.latch d q 0\n`));

test.each(['reset', 'rst_n', 'aresetn', 'i_clr', 'sysReset', 'RST'])('%s is a reset, at either level', (name) => {
  expect(resetsOf(name, '01 1')).toEqual([{ name, level: 1 }]);
  expect(resetsOf(name, '11 1')).toEqual([{ name, level: 0 }]);
});

test('a name alone, or the behaviour alone, makes no reset', () => {
  expect(resetsOf('reset', '01 1\n10 1')).toEqual([]);
  for (const name of ['enable', 'first', 'burst_on', 'unclearable']) expect(resetsOf(name, '11 1')).toEqual([]);
});
