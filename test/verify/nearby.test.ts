import { expect, test } from 'vitest';
import { loadSat } from '../../src/engines/sat.js';
import { Aig, wordOf } from '../../src/logic/aig.js';
import { range } from '../../src/base/arrays.js';
import { variableWord } from '../../src/logic/truth-table.js';
import { NearbyProver } from '../../src/verify/nearby.js';
import { randomDesign } from '../support/designs.js';

test('what it proves holds for every input', async () => {
  const engine = await loadSat();
  let proved = 0;
  for (const seed of range(8)) {
    const { aig } = randomDesign(seed, 'combinational', 20);
    const rows = range(4).map((word) =>
      Int32Array.from(range(aig.nodeCount), (node) =>
        node === 0 || aig.isAnd(node) ? 0 : variableWord(node - 1, word),
      ),
    );
    for (const values of rows) aig.simulate(values);
    const prover = new NearbyProver(engine, aig);
    for (const node of range(aig.nodeCount)) {
      for (const other of range(2 * node).filter((literal) => prover.equal(2 * node, literal, seed))) {
        expect(rows.every((values) => values[node] === wordOf(values, other))).toBe(true);
        proved++;
      }
    }
  }
  expect(proved).toBeGreaterThan(20);
});

test('it proves a regrouping on top of deep logic, and not a difference that one input in 2^24 shows', async () => {
  const aig = new Aig(24);
  const signals = aig.inputs();
  for (const index of range(5000)) signals.push(aig.xor(signals[index], signals[index + 23]));
  const leaves = signals.slice(-24);
  const [forward, backward, short] = [leaves, leaves.toReversed(), leaves.slice(1).reverse()].map((literals) =>
    aig.and(aig.andAll(literals.slice(0, 7)), aig.andAll(literals.slice(7))),
  );
  const prover = new NearbyProver(await loadSat(), aig);
  expect([prover.equal(forward, backward, 40), prover.equal(forward, short, 40), prover.equal(forward, 0, 40)]).toEqual(
    [true, false, false],
  );
});
