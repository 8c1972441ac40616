import { expect, test } from 'vitest';
import { parseThreshold } from '../../src/formats/netlists/th.js';
import { verifyEquivalence } from '../../src/verify/equivalence.js';
import { blif } from '../support/designs.js';

const source = (read: string) =>
  blif(`.model m\n.inputs a\n.outputs y\n.latch a q 0\n.latch y spare 0\n.names q ${read} y\n11 1\n`);

const { design: network } = parseThreshold(
  '.model m\n.input a q\n.output y q_next\n.threshold a q y\n1 1 2\n.threshold a q_next\n1 1\n.end\n',
  'm.th',
);

test('a network may lack a register of its source, but only one that nothing reads', async () => {
  expect((await verifyEquivalence(source('a'), network)).result).toBe('equivalent');
  expect((await verifyEquivalence(network, source('a'))).result).toBe('equivalent');
  expect((await verifyEquivalence(source('spare'), network)).result).toBe('different');
});
