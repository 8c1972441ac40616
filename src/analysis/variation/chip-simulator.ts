import { FALSE, type Literal, translate, wordOf } from '../../logic/aig.js';
import { type CellNetlist, evaluationOrder, type Pipeline } from '../../logic/cell-netlist.js';
import { clockedNetlist } from '../../logic/clocked-netlist.js';
import { firstGate, type Netlist } from '../../logic/netlist.js';
import { type AndCircuit, tableCircuit } from '../../logic/table-circuit.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { resultCycle, vectorInCycle } from '../../verify/subject.js';

/** New functions, by cell. */
export type AlteredCells = ReadonlyMap<number, TruthTable>;

/**
 * Gives what `runSubject` gives, for many altered copies of one array. Building a graph for each would take longer than
 * running it, so the gates' ANDs are only laid end to end. Nodes are numbered as in a graph.
 */
export class ChipSimulator {
  private readonly clocked: Netlist;
  private readonly pipeline: Pipeline;
  private readonly circuits: AndCircuit[];
  private readonly gateOfCell: Int32Array;

  constructor(netlist: CellNetlist) {
    this.clocked = clockedNetlist(netlist).netlist;
    this.pipeline = netlist.pipeline;
    this.circuits = this.clocked.gates.map(({ table }) => tableCircuit(table));
    this.gateOfCell = new Int32Array(netlist.cells.length);
    // The first gates are the cells, in this order.
    evaluationOrder(netlist).forEach((cell, gate) => (this.gateOfCell[cell] = gate));
  }

  /** The outputs for each of the design's cycles, 32 runs at once. */
  run(altered: AlteredCells, vectors: readonly Int32Array[]): Int32Array[] {
    const { clocked, pipeline } = this;
    const circuits = [...this.circuits];
    altered.forEach((table, cell) => (circuits[this.gateOfCell[cell]] = tableCircuit(table)));
    const { steps, literals } = joinCircuits(clocked, circuits);
    const outputs = new Int32Array(clocked.outputs.map(({ signal }) => literals[signal]));
    const nexts = new Int32Array(clocked.registers.map(({ next }) => literals[next]));
    const state = new Int32Array(clocked.registers.map(({ initial }) => (initial ? -1 : 0)));
    const firstAnd = 1 + firstGate(clocked);
    const values = new Int32Array(firstAnd + steps.length / 2);
    const results: Int32Array[] = [];
    for (let cycle = 0; results.length < vectors.length; cycle++) {
      values.set(vectorInCycle(vectors, pipeline, cycle), 1);
      values.set(state, 1 + clocked.inputs.length);
      simulateSteps(steps, values, firstAnd);
      readWords(values, nexts, state);
      if (cycle !== resultCycle(pipeline, results.length)) continue;
      results.push(readWords(values, outputs, new Int32Array(outputs.length)));
    }
    return results;
  }
}

/** The two literals of each AND, and the literal of each signal. */
function joinCircuits(netlist: Netlist, circuits: readonly AndCircuit[]): { steps: Int32Array; literals: Literal[] } {
  const literals: Literal[] = [];
  const steps: Literal[] = [];
  let nodeCount = 1;
  for (let signal = 0; signal < firstGate(netlist); signal++) literals.push(2 * nodeCount++);
  for (let gate = 0; gate < circuits.length; gate++) {
    const { steps: own, root } = circuits[gate];
    const nodes = [FALSE];
    for (const fanin of netlist.gates[gate].fanins) nodes.push(literals[fanin]);
    for (let step = 0; step < own.length; step += 2) {
      steps.push(translate(nodes, own[step]), translate(nodes, own[step + 1]));
      nodes.push(2 * nodeCount++);
    }
    literals.push(translate(nodes, root));
  }
  return { steps: new Int32Array(steps), literals };
}

function simulateSteps(steps: Int32Array, values: Int32Array, firstAnd: number): void {
  for (let step = 0, node = firstAnd; step < steps.length; step += 2, node++) {
    values[node] = wordOf(values, steps[step]) & wordOf(values, steps[step + 1]);
  }
}

function readWords(values: Int32Array, literals: Int32Array, words: Int32Array): Int32Array {
  for (let index = 0; index < literals.length; index++) words[index] = wordOf(values, literals[index]);
  return words;
}
