import { Aig, type Literal } from '../logic/aig.js';
import { range, sum } from '../base/arrays.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import { type Design, logicOf } from '../logic/design.js';
import { InputError } from '../base/errors.js';
import type { ThresholdGate } from '../logic/threshold-network.js';
import { designToNetwork } from '../logic/convert.js';
import { liftArray } from './lift.js';
import { pairPorts, reorderPorts } from './subject.js';

type Side = Design | CellNetlist;

function combinational(side: Side): Design {
  const lifted = 'cells' in side ? liftArray(side) : { design: side };
  if ('imbalance' in lifted || lifted.design.registers.length > 0) {
    throw new InputError('only designs without registers, and balanced arrays of them, can be exported');
  }
  return lifted.design;
}

/** A formula that is satisfiable exactly if the designs differ. Variables 1, 2, ... are the inputs of the first. */
export function miterDimacs(...given: [Side, Side]): string {
  const [first, second] = given.map(combinational);
  const sides = [first, reorderPorts(second, pairPorts(first, second))];
  const aig = new Aig(first.inputs.length);
  const [left, right] = sides.map((design) => aig.copyFrom(design.aig, aig.inputs(), logicOf(design).roots));
  const differs = aig.orAll(left.map((literal, output) => aig.xor(literal, right[output])));
  // The constant node takes the last variable.
  const encode = (literal: Literal): number => (literal >> 1 || aig.nodeCount) * (literal & 1 ? -1 : 1);
  const clauses = [`${encode(1)} 0`, `${encode(differs)} 0`];
  const used = aig.cone([differs]);
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    const low = encode(aig.fanins[2 * node]);
    const high = encode(aig.fanins[2 * node + 1]);
    if (used[node]) clauses.push(`${-node} ${low} 0`, `${-node} ${high} 0`, `${node} ${-low} ${-high} 0`);
  }
  return `p cnf ${aig.nodeCount} ${clauses.length}\n${clauses.join('\n')}\n`;
}

/**
 * The same as a pseudo-Boolean problem, with two inequalities for each gate however wide (Lee et al., 2016, Theorem 3).
 */
export function miterOpb(...given: [Side, Side]): string {
  const [first, second] = given.map(combinational);
  const pairing = pairPorts(first, second);
  const constraints: string[] = [];
  let variables = first.inputs.length;
  const atLeast = (terms: [weight: number, variable: number][], bound: number): void => {
    const merged = new Map<number, number>();
    for (const [weight, variable] of terms) merged.set(variable, (merged.get(variable) ?? 0) + weight);
    constraints.push(
      `${[...merged].map(([variable, weight]) => `${weight < 0 ? '' : '+'}${weight + 0} x${variable}`).join(' ')} >= ${bound + 0} ;`,
    );
  };
  const gate = (terms: [number, number][], threshold: number): number => {
    const output = ++variables;
    const [least, most] = [Math.min, Math.max].map((pick) => sum(terms.map(([weight]) => pick(0, weight))));
    atLeast([...terms, [-Math.max(0, threshold - least), output]], Math.min(least, threshold));
    atLeast(
      [
        ...terms.map(([weight, variable]): [number, number] => [-weight, variable]),
        [Math.max(0, most - threshold + 1), output],
      ],
      1 - threshold,
    );
    return output;
  };
  const build = (design: Design, inputs: number[]): number[] => {
    const network = designToNetwork(design);
    const signals = [...inputs];
    const termsOf = ({ fanins, weights, products = [] }: ThresholdGate): [number, number][] => [
      ...weights.map((weight, place): [number, number] => [weight, signals[fanins[place]]]),
      ...products.map(({ inputs: places, weight }): [number, number] => [
        weight,
        gate(
          places.map((place) => [1, signals[fanins[place]]]),
          places.length,
        ),
      ]),
    ];
    for (const each of network.gates) signals.push(gate(termsOf(each), each.threshold));
    return network.outputs.map(({ signal }) => signals[signal]);
  };
  const left = build(
    first,
    range(variables).map((input) => input + 1),
  );
  const right = build(
    second,
    range(first.inputs.length).map((position) => pairing.inputs.indexOf(position) + 1),
  );
  const differences = left.flatMap((output, index) =>
    [1, -1].map((sign): [number, number] => [
      1,
      gate(
        [
          [sign, output],
          [-sign, right[pairing.outputs[index]]],
        ],
        1,
      ),
    ]),
  );
  atLeast(differences, 1);
  return `* #variable= ${variables} #constraint= ${constraints.length}\n${constraints.join('\n')}\n`;
}
