import { Aig, FALSE, type Literal, translate } from './aig.js';
import { tableToAig } from './cover.js';
import { cachedByTable } from './table-cache.js';

/**
 * One function as a list of ANDs, without the hash table that makes even an empty `Aig` take kilobytes. Nodes are
 * numbered as there: the constant, the inputs, and then one for each AND.
 */
export interface AndCircuit {
  /** The two literals of each AND. */
  readonly steps: Int32Array;
  readonly root: Literal;
}

/** Keeps the ANDs that `build` makes. */
export function recordCircuit(inputCount: number, build: (aig: Aig, inputs: Literal[]) => Literal): AndCircuit {
  const aig = new Aig(inputCount);
  const root = build(aig, aig.inputs());
  return { steps: aig.fanins.slice(2 * (inputCount + 1), 2 * aig.nodeCount), root };
}

/** Few functions recur many times, so each is decomposed once, in one bounded cache for the whole program. */
export const tableCircuit = cachedByTable((table) =>
  recordCircuit(table.variables, (aig, inputs) => tableToAig(aig, table, inputs)),
);

/** Builds a circuit in a graph, on one literal for each of its inputs. */
export function addCircuit(aig: Aig, { steps, root }: AndCircuit, inputs: readonly Literal[]): Literal {
  const nodes = [FALSE, ...inputs];
  for (let step = 0; step < steps.length; step += 2) {
    nodes.push(aig.and(translate(nodes, steps[step]), translate(nodes, steps[step + 1])));
  }
  return translate(nodes, root);
}
