import type { SatEngine } from '../../engines/sat.js';
import { FALSE, invertIf, type Literal, TRUE } from '../../logic/aig.js';
import { maximum, sum } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import { AigSolver } from '../../verify/aig-solver.js';
import { excitedPath, settleSignals, type Settling } from './floating-mode.js';
import { LimitReached, SettlingLogic } from './settling-logic.js';
import { INPUT_BIASES } from '../../verify/candidate-classes.js';
import { TICKS_PER_UNIT, type TimedNetwork } from './timed-network.js';

/** What is simulated before SAT is asked: this many vectors, or fewer on a network with many wires. */
const MOST_VECTORS = 2000;
const MOST_SIMULATED_WIRES = 1e7;
/** The share of those vectors that are random. Each of the rest flips up to this many inputs of the slowest so far. */
const RANDOM_SHARE = 0.25;
const MOST_FLIPS = 3;
/** The narrowest band of delay that is ruled out at once, after the first. */
const LEAST_BAND_TICKS = TICKS_PER_UNIT / 4;
const STAGE = 'true paths';

export interface PathSearchOptions extends StageControl {
  paths: number;
  /** The budget of each SAT call. */
  conflicts: number;
  /** How many vectors to simulate before SAT is asked. By default, as many as the size of the network allows. */
  vectors?: number;
}

export interface ExcitedPath {
  /** Its place among the network's ends. */
  end: number;
  signals: number[];
  delayTicks: number;
  /** The simulation that excites it. */
  settling: Settling;
}

export interface PathSearchResult {
  /** Longest first. */
  paths: ExcitedPath[];
  /** No true path that is missing from `paths` is longer. */
  ceilingTicks: number;
  /** Why the search stopped short, if it did. */
  limit?: string;
}

/** The last signals of a path, each settling just when the path needs it to. */
interface Suffix {
  signal: number;
  ticks: number;
  /** Whether the next gate reads the signal with a negative weight. */
  inverted?: boolean;
  /** What the signals after this one ask of the vector, and a simulation that may meet it. */
  condition: Literal;
  settling?: Settling;
  rest?: Suffix;
}

/** The longest true paths in floating mode. SAT only proposes vectors: every path is taken from a simulation. */
export function longestTruePaths(
  network: TimedNetwork,
  engine: SatEngine,
  options: PathSearchOptions,
): PathSearchResult {
  return new TruePathSearch(network, engine, options).run();
}

class TruePathSearch {
  private readonly logic: SettlingLogic;
  private readonly solver: AigSolver;
  private readonly paths: ExcitedPath[] = [];
  private readonly seen = new Set<string>();
  private ceilingTicks: number;

  constructor(
    private readonly network: TimedNetwork,
    engine: SatEngine,
    private readonly options: PathSearchOptions,
  ) {
    this.logic = new SettlingLogic(network);
    this.solver = new AigSolver(engine, this.logic.aig);
    this.ceilingTicks = maximum(
      network.ends.map((end) => network.latestTicks[end]),
      -Infinity,
    );
  }

  run(): PathSearchResult {
    let limit: string | undefined;
    try {
      this.simulateRandomly();
      this.descend();
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      limit = error.message;
    } finally {
      this.solver.dispose();
    }
    return { paths: this.paths, ceilingTicks: this.ceilingTicks, limit };
  }

  /** The delay that a path must beat to be listed. */
  private get barTicks(): number {
    return this.paths.at(this.options.paths - 1)?.delayTicks ?? -1;
  }

  private get done(): boolean {
    return this.barTicks >= this.ceilingTicks;
  }

  /** Random vectors, and then changes to the slowest, since long paths are rarely excited by chance. */
  private simulateRandomly(): void {
    const { sourceCount, gates, ends } = this.network;
    const wires = sourceCount + sum(gates.map(({ fanins }) => fanins.length));
    const count =
      this.options.vectors ?? Math.min(MOST_VECTORS, 2 ** sourceCount, Math.ceil(MOST_SIMULATED_WIRES / wires));
    const random = new Random(1);
    let slowest = { vector: new Uint8Array(sourceCount), ticks: -Infinity };
    for (let round = 0; round < count && !this.done; round++) {
      checkpoint(this.options, 'simulating', round / count);
      const vector = slowest.vector.slice();
      if (round < RANDOM_SHARE * count) {
        for (let source = 0; source < sourceCount; source++) {
          vector[source] = Number(random.fraction() < INPUT_BIASES[round % INPUT_BIASES.length]);
        }
      } else {
        const flips = 1 + random.below(MOST_FLIPS);
        for (let flip = 0; flip < flips; flip++) vector[random.below(sourceCount)] ^= 1;
      }
      const settling = this.simulate(vector);
      const ticks = maximum(ends.map((end) => settling.ticks[end]));
      if (ticks >= slowest.ticks) slowest = { vector, ticks };
    }
  }

  /**
   * Lowers the ceiling by ruling out whole bands of delay. They start narrow, since only gates with little slack then
   * need timed logic.
   */
  private descend(): void {
    const {
      logic,
      network: { ends },
    } = this;
    let bandTicks = 1;
    while (!this.done) {
      const floorTicks = this.paths.find(({ delayTicks }) => delayTicks <= this.ceilingTicks)?.delayTicks ?? -1;
      let fromTicks = this.ceilingTicks;
      if (floorTicks === this.ceilingTicks) this.listPathsAtCeiling();
      else {
        fromTicks = Math.max(floorTicks + 1, this.ceilingTicks - bandTicks + 1);
        const within = logic.aig.orAll(ends.map((end) => logic.settlesWithin(end, fromTicks, this.ceilingTicks)));
        const endsInBand = ({ ticks }: Settling): boolean =>
          ends.some((end) => ticks[end] >= fromTicks && ticks[end] <= this.ceilingTicks);
        if (this.excite(within, endsInBand)) continue;
        bandTicks = Math.max(LEAST_BAND_TICKS, 2 * Math.min(bandTicks, this.ceilingTicks - fromTicks + 1));
      }
      if (!this.done) {
        this.ceilingTicks = maximum(
          ends.map((end) => logic.lastChance(end, fromTicks - 1)),
          -Infinity,
        );
      }
    }
  }

  /**
   * Grows suffixes towards the sources. One that some vector excites always ends in a true path, so no branch is
   * followed in vain.
   */
  private listPathsAtCeiling(): void {
    const {
      logic,
      network: { sourceCount, gates, ends },
    } = this;
    for (const [end, last] of ends.entries()) {
      const pending: Suffix[] = [{ signal: last, ticks: this.ceilingTicks, condition: TRUE }];
      for (let suffix = pending.pop(); suffix && !this.done; suffix = pending.pop()) {
        const { signal, ticks, inverted, rest } = suffix;
        const steps: Suffix[] = [];
        for (let step: Suffix | undefined = suffix; step; step = step.rest) steps.push(step);
        const excites = (settling: Settling): boolean =>
          steps.every(
            (step) =>
              settling.ticks[step.signal] === step.ticks &&
              (!step.rest || (settling.values[step.signal] !== settling.values[step.rest.signal]) === step.inverted),
          );
        const pulls = rest ? invertIf(logic.aig.xor(logic.finals[signal], logic.finals[rest.signal]), !inverted) : TRUE;
        const condition = logic.aig.andAll([logic.settlesWithin(signal, ticks, ticks), pulls, suffix.condition]);
        const settling =
          suffix.settling && excites(suffix.settling) ? suffix.settling : this.excite(condition, excites);
        if (!settling) continue;
        if (signal < sourceCount) {
          this.record(
            end,
            steps.map((step) => step.signal),
            settling,
          );
        } else {
          const { fanins, weights, delayTicks } = gates[signal - sourceCount];
          for (const [place, fanin] of fanins.entries()) {
            pending.push({
              signal: fanin,
              ticks: ticks - delayTicks,
              inverted: weights[place] < 0,
              condition,
              settling,
              rest: suffix,
            });
          }
        }
      }
    }
  }

  /** The simulation of a vector that meets the condition, if there is one. */
  private excite(condition: Literal, holds: (settling: Settling) => boolean): Settling | undefined {
    if (condition === FALSE) return undefined;
    checkpoint(
      this.options,
      STAGE,
      this.paths.filter(({ delayTicks }) => delayTicks >= this.ceilingTicks).length / this.options.paths,
    );
    const answer = this.solver.solve([condition], this.options.conflicts);
    if (answer === 'unknown') {
      throw new LimitReached(`a SAT call reached its limit of ${this.options.conflicts} conflicts`);
    }
    if (answer === 'unsatisfiable') return undefined;
    const vector = new Uint8Array(this.network.sourceCount);
    for (const [source, value] of this.solver.assignment()) vector[source] = Number(value);
    const settling = this.simulate(vector);
    if (!holds(settling)) throw new Error('a vector found by SAT failed its replay in floating mode');
    return settling;
  }

  private simulate(vector: Uint8Array): Settling {
    const settling = settleSignals(this.network, vector);
    this.network.ends.forEach((signal, end) => {
      if (settling.ticks[signal] > this.barTicks) {
        this.record(end, excitedPath(this.network, settling, signal), settling);
      }
    });
    return settling;
  }

  private record(end: number, signals: number[], settling: Settling): void {
    const key = `${end} ${signals.join()}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    const delayTicks = settling.ticks[this.network.ends[end]];
    const place = this.paths.findIndex((path) => path.delayTicks < delayTicks);
    this.paths.splice(place < 0 ? this.paths.length : place, 0, { end, signals, delayTicks, settling });
    if (this.paths.length > this.options.paths) this.paths.pop();
  }
}
