import { maximum, range, sum } from '../base/arrays.js';
import type { Architecture } from '../device/architecture.js';
import type { Hardware } from '../device/hardware.js';
import { supplyFactors } from '../device/supply.js';
import type { CellNetlist } from '../logic/cell-netlist.js';

/** What timing must know of a clock with several phases. */
export interface PhaseClock {
  /** Whether each phase may have its own length. */
  isUnequal: boolean;
  /** Between the networks of two phases. */
  skewPs: number;
  /** For which a cell's pins must stay after its clock edge. */
  holdPs: number;
}

export function phaseClockOf({ clocking }: Architecture, { process, supplyV }: Hardware): PhaseClock {
  const { delay } = supplyFactors(process, process.supply.nominalV, supplyV);
  return {
    isUnequal: clocking?.unequalPhases ?? false,
    skewPs: delay * process.clock.phaseSkewPs.value,
    holdPs: delay * process.clock.holdPs.value,
  };
}

/**
 * The time that each link of an array with several phases has. Its source holds its value, so a link may take every
 * phase from the one after its source's up to its reader's. Blocks are numbered as in the timer.
 */
export class PhaseTiming {
  /** For each link, how many phases it has. */
  readonly spans: Int32Array;
  /** For each link, the first of them. */
  private readonly firsts: Int32Array;
  private readonly phases: number;
  /** The links by rising span. */
  private readonly order: number[];

  constructor(
    { inputs, cells, pipeline, phases = 1 }: CellNetlist,
    sources: Int32Array,
    sinks: Int32Array,
    private readonly clock: PhaseClock,
  ) {
    this.phases = phases;
    const phaseOf = (block: number): number => {
      // Inputs change as the last phase ends, and outputs are read as the cycle of the latency ends.
      if (block < inputs.length) return phases - 1;
      return cells[block - inputs.length]?.phase ?? pipeline.latency % phases;
    };
    this.firsts = sources.map((source) => (phaseOf(source) + 1) % phases);
    this.spans = sinks.map((sink, link) => ((phaseOf(sink) - this.firsts[link] + phases) % phases) + 1);
    this.order = range(sources.length).sort((first, second) => this.spans[first] - this.spans[second]);
  }

  /**
   * The shortest phases for paths of the given lengths, one through each link, and what each path then has to spare.
   * No phase is shorter than `leastPs`.
   */
  fit(pathsPs: Float64Array, leastPs: number): { lengthsPs: number[]; slacksPs: Float64Array } {
    const needsPs = pathsPs.map((pathPs, link) => pathPs + this.skewOf(link));
    const lengthsPs = this.clock.isUnequal
      ? this.unequalLengths(needsPs, leastPs)
      : this.equalLengths(needsPs, leastPs);
    const edgesPs = edgesOf(lengthsPs);
    const slacksPs = needsPs.map((needPs, link) => this.allowedPs(link, edgesPs) - needPs);
    return { lengthsPs, slacksPs };
  }

  /** By how much a link's next value comes later than its reader needs. `fastestPs` counts from its source's edge. */
  holdSlackPs(link: number, fastestPs: number, edgesPs: readonly number[]): number {
    const untilChangePs = edgesPs[this.phases] - this.allowedPs(link, edgesPs);
    return untilChangePs + fastestPs - this.skewOf(link) - this.clock.holdPs;
  }

  /** From the edge of a link's source to that of its reader. */
  allowedPs(link: number, edgesPs: readonly number[]): number {
    return edgesPs[this.firsts[link] + this.spans[link]] - edgesPs[this.firsts[link]];
  }

  /** A link that spans all the phases begins and ends on one network. */
  private skewOf(link: number): number {
    return this.spans[link] < this.phases ? this.clock.skewPs : 0;
  }

  private equalLengths(needsPs: Float64Array, leastPs: number): number[] {
    const sharesPs = needsPs.map((needPs, link) => needPs / this.spans[link]);
    return new Array<number>(this.phases).fill(maximum(sharesPs, leastPs));
  }

  /** A phase lasts as long as its own slowest link. What a longer link still lacks is shared among its phases. */
  private unequalLengths(needsPs: Float64Array, leastPs: number): number[] {
    const lengthsPs = new Array<number>(this.phases).fill(leastPs);
    let edgesPs = edgesOf(lengthsPs);
    for (const link of this.order) {
      const lackPs = needsPs[link] - this.allowedPs(link, edgesPs);
      if (lackPs <= 0) continue;
      const span = this.spans[link];
      for (const step of range(span)) lengthsPs[(this.firsts[link] + step) % this.phases] += lackPs / span;
      edgesPs = edgesOf(lengthsPs);
    }
    // Equal phases are one way to choose them, and now and then a better one.
    const equalPs = this.equalLengths(needsPs, leastPs);
    return sum(equalPs) < sum(lengthsPs) ? equalPs : lengthsPs;
  }
}

/** When each phase starts, over two rounds, so that a span may wrap. */
export function edgesOf(lengthsPs: readonly number[]): number[] {
  const edgesPs = [0];
  for (const lengthPs of [...lengthsPs, ...lengthsPs]) edgesPs.push(edgesPs[edgesPs.length - 1] + lengthPs);
  return edgesPs;
}
