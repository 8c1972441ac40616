import { Aig, FALSE, invert, type Literal, TRUE } from '../../logic/aig.js';
import { maximum } from '../../base/arrays.js';
import { gatesToAig, thresholdToAig } from '../../logic/threshold-network.js';
import type { TimedNetwork } from './timed-network.js';

/** Past either of these, the search stops with what it has. */
const MOST_NODES = 3e6;
const MOST_SPANS = 1e6;

/** The search has used up a budget. What it has found so far still holds. */
export class LimitReached extends Error {}

/**
 * A signal from one time until just before another, as functions of the vector: it has settled where its bounds agree.
 */
interface Span {
  fromTicks: number;
  untilTicks: number;
  low: Literal;
  high: Literal;
}

/** Timed characteristic functions, built on demand. Each is kept with the whole span of times that share it. */
export class SettlingLogic {
  readonly aig: Aig;
  /** The value that each signal settles to. */
  readonly finals: Literal[];
  /** For each signal, in order of time. */
  private readonly spans: Span[][];
  private spanCount = 0;

  constructor(private readonly network: TimedNetwork) {
    this.aig = new Aig(network.sourceCount);
    this.finals = gatesToAig(this.aig, network.gates);
    this.spans = this.finals.map((final, signal) => [
      { fromTicks: -Infinity, untilTicks: network.earliestTicks[signal], low: FALSE, high: TRUE },
      { fromTicks: network.latestTicks[signal], untilTicks: Infinity, low: final, high: final },
    ]);
  }

  /** True for the vectors that settle the signal at one of the two times or between them. */
  settlesWithin(signal: number, firstTicks: number, lastTicks: number): Literal {
    const before = this.spanAt(signal, firstTicks - 1);
    const after = this.spanAt(signal, lastTicks);
    const hasSettled = ({ low, high }: Span): Literal => this.aig.or(low, invert(high));
    return this.aig.and(invert(hasSettled(before)), hasSettled(after));
  }

  /** The last time, up to `ticks`, at which the structure lets the signal settle. */
  lastChance(signal: number, ticks: number): number {
    return this.spanAt(signal, ticks).fromTicks;
  }

  private spanAt(root: number, rootTicks: number): Span {
    const { sourceCount, gates, earliestTicks, latestTicks } = this.network;
    const pending = [{ signal: root, ticks: rootTicks }];
    while (pending.length > 0) {
      const { signal, ticks } = pending[pending.length - 1];
      if (this.known(signal, ticks)) {
        pending.pop();
        continue;
      }
      const gate = gates[signal - sourceCount];
      const inputs = gate.fanins.map((fanin) => this.known(fanin, ticks - gate.delayTicks));
      if (!inputs.every((input) => input !== undefined)) {
        for (const [place, fanin] of gate.fanins.entries()) {
          if (!inputs[place]) pending.push({ signal: fanin, ticks: ticks - gate.delayTicks });
        }
        continue;
      }
      this.spanCount++;
      if (this.aig.nodeCount > MOST_NODES || this.spanCount > MOST_SPANS) {
        throw new LimitReached('the timed logic grew too large');
      }
      const bound = (upper: boolean): Literal =>
        thresholdToAig(
          this.aig,
          gate,
          inputs.map(({ low, high }, place) => (gate.weights[place] > 0 === upper ? high : low)),
        );
      this.spans[signal].splice(this.placeOf(signal, ticks), 0, {
        fromTicks: maximum(
          inputs.map(({ fromTicks }) => fromTicks + gate.delayTicks),
          earliestTicks[signal],
        ),
        untilTicks: inputs.reduce(
          (least, { untilTicks }) => Math.min(least, untilTicks + gate.delayTicks),
          latestTicks[signal],
        ),
        low: bound(false),
        high: bound(true),
      });
    }
    return this.known(root, rootTicks) as Span;
  }

  private known(signal: number, ticks: number): Span | undefined {
    const span = this.spans[signal][this.placeOf(signal, ticks)];
    return span.fromTicks <= ticks ? span : undefined;
  }

  /** The first span that ends after the time. */
  private placeOf(signal: number, ticks: number): number {
    const spans = this.spans[signal];
    let from = 0;
    let to = spans.length - 1;
    while (from < to) {
      const middle = (from + to) >> 1;
      if (spans[middle].untilTicks <= ticks) from = middle + 1;
      else to = middle;
    }
    return from;
  }
}
