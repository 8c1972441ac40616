import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { type Netlist, tidy } from '../../../src/logic/netlist.js';
import { Random } from '../../../src/base/random.js';
import { TruthTable } from '../../../src/logic/truth-table.js';
import { insertBuffers, schedulePipeline } from '../../../src/synthesis/pipelining/balance.js';
import { verifyEquivalence } from '../../../src/verify/equivalence.js';
import { blif } from '../../support/designs.js';

function randomNetlist(seed: number): Netlist {
  const random = new Random(seed);
  const gates = range(6).map((gate) => {
    const fanins = random.shuffle(range(3 + gate)).slice(0, 2 + random.below(2));
    return { fanins, table: TruthTable.fromRows(fanins.length, (row) => row === 0) };
  });
  return tidy({
    name: 'n',
    inputs: ['a', 'b', 'c'],
    registers: [],
    gates,
    outputs: [8, 7, random.below(9)].map((signal, index) => ({ name: `o${index}`, signal })),
  });
}

/** Tries every level for every gate. */
function fewestBuffers({ gates, outputs }: Netlist) {
  const levels = [0, 0, 0];
  const search = (): number => {
    if (levels.length === 3 + gates.length) {
      const last = [...levels];
      gates.forEach(({ fanins }, gate) =>
        fanins.forEach((fanin) => (last[fanin] = Math.max(last[fanin], levels[3 + gate] - 1))),
      );
      for (const { signal } of outputs) last[signal] = Math.max(...levels);
      return last.reduce((total, level, signal) => total + level - levels[signal], 0);
    }
    let best = Infinity;
    for (
      let level = 1 + Math.max(...gates[levels.length - 3].fanins.map((fanin) => levels[fanin]));
      level <= 7;
      level++
    ) {
      levels.push(level);
      best = Math.min(best, search());
      levels.pop();
    }
    return best;
  };
  return search();
}

test('the buffer count equals exhaustive search', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const netlist = randomNetlist(seed);
      expect(insertBuffers(netlist, schedulePipeline(netlist)).cells.length - netlist.gates.length).toBe(
        fewestBuffers(netlist),
      );
    }),
    { seed: 1, numRuns: 200 },
  );
});

const chain = (from: string, to: string, length: number) =>
  range(length)
    .map(
      (index) =>
        `.names ${index ? `${to}${index}` : from} b ${index === length - 1 ? to : `${to}${index + 1}`}\n10 1\n01 1\n`,
    )
    .join('');

test.each([
  ['a loop sets the interval', `${chain('q', 'd', 3)}.latch d q 1\n`, { interval: 3, warmup: 0 }],
  [
    'logic before a loop does not',
    `${chain('a', 'e', 6)}.names e q d\n10 1\n01 1\n.latch d q 1\n`,
    { interval: 2, warmup: 0 },
  ],
  ['without a loop, a stated value is gated in', `${chain('a', 'd', 4)}.latch d q 1\n`, { interval: 1, warmup: 0 }],
  ['without a loop or a value, there is a warm-up', `${chain('a', 'd', 4)}.latch d q 2\n`, { interval: 1, warmup: 1 }],
  ['a ring of bare registers', '.latch q r 1\n.latch r q 0\n', { interval: 1, warmup: 0 }],
  [
    'two registers on one net, with different values',
    '.latch a r 1\n.latch a s 0\n.names r s q\n10 1\n',
    { interval: 1, warmup: 0 },
  ],
])('%s', async (_, body, pipeline) => {
  const design = blif(`.model m\n.inputs a b\n.outputs q\n${body}`);
  const netlist = tidy(design.asWritten!()!);
  const cells = insertBuffers(netlist, schedulePipeline(netlist));
  expect(cells.pipeline).toMatchObject(pipeline);
  expect((await verifyEquivalence(design, cells)).result).toBe('equivalent');
});
