import { expect, test } from 'vitest';
import { loadTarget } from '../../../src/cells/target.js';
import { buildCells } from '../../support/cells.js';
import { Aig } from '../../../src/logic/aig.js';
import { range } from '../../../src/base/arrays.js';
import { type Design, logicOf } from '../../../src/logic/design.js';
import { weightsToTable } from '../../../src/logic/threshold-network.js';
import { designToNetwork } from '../../../src/logic/convert.js';
import { schedulePipeline } from '../../../src/synthesis/pipelining/balance.js';
import { countWaits, hopelessBuffers } from '../../../src/synthesis/pipelining/buffer-estimate.js';

function chain(length: number, join: (aig: Aig, before: number, input: number, index: number) => number): Design {
  const aig = new Aig(length);
  const literal = aig.inputs().reduce((before, input, index) => join(aig, before, input, index));
  return {
    name: 'chain',
    aig,
    inputs: range(length).map((index) => `i${index}`),
    outputs: [{ name: 'y', literal }],
    registers: [],
  };
}

const alternating = (length: number) => chain(length, (aig, before, input) => aig.and(before ^ 1, input));

test('the waits of a ripple are the buffers that exact balancing gives it', () => {
  const design = alternating(40);
  const network = designToNetwork(design);
  const { cellCount, latency } = schedulePipeline({
    ...network,
    gates: network.gates.map((gate) => ({ fanins: gate.fanins, table: weightsToTable(gate) })),
  });
  const buffers = cellCount - network.gates.length;
  expect(countWaits(logicOf(design))).toEqual({ depth: latency, forced: buffers, scheduled: buffers });
});

test('a hopeless design is refused before it is mapped, unless the limit is raised', async () => {
  const design = alternating(20_000);
  const onProgress = () => expect.unreachable();
  await expect(buildCells(design, loadTarget('fptla'), { maxCells: 1e6, onProgress })).rejects.toThrow(
    /estimated 50000000 buffers.*--max-cells raises it/,
  );
  expect(hopelessBuffers(logicOf(design), 1e8, 7, {})).toBeUndefined();
});

test('a chain that balances into a tree is let through', () => {
  const logic = logicOf(chain(2 ** 15, (aig, before, input) => aig.and(before, input)));
  expect(countWaits(logic)).toEqual({ depth: 15, forced: 0, scheduled: 0 });
  expect(hopelessBuffers(logic, 1e6, 7, {})).toBeUndefined();
});
