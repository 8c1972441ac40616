import { Aig } from '../../src/logic/aig.js';
import { range } from '../../src/base/arrays.js';
import { type Design, Simulator } from '../../src/logic/design.js';
import { Random } from '../../src/base/random.js';
import { parseBlif } from '../../src/formats/netlists/blif-reader.js';

export const blif = (text: string) => parseBlif(text, 'test.blif').design;

export type Kind = 'combinational' | 'pipeline' | 'looped';

/**
 * Random logic with the awkward cases mixed in: constants, feed-throughs, register chains, and registers with and
 * without initial values.
 */
export function randomDesign(seed: number, kind: Kind, size = 30): Design {
  const random = new Random(seed);
  const inputCount = 1 + random.below(7);
  const registerCount = kind === 'combinational' ? 0 : 1 + random.below(6);
  const aig = new Aig(inputCount + registerCount);
  const pool = aig.inputs().slice(0, kind === 'looped' ? undefined : inputCount);
  const pick = () =>
    (random.below(40) === 0 ? 0 : pool[Math.max(random.below(pool.length), random.below(pool.length))]) ^
    random.below(2);
  const grow = (count: number) =>
    range(count).forEach(() =>
      pool.push(
        random.below(3) === 0
          ? aig.xor(pick(), pick())
          : random.below(3) === 0
            ? aig.mux(pick(), pick(), pick())
            : aig.and(pick(), pick()),
      ),
    );
  const registers = range(registerCount).map((index) => {
    grow(random.below(3) * random.below(1 + Math.ceil(size / registerCount)));
    const next = pick();
    pool.push(aig.input(inputCount + index));
    return { name: `r${index}`, next, initial: ([0, 1, undefined] as const)[random.below(3)] };
  });
  grow(registerCount > 0 ? size >> 2 : size);
  return {
    name: `random${seed}`,
    aig,
    inputs: range(inputCount).map((index) => `i${index}`),
    outputs: range(1 + random.below(5)).map((index) => ({ name: `o${index}`, literal: pick() })),
    registers,
  };
}

/** Each output of a combinational design as a string of its values, row 0 first. */
export function truthRows(design: Design) {
  const rows = range(2 ** design.inputs.length).map((row) =>
    new Simulator(design).step(design.inputs.map((_, input) => (row >> input) & 1)),
  );
  return design.outputs.map((_, output) => rows.map((values) => values[output] & 1).join(''));
}

/** The outputs in each cycle, for inputs given as strings of bits. */
export function trace(design: Design, vectors: string[]) {
  const simulator = new Simulator(design);
  return vectors.map((vector) => Array.from(simulator.step([...vector].map(Number)), (word) => word & 1).join(''));
}

export const C17 = `INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nINPUT(e)\nOUTPUT(x)\nOUTPUT(y)
p = NAND(a, c)\nq = NAND(c, d)\nr = NAND(b, q)\ns = NAND(q, e)\nx = NAND(p, r)\ny = NAND(r, s)\n`;

/** An array multiplier, too wide to prove by trying every input once it has some twenty. */
export function multiplier(bits: number): Design {
  const aig = new Aig(2 * bits);
  const product = range(2 * bits).map(() => 0);
  for (let row = 0; row < bits; row++) {
    let carry = 0;
    for (let column = 0; column < bits; column++) {
      const term = aig.and(aig.input(row), aig.input(bits + column));
      const before = product[row + column];
      product[row + column] = aig.xor(aig.xor(term, before), carry);
      carry = aig.mux(aig.xor(term, before), term, carry);
    }
    product[row + bits] = carry;
  }
  return {
    name: 'multiplier',
    aig,
    inputs: range(2 * bits).map((index) => `i${index}`),
    outputs: product.map((literal, index) => ({ name: `p${index}`, literal })),
    registers: [],
  };
}
