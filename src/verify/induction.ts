import { range } from '../base/arrays.js';
import type { StageControl } from '../base/stage.js';
import type { SatEngine } from '../engines/sat.js';
import { Aig, type Literal, nodeOf } from '../logic/aig.js';
import { type Design, logicOf } from '../logic/design.js';
import { movedRegisterFormula, type RegisterFormula } from '../logic/moved-registers.js';
import { addCircuit, tableCircuit } from '../logic/table-circuit.js';
import { type LiteralPair, type ProofLimits, provePairs } from './combinational.js';
import { NO_WARMUP, type Warmup } from './warmup.js';

/** The SAT budget for one output, unless the user gives another. */
export const PROOF_CONFLICTS = 200_000;

/** Whether a design is proved equal to its source, as its array will be. */
export function followsByInduction(
  source: Design,
  design: Design,
  engine: SatEngine,
  { signal }: StageControl,
): boolean {
  return proveByInduction([source, design], NO_WARMUP, engine, { conflicts: PROOF_CONFLICTS, signal }) === 'proved';
}

/**
 * Proves two designs equal by induction, assuming that registers of one name are equal, and that a moved register of
 * the second holds what its name says of the first's.
 * `failed` means that this assumption does not carry the proof; the designs may be equal all the same.
 */
export function proveByInduction(
  designs: readonly [Design, Design],
  warmup: Warmup,
  engine: SatEngine,
  limits: ProofLimits,
): 'proved' | 'undecided' | 'failed' {
  const { classes, classCount } = registerClasses(designs);
  const inputCount = designs[0].inputs.length;
  const aig = new Aig(inputCount + classCount);
  const states = range(classCount).map((group) => aig.input(inputCount + group));
  const moved = movedClasses(designs, classes);
  for (const [group, claim] of moved) states[group] = claim(aig, (register) => states[classes[0][register]]);
  const roots = designs.map((design, side) => {
    const inputs = [
      ...range(inputCount).map((index) => aig.input(index)),
      ...classes[side].map((group) => states[group]),
    ];
    return aig.copyFrom(design.aig, inputs, logicOf(design).roots);
  });
  const outputCount = designs[0].outputs.length;
  const pairs = range(outputCount).map((output): LiteralPair => [roots[0][output], roots[1][output]]);
  const nexts = new Map<number, Literal>();
  const starts = [new Map<number, number>(), new Map<number, number>()];
  for (const [side, { registers }] of designs.entries()) {
    for (const [index, { initial = 0 }] of registers.entries()) {
      const group = classes[side][index];
      const next = roots[side][outputCount + index];
      if ((starts[side].get(group) ?? initial) !== initial) return 'failed';
      starts[side].set(group, initial);
      pairs.push([nexts.get(group) ?? next, next]);
      // The second side's logic is kept: it is the array's, if only one is, and has no false paths that optimisation
      // removed.
      nexts.set(group, next);
    }
  }
  for (const [group, claim] of moved) {
    if (claim(aig, (register) => designs[0].registers[register].initial ?? 0) !== starts[1].get(group)) return 'failed';
    pairs.push([claim(aig, (register) => roots[0][outputCount + register]), nexts.get(group) as Literal]);
  }
  const differing = range(classCount).filter(
    (group) => starts.every((side) => side.has(group)) && starts[0].get(group) !== starts[1].get(group),
  );
  if (differing.length > 0) {
    if (moved.size > 0) return 'failed';
    // The second side must behave as the first does from a state that it may start in, and forget that state in time.
    const isDiffering = new Set(differing);
    const mayDiffer = designs[0].registers.every(
      ({ name }, index) => !isDiffering.has(classes[0][index]) || warmup.registers.has(name),
    );
    const outputs = roots[1].slice(0, outputCount);
    if (!mayDiffer || !flushedInTime(aig, inputCount, nexts, outputs, differing, warmup.results)) return 'failed';
  }
  const { status } = provePairs(aig, pairs, engine, limits);
  if (status === 'undecided') return 'undecided';
  return status === 'equal' ? 'proved' : 'failed';
}

/** Builds what a moved register should hold, from a literal for each register of the first design. */
type Claim = (aig: Aig, literalOf: (register: number) => Literal) => Literal;

/** The classes that only the second design has, and for which a name gives a function of the first's registers. */
function movedClasses([first, second]: readonly Design[], classes: number[][]): Map<number, Claim> {
  const numbers = new Map(first.registers.map(({ name }, index) => [name, index]));
  const isKnown = (formula: RegisterFormula): boolean =>
    typeof formula === 'string' ? numbers.has(formula) : formula.operands.every(isKnown);
  const claimOf =
    (formula: RegisterFormula): Claim =>
    (aig, literalOf) => {
      if (typeof formula === 'string') return literalOf(numbers.get(formula) as number);
      const operands = formula.operands.map((operand) => claimOf(operand)(aig, literalOf));
      return addCircuit(aig, tableCircuit(formula.table), operands);
    };
  const shared = new Set(classes[0]);
  const claims = new Map<number, Claim>();
  for (const [index, { name }] of second.registers.entries()) {
    const formula = shared.has(classes[1][index]) ? undefined : movedRegisterFormula(name);
    if (formula && isKnown(formula)) claims.set(classes[1][index], claimOf(formula));
  }
  return claims;
}

/** Groups registers that share a name, and those of one design that share their next value and initial value. */
function registerClasses(designs: readonly Design[]): { classes: number[][]; classCount: number } {
  const parents: number[] = [];
  const find = (start: number): number => {
    let member = start;
    while (parents[member] !== member) {
      parents[member] = parents[parents[member]];
      member = parents[member];
    }
    return member;
  };
  const holders = new Map<string, number>();
  // Under a warm-up, two registers of the second design may start alike although their namesakes do not.
  const namesakeInitials = new Map(designs[0].registers.map(({ name, initial = 0 }) => [name, initial]));
  const members = designs.map(({ registers }, side) =>
    registers.map(({ name, next, initial = 0 }) => {
      const member = parents.length;
      parents.push(member);
      const logic = `logic ${next} ${initial} ${namesakeInitials.get(name) ?? initial}`;
      for (const key of side === 0 ? [`name ${name}`] : [`name ${name}`, logic]) {
        parents[find(member)] = find(holders.get(key) ?? member);
        holders.set(key, member);
      }
      return member;
    }),
  );
  const numbers = new Map([...new Set(members.flat().map(find))].map((root, index) => [root, index]));
  return {
    classes: members.map((side) => side.map((member) => numbers.get(find(member)) as number)),
    classCount: numbers.size,
  };
}

/** Whether registers that start differently can affect no output once the warm-up is over. */
function flushedInTime(
  aig: Aig,
  inputCount: number,
  nexts: Map<number, Literal>,
  outputs: Literal[],
  differing: number[],
  warmup: number,
): boolean {
  let tainted = differing;
  // Taint that outlives every register once must be going round a loop.
  for (let cycle = 0; cycle <= nexts.size + warmup; cycle++) {
    if (tainted.length === 0) return true;
    const marks = new Uint8Array(aig.nodeCount);
    for (const group of tainted) marks[1 + inputCount + group] = 1;
    for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
      marks[node] = marks[aig.faninNode(node, 0)] | marks[aig.faninNode(node, 1)];
    }
    if (cycle >= warmup && outputs.some((output) => marks[nodeOf(output)])) return false;
    tainted = [...nexts].filter(([, next]) => marks[nodeOf(next)]).map(([group]) => group);
  }
  return false;
}
