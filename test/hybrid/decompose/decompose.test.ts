import { describe, expect, test } from 'vitest';
import { loadGlpk, type ProgramSolver } from '../../../src/engines/integer-program.js';
import { cubeProblem, decomposeByProgram } from '../../../src/hybrid/decompose/program.js';
import { computes, Decomposer, type Decomposition } from '../../../src/hybrid/decompose/decompose.js';
import { countBits, range, sum } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { TruthTable } from '../../../src/logic/truth-table.js';
import { majorityFunctions } from '../../../src/threshold/majority.js';

const glpk = await loadGlpk();
const library = [...majorityFunctions(9).values()];
const always = (variables: number): TruthTable => TruthTable.constant(variables, 1);
const [a, b, c, d] = range(4).map((variable) => TruthTable.variable(4, variable));
const fires = ({ weights, threshold, feeders }: Decomposition, row: number): number =>
  Number(sum(feeders.map((feeder, input) => feeder.get(row) * weights[input])) >= threshold);
const shown = ({ weights, threshold, feeders }: Decomposition): string =>
  `${feeders
    .map((feeder, input) => `${weights[input]}*${feeder.toString()}`)
    .sort()
    .join(' + ')} >= ${threshold}`;

describe('decomposition', () => {
  const decomposer = new Decomposer(glpk, 40);
  const listed = (table: TruthTable, care = always(table.variables)): string[] =>
    decomposer.decompose(table, care).map(shown);

  test('finds the cases of Kulkarni (2015)', () => {
    expect(listed(a.and(b).or(c.and(d)))).toContain(
      shown({ weights: [2, 1, 1], threshold: 2, feeders: [a.and(b), c, d] }),
    );
    const table = a.or(b).and(c.or(d)).or(c.and(d));
    const majority = shown({ weights: [1, 1, 1], threshold: 2, feeders: [a.or(b), c, d] });
    expect(listed(table)).toContain(majority);
    expect(
      shown(decomposeByProgram(cubeProblem(table, table.not()), { weights: [1, 1, 1], threshold: 2 }, glpk)!),
    ).toBe(majority);
  });

  test("uses don't-cares", () => {
    const table = a.and(b).not().and(c.or(d)).or(c.and(d));
    // The paper's OR gate needs ab as the don't-care set; the set as printed leaves an AND.
    expect(listed(table, a.and(b).not())[0]).toBe(shown({ weights: [1, 1], threshold: 1, feeders: [c, d] }));
    expect(listed(table, a.and(b))[0]).toBe(shown({ weights: [1, 1], threshold: 2, feeders: [c, d] }));
  });

  test('splits binate functions, and not literals', () => {
    for (const table of [a.xor(b), a.xor(b).xor(c), a.and(b).or(c.andNot(a))])
      expect(listed(table).length).toBeGreaterThan(1);
    expect(
      decomposer
        .decompose(a.xor(b), always(4))
        .some(({ weights, threshold }) => `${weights.join()};${threshold}` === '2,1,1;3'),
    ).toBe(true);
    expect(
      decomposeByProgram(cubeProblem(a.xor(b), a.xor(b).not()), { weights: [2, 1, 1], threshold: 3 }, glpk)?.literals,
    ).toBe(4);
    expect([a.not(), always(4)].flatMap((table) => listed(table))).toEqual([]);
  });

  test('knows PNAND functions under any order and phases', () => {
    const random = new Random(1);
    const plain = new Decomposer(glpk, 0);
    for (const { weights, threshold } of library.filter((gate, index) => gate.weights.length > 1 && index % 8 === 0)) {
      const count = weights.length;
      const feeders = random
        .shuffle(range(count))
        .map((variable) => TruthTable.variable(count, variable).flip(random.below(1 << count)));
      const table = TruthTable.fromRows(count, (row) => fires({ weights, threshold, feeders }, row));
      expect(plain.decompose(table, always(count)).map(shown)).toContain(shown({ weights, threshold, feeders }));
    }
  });

  test("the program's optimum is that of brute force on three variables", () => {
    const costs = new Map<number, number>();
    for (let set = 2; set < 256; set += 2) {
      const cubes = range(8).filter((cube) => (set >> cube) & 1);
      const rows = sum(range(8).map((row) => (cubes.some((cube) => (cube & row) === cube) ? 1 << row : 0)));
      costs.set(rows, Math.min(costs.get(rows) ?? Infinity, sum(cubes.map(countBits))));
    }
    for (const gate of [
      { weights: [1, 1], threshold: 1 },
      { weights: [1, 1], threshold: 2 },
      { weights: [1, 1, 1], threshold: 2 },
      { weights: [2, 1, 1], threshold: 3 },
    ]) {
      const best = new Map<number, number>();
      for (const choice of gate.weights.reduce<number[][]>(
        (starts) => starts.flatMap((start) => [...costs.keys()].map((rows) => [...start, rows])),
        [[]],
      )) {
        const rows = sum(
          range(8).map((row) =>
            sum(choice.map((feeder, input) => ((feeder >> row) & 1) * gate.weights[input])) >= gate.threshold
              ? 1 << row
              : 0,
          ),
        );
        best.set(rows, Math.min(best.get(rows) ?? Infinity, sum(choice.map((feeder) => costs.get(feeder)!))));
      }
      for (const [rows, cost] of best) {
        const table = TruthTable.fromRows(3, (row) => (rows >> row) & 1);
        const found = decomposeByProgram(cubeProblem(table, table.not()), gate, glpk)!;
        expect([found.literals, range(8).map((row) => fires(found, row))]).toEqual([
          cost,
          range(8).map((row) => table.get(row)),
        ]);
      }
    }
  });

  test('is right on random functions, within its count of programs', () => {
    const random = new Random(2);
    let programs = 0;
    let total = 0;
    const counted: ProgramSolver = (program, seconds) => (programs++, glpk(program, seconds));
    const limited = new Decomposer(counted, 25);
    const gates = new Set(library.map(({ weights, threshold }) => `${weights.join()};${threshold}`));
    for (let trial = 0; trial < 160; trial++) {
      const count = 2 + (trial % 8);
      const parts = range(count + random.below(3)).map((index) =>
        TruthTable.variable(count, index % count).flip(random.below(1 << count)),
      );
      const table = random
        .shuffle(parts)
        .reduce(
          (whole, part) =>
            [whole.and(part), whole.or(part), whole.or(part), whole.and(part), whole.xor(part)][random.below(5)],
        );
      const cared = range(1 << count).map(() => trial % 3 || random.below(4));
      const care = TruthTable.fromRows(count, (row) => cared[row]);
      const found = limited.decompose(table, care);
      total += found.length;
      expect(found.length).toBeLessThanOrEqual(12);
      expect(
        found.filter(
          (one) =>
            !gates.has(`${one.weights.join()};${one.threshold}`) ||
            range(1 << count).some((row) => care.get(row) && fires(one, row) !== table.get(row)),
        ),
      ).toEqual([]);
    }
    expect(programs).toBe(25);
    expect(total).toBeGreaterThan(300);
  });

  test('the check catches a wrong threshold, on care rows only', () => {
    const wrong = { weights: [1, 1], threshold: 1, feeders: [a, b] };
    expect([computes(wrong, a.and(b), always(4)), computes(wrong, a.and(b), a.xor(b).not())]).toEqual([false, true]);
  });
});
