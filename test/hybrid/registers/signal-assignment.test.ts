import { expect, test } from 'vitest';
import { registerData } from '../../../src/hybrid/registers/register-data.js';
import { oneApartCases, signalAssignments } from '../../../src/hybrid/registers/signal-assignment.js';
import { range, sum } from '../../../src/base/arrays.js';
import { majorityFunctions } from '../../../src/threshold/majority.js';

const gates = [...majorityFunctions(9).values()];

/** The one-apart cases from counting transistors, or nothing if some input ties or gives the wrong value. */
function casesByCounting(weights: number[], threshold: number, left: number[], right: number[]) {
  const cases = new Set<number>();
  for (let row = 0; row < 2 ** weights.length; row++) {
    let weight = 0;
    let onLeft = 0;
    let onRight = 0;
    for (let variable = 0; variable < weights.length; variable++) {
      if ((row >> variable) & 1) [weight, onLeft] = [weight + weights[variable], onLeft + left[variable]];
      else onRight += right[variable];
    }
    if (onLeft === onRight || onLeft > onRight !== weight >= threshold) return undefined;
    if (Math.abs(onLeft - onRight) === 1) cases.add(Math.max(onLeft, onRight));
  }
  return [...cases].sort();
}

function networks(variables: number, pins: number): number[][] {
  return variables === 0
    ? [[]]
    : range(pins + 1).flatMap((taken) => networks(variables - 1, pins - taken).map((rest) => [taken, ...rest]));
}

test('every assignment of all 72 gates computes its gate without a tie, quickest first', () => {
  const sizes = gates.map(({ weights, threshold }) => {
    const assignments = signalAssignments(weights, threshold);
    const { size } = assignments[0];
    const wrong = assignments.filter(
      ({ left, right, cases }) =>
        Math.max(sum(left), sum(right)) !== size ||
        casesByCounting(weights, threshold, left, right)?.join() !== cases.join() ||
        Math.max(...cases) > (size + 1) / 2,
    );
    expect(wrong).toEqual([]);
    const delays = assignments.map(({ cases }) =>
      Math.max(...cases.map((conducting) => registerData().pnands.get(size)?.caseDelays[conducting - 1] ?? 0)),
    );
    expect(delays).toEqual([...delays].sort());
    return size;
  });
  expect([1, 3, 5, 7, 9].map((size) => sizes.filter((other) => other === size).length)).toEqual([1, 3, 8, 18, 42]);
});

test('no wiring at all is smaller or has less contention, for the gates of up to three inputs', () => {
  for (const { weights, threshold } of gates.filter((gate) => gate.weights.length <= 3)) {
    const assignments = signalAssignments(weights, threshold);
    const choices = networks(weights.length, assignments[0].size);
    const working = choices
      .flatMap((left) =>
        choices.map((right) => ({ left, right, cases: casesByCounting(weights, threshold, left, right) })),
      )
      .filter(({ cases }) => cases);
    expect(Math.min(...working.map(({ left, right }) => Math.max(sum(left), sum(right))))).toBe(assignments[0].size);
    const contention = Math.min(...working.map(({ cases }) => Math.max(...cases!)));
    const best = working.filter(({ cases }) => Math.max(...cases!) === contention);
    expect(assignments.map(({ left, right }) => `${left}|${right}`).sort()).toEqual(
      best.map(({ left, right }) => `${left}|${right}`).sort(),
    );
  }
});

test('a + bc has the cases of Tables 3.2 and 3.3 of Kulkarni (2015), and the bad wiring is left out', () => {
  expect(oneApartCases([1, 2, 2], [3, 0, 0])).toEqual([1, 3, 4]);
  const assignments = signalAssignments([2, 1, 1], 2);
  expect(assignments[0]).toEqual({ size: 5, left: [3, 1, 1], right: [1, 1, 1], cases: [2, 3] });
  expect(assignments.map(({ left }) => left)).not.toContainEqual([1, 2, 2]);
  expect(signalAssignments([2, 1, 1], 2)).toBe(assignments);
});

test('a gate that fits no cell is refused', () => {
  expect(() => signalAssignments([1, 1, 1, 1, 1, 1], 6)).toThrow('no PNAND');
});
