import { range } from '../../base/arrays.js';
import type { Gate, Netlist } from '../../logic/netlist.js';
import { IDENTITY, TruthTable } from '../../logic/truth-table.js';
import type { LevelFrame, LevelledNetlist } from '../levelled-netlist.js';
import { paysToWait, type Prices } from '../prices.js';
import { deadlineOf } from './area-flow.js';
import { type Candidates, EITHER, INVERTED, leafNeed, leafNode, literalLeaf, PLAIN } from './candidates.js';

/** A candidate and a level for each node. Only those that the roots need become gates. */
export interface Cover {
  choices: Int32Array;
  levels: Int32Array;
  depth: number;
  frame?: LevelFrame;
}

/** A signal that carries a node's value, plain or inverted. */
interface Source {
  signal: number;
  phase: number;
}

/** For each level at which a node is read, a bit for each phase that is needed there. */
type PhaseNeeds = Map<number, number>;
const ONLY_INVERTED = 1 << INVERTED;
const BOTH_PHASES = (1 << PLAIN) | (1 << INVERTED);

/** Makes the gates of a cover, numbered after the graph's inputs, with each signal in the phases that it is read in. */
class GateBuilder {
  readonly gates: Gate[] = [];
  readonly gateLevels: number[] = [];
  /** By node, and then by the level at which it is read. */
  private readonly sources = new Map<number, Map<number, Source[]>>();

  constructor(
    private readonly candidates: Candidates,
    private readonly cover: Cover,
    private readonly prices: Prices,
  ) {}

  /** Returns the signal of each root. */
  buildAll(): number[] {
    const { roots } = this.candidates.graph;
    const { levels, depth, frame } = this.cover;
    const byLevel = [...this.collectNeeds()].sort(
      ([first], [second]) => levels[first] - levels[second] || first - second,
    );
    for (const [node, needs] of byLevel) this.sources.set(node, this.buildNode(node, needs));
    const constantLevel = frame ? 1 : depth;
    const constants = range(2).map((value) =>
      roots.includes(value) ? this.addGate([], TruthTable.constant(0, value), PLAIN, constantLevel).signal : -1,
    );
    return roots.map((root, index) =>
      root < 2 ? constants[root] : this.sourceOf(literalLeaf(root), deadlineOf(this.cover, index)).signal,
    );
  }

  private isBuffered(node: number): boolean {
    return paysToWait(this.prices, node - 1);
  }

  /** Without buffers all readers take a node at its own level. */
  private readLevel(node: number, level: number): number {
    return this.isBuffered(node) ? level : this.cover.levels[node];
  }

  private collectNeeds(): Map<number, PhaseNeeds> {
    const { aig, roots } = this.candidates.graph;
    const { choices, levels } = this.cover;
    const needsByNode = new Map<number, PhaseNeeds>();
    const read = (leaf: number, wanted: number): void => {
      const node = leafNode(leaf);
      const level = this.readLevel(node, wanted);
      const phaseBit = leafNeed(leaf) === EITHER ? 0 : 1 << leafNeed(leaf);
      const needs = needsByNode.get(node) ?? new Map<number, number>();
      needs.set(level, (needs.get(level) ?? 0) | phaseBit);
      needsByNode.set(node, needs);
    };
    for (const [index, root] of roots.entries()) if (root > 1) read(literalLeaf(root), deadlineOf(this.cover, index));
    // A map visits the entries that are added while it is walked.
    for (const node of needsByNode.keys()) {
      if (!aig.isAnd(node)) continue;
      for (const leaf of this.candidates.leavesOf(choices[node])) read(leaf, levels[node] - 1);
    }
    return needsByNode;
  }

  /** Builds a node in the phase that is needed first, and the other phase wherever that is needed. */
  private buildNode(node: number, needs: PhaseNeeds): Map<number, Source[]> {
    const isGate = this.candidates.graph.aig.isAnd(node);
    const reads = [...needs].sort(([first], [second]) => first - second);
    const firstPhases = reads.find(([, phases]) => phases !== 0)?.[1];
    const firstPhase = firstPhases === ONLY_INVERTED ? INVERTED : PLAIN;
    let current = isGate ? this.buildGate(node, firstPhase) : { signal: node - 1, phase: PLAIN };
    const available = new Map<number, Source[]>();
    for (const [level, phases] of reads) {
      const otherPhase = current.phase ^ 1;
      if (!((phases >> otherPhase) & 1)) {
        available.set(level, [current]);
        continue;
      }
      const other =
        isGate && level === this.cover.levels[node]
          ? this.buildGate(node, otherPhase)
          : this.addGate([current.signal], IDENTITY.not(), otherPhase, Math.max(1, level));
      // Along a chain of buffers the inverter takes a buffer's place, and later readers go on from it.
      if (phases !== BOTH_PHASES && this.isBuffered(node)) current = other;
      available.set(level, [current, other]);
    }
    return available;
  }

  private buildGate(node: number, phase: number): Source {
    const candidate = this.cover.choices[node];
    const level = this.cover.levels[node];
    const inputs = Array.from(this.candidates.leavesOf(candidate), (leaf) => this.sourceOf(leaf, level - 1));
    const inverted = inputs.reduce((mask, input, variable) => mask | (input.phase << variable), 0);
    const table = this.candidates.tables[candidate].flip(inverted);
    const fanins = inputs.map(({ signal }) => signal);
    return this.addGate(fanins, phase === INVERTED ? table.not() : table, phase, level);
  }

  private addGate(fanins: number[], table: TruthTable, phase: number, level: number): Source {
    const signal = this.candidates.graph.aig.inputCount + this.gates.length;
    this.gates.push({ fanins, table });
    this.gateLevels.push(level);
    return { signal, phase };
  }

  private sourceOf(leaf: number, level: number): Source {
    const node = leafNode(leaf);
    const need = leafNeed(leaf);
    const available = this.sources.get(node)?.get(this.readLevel(node, level));
    return available?.find(({ phase }) => need === EITHER || need === phase) as Source;
  }
}

/** A cover as a netlist with the names and registers of `ports`. Registers that nothing reads are kept. */
export function coverNetlist(
  ports: Pick<Netlist, 'name' | 'inputs'> & {
    registers: Omit<Netlist['registers'][number], 'next'>[];
    outputs: { name: string }[];
  },
  candidates: Candidates,
  cover: Cover,
  prices: Prices,
): LevelledNetlist {
  const { name, inputs, outputs, registers } = ports;
  const builder = new GateBuilder(candidates, cover, prices);
  const roots = builder.buildAll();
  const { gates, gateLevels } = builder;
  const levels = new Int32Array(inputs.length + registers.length + gates.length);
  levels.set(cover.frame?.arrivals ?? []);
  levels.set(gateLevels, inputs.length + registers.length);
  const netlist = {
    name,
    inputs,
    gates,
    registers: registers.map((register, index) => ({ ...register, next: roots[outputs.length + index] })),
    outputs: outputs.map((output, index) => ({ name: output.name, signal: roots[index] })),
  };
  return { netlist, levels, depth: cover.depth, deadlines: cover.frame?.deadlines };
}
