import { type Aig, invertIf, type Literal } from '../logic/aig.js';
import { Random } from '../base/random.js';

/** Inputs that are mostly 0 or mostly 1 wake wide ANDs and ORs that fair coins never do. */
export const INPUT_BIASES = [0.5, 0.5, 0.5, 0.5, 0.125, 0.875, 0.03, 0.97];

/** The first classes come from this many words of random inputs. */
const RANDOM_WORDS = 128;

/** Nodes that no pattern so far tells apart, up to inversion. Each points to the earliest node of its class. */
export class CandidateClasses {
  readonly leaders: Int32Array;
  /** Each node's word when all inputs are 0. */
  private readonly phases: Int32Array;
  private readonly values: Int32Array;
  private readonly random = new Random(1);

  constructor(private readonly aig: Aig) {
    this.leaders = new Int32Array(aig.nodeCount);
    this.values = new Int32Array(aig.nodeCount);
    this.phases = new Int32Array(aig.nodeCount);
    aig.simulate(this.phases);
    for (let word = 0; word < RANDOM_WORDS; word++) {
      for (let input = 1; input <= aig.inputCount; input++) {
        this.values[input] = this.random.biasedWord(INPUT_BIASES[word % INPUT_BIASES.length]);
      }
      this.split(1);
    }
  }

  /** The literal that `node` is believed to equal. */
  twinOf(node: number): Literal {
    const leader = this.leaders[node];
    return invertIf(2 * leader, this.phases[node] !== this.phases[leader]);
  }

  /** Splits the classes by a counterexample and 31 of its neighbours. */
  learn(assignment: [number, boolean][], fromNode: number): void {
    const { values, random } = this;
    for (let input = 1; input <= this.aig.inputCount; input++) values[input] = random.word();
    for (const [input, value] of assignment) values[input + 1] = value ? -1 : 0;
    for (let bit = 1; bit < 32 && assignment.length > 0; bit++) {
      values[assignment[random.below(assignment.length)][0] + 1] ^= 1 << bit;
    }
    this.split(fromNode);
  }

  private split(fromNode: number): void {
    const { leaders, values, phases } = this;
    this.aig.simulate(values);
    const offshoots = new Map<number, Map<number, number>>();
    for (let node = fromNode; node < leaders.length; node++) {
      const leader = leaders[node];
      const word = values[node] ^ phases[node];
      if (word === (values[leader] ^ phases[leader])) continue;
      const byWord = offshoots.get(leader) ?? new Map<number, number>();
      if (byWord.size === 0) offshoots.set(leader, byWord);
      leaders[node] = byWord.get(word) ?? node;
      if (leaders[node] === node) byWord.set(word, node);
    }
  }
}
