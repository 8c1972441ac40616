import { range, sum } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { addAndClauses } from '../engines/sat.js';
import { Aig, isInverted, type Literal, nodeOf, TRUE } from '../logic/aig.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { designToNetwork } from '../logic/convert.js';
import { type Design, logicOf } from '../logic/design.js';
import { liftSide } from './lift.js';
import { pairPorts, reorderPorts } from './ports.js';

type Side = Design | CellNetlist;

function combinational(side: Side): Design {
  const lifted = liftSide(side);
  if ('imbalance' in lifted || lifted.design.registers.length > 0) {
    throw new InputError('only designs without registers, and balanced arrays of them, can be exported');
  }
  return lifted.design;
}

/** A formula that is satisfiable exactly if the designs differ. Variables 1, 2, ... are the inputs of the first. */
export function miterDimacs(firstSide: Side, secondSide: Side): string {
  const first = combinational(firstSide);
  const second = combinational(secondSide);
  const aig = new Aig(first.inputs.length);
  const copy = (design: Design): Literal[] => aig.copyFrom(design.aig, aig.inputs(), logicOf(design).roots);
  const left = copy(first);
  const right = copy(reorderPorts(second, pairPorts(first, second)));
  const differs = aig.orAll(left.map((literal, output) => aig.xor(literal, right[output])));
  // The constant node takes the last variable.
  const encode = (literal: Literal): number => (nodeOf(literal) || aig.nodeCount) * (isInverted(literal) ? -1 : 1);
  const clauses: string[] = [];
  const addClause = (literals: readonly number[]): void => {
    clauses.push(`${literals.join(' ')} 0`);
  };
  addClause([encode(TRUE)]);
  addClause([encode(differs)]);
  const used = aig.cone([differs]);
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    if (used[node]) addAndClauses({ addClause }, node, encode(aig.fanin(node, 0)), encode(aig.fanin(node, 1)));
  }
  return `p cnf ${aig.nodeCount} ${clauses.length}\n${clauses.join('\n')}\n`;
}

interface Term {
  weight: number;
  variable: number;
}

/** Linear constraints on variables that count from 1, in the OPB format. */
class PseudoBooleanProblem {
  private readonly constraints: string[] = [];

  constructor(private variables: number) {}

  atLeast(terms: readonly Term[], bound: number): void {
    const merged = new Map<number, number>();
    for (const { weight, variable } of terms) merged.set(variable, (merged.get(variable) ?? 0) + weight);
    const written = [...merged].map(([variable, weight]) => `${weight < 0 ? '' : '+'}${weight} x${variable}`);
    this.constraints.push(`${written.join(' ')} >= ${bound} ;`);
  }

  /** A new variable that is 1 exactly if the terms reach the threshold. */
  addGate(terms: readonly Term[], threshold: number): number {
    this.variables++;
    const output = this.variables;
    const least = sum(terms.map(({ weight }) => Math.min(0, weight)));
    const most = sum(terms.map(({ weight }) => Math.max(0, weight)));
    const negated = terms.map(({ weight, variable }) => ({ weight: -weight, variable }));
    this.atLeast([...terms, { weight: -Math.max(0, threshold - least), variable: output }], Math.min(least, threshold));
    this.atLeast([...negated, { weight: Math.max(0, most - threshold + 1), variable: output }], 1 - threshold);
    return output;
  }

  /** Returns the variables of its outputs. */
  addDesign(design: Design, inputs: readonly number[]): number[] {
    const network = designToNetwork(design);
    const variables = [...inputs];
    for (const { fanins, weights, products = [], threshold } of network.gates) {
      const terms = weights.map((weight, place): Term => ({ weight, variable: variables[fanins[place]] }));
      for (const { inputs: places, weight } of products) {
        const factors = places.map((place) => ({ weight: 1, variable: variables[fanins[place]] }));
        terms.push({ weight, variable: this.addGate(factors, factors.length) });
      }
      variables.push(this.addGate(terms, threshold));
    }
    return network.outputs.map(({ signal }) => variables[signal]);
  }

  toString(): string {
    return `* #variable= ${this.variables} #constraint= ${this.constraints.length}\n${this.constraints.join('\n')}\n`;
  }
}

/**
 * The same as a pseudo-Boolean problem, with two inequalities for each gate however wide (Lee et al., 2016, Theorem 3).
 */
export function miterOpb(firstSide: Side, secondSide: Side): string {
  const first = combinational(firstSide);
  const second = combinational(secondSide);
  const pairing = pairPorts(first, second);
  const problem = new PseudoBooleanProblem(first.inputs.length);
  const firstInputs = range(first.inputs.length).map((input) => input + 1);
  // An input without a partner is read by no output, so any variable will do for it.
  const secondInputs = range(second.inputs.length).map((position) => Math.max(0, pairing.inputs.indexOf(position)) + 1);
  const left = problem.addDesign(first, firstInputs);
  const right = problem.addDesign(second, secondInputs);
  // For each output, one gate finds the first side above the second, and one finds it below.
  const differences = left.flatMap((output, index) =>
    [1, -1].map((sign): Term => {
      const terms = [
        { weight: sign, variable: output },
        { weight: -sign, variable: right[pairing.outputs[index]] },
      ];
      return { weight: 1, variable: problem.addGate(terms, 1) };
    }),
  );
  problem.atLeast(differences, 1);
  return problem.toString();
}
