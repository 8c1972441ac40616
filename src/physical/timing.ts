import { maximum, sum } from '../base/arrays.js';
import type { CellFigures } from '../cells/family.js';
import { type CellNetlist, evaluationOrder } from '../logic/cell-netlist.js';
import { type PhaseClock, PhaseTiming } from './phase-timing.js';

export type CellTiming = Pick<CellFigures, 'delayPs' | 'setupPs' | 'clockToOutputPs'>;

/** A netlist as timed with one set of delays. */
export interface Timing {
  periodPs: number;
  /** The length of the longest path through each link. With several phases, it is the period less the link's slack. */
  pathsPs: Float64Array;
  /** When each signal is ready. */
  arrivalsPs: Float64Array;
  /** With several phases, the length of each. The period is their mean. */
  phaseLengthsPs?: number[];
}

/** For each block. */
interface BlockTimes {
  /** The delay of an unregistered cell. */
  throughPs: Float64Array;
  /** For a registered cell: from the clock to its output, and from its inputs into its register. */
  launchPs: Float64Array;
  capturePs: Float64Array;
}

/**
 * The arrays that an analysis writes. A stage that times again and again keeps one set, since V8 goes through its whole
 * heap for every 64 MB of new ones.
 */
export type TimingRoom = Record<'pathsPs' | 'arrivalsPs' | 'remainingPs' | 'fromOutputPs', Float64Array>;

/**
 * Static timing over the links of a netlist. A link joins a signal to one reader: first every cell's fan-ins in turn,
 * then the outputs. Blocks are numbered like signals, with the outputs after the cells. Pads take no time.
 * A timer keeps nothing from one analysis to the next, so stages may share it.
 */
export class Timer {
  readonly linkCount: number;
  /** The links into block `b` are those from `linkStart[b]` up to `linkStart[b + 1]`. */
  readonly linkStart: Int32Array;
  readonly sources: Int32Array;
  readonly sinks: Int32Array;
  /** Present if the clock has several phases. */
  readonly phases?: PhaseTiming;
  /** The unregistered cells, each after those that it reads. */
  private readonly combinational: Int32Array;
  private readonly firstCell: number;
  private readonly times: BlockTimes;

  constructor(netlist: CellNetlist, timings: readonly CellTiming[], clock?: PhaseClock) {
    const { inputs, cells, outputs } = netlist;
    const readers = [
      ...inputs.map((): number[] => []),
      ...cells.map(({ fanins }) => fanins),
      ...outputs.map(({ signal }) => [signal]),
    ];
    this.linkStart = new Int32Array(readers.length + 1);
    readers.forEach((fanins, block) => (this.linkStart[block + 1] = this.linkStart[block] + fanins.length));
    this.linkCount = this.linkStart[readers.length];
    this.sources = new Int32Array(this.linkCount);
    this.sinks = new Int32Array(this.linkCount);
    readers.forEach((fanins, block) => {
      for (let index = 0, link = this.linkStart[block]; index < fanins.length; index++, link++) {
        this.sources[link] = fanins[index];
        this.sinks[link] = block;
      }
    });
    this.firstCell = inputs.length;
    const zeros = (): Float64Array => new Float64Array(readers.length);
    this.times = { throughPs: zeros(), launchPs: zeros(), capturePs: zeros() };
    this.combinational = Int32Array.from(
      evaluationOrder(netlist).filter((cell) => !cells[cell].registered),
      (cell) => inputs.length + cell,
    );
    cells.forEach(({ registered }, cell) => {
      const { delayPs, setupPs, clockToOutputPs } = timings[cell];
      const block = inputs.length + cell;
      if (registered) {
        this.times.launchPs[block] = clockToOutputPs;
        this.times.capturePs[block] = delayPs + setupPs;
      } else {
        this.times.throughPs[block] = delayPs;
      }
    });
    if (netlist.phases && clock) this.phases = new PhaseTiming(netlist, this.sources, this.sinks, clock);
  }

  newRoom(): TimingRoom {
    const forBlocks = (): Float64Array => new Float64Array(this.linkStart.length - 1);
    const pathsPs = new Float64Array(this.linkCount);
    return { pathsPs, arrivalsPs: forBlocks(), remainingPs: forBlocks(), fromOutputPs: forBlocks() };
  }

  /**
   * Times the netlist with the given delay on each link. `cellFactors` slows each cell down. The result holds until its
   * room is used again.
   */
  analyse(delaysPs: Float64Array, room = this.newRoom(), cellFactors?: Float64Array): Timing {
    const { sources, sinks, linkCount } = this;
    const times = cellFactors ? this.slowedBy(cellFactors) : this.times;
    const { pathsPs, arrivalsPs, remainingPs } = room;
    this.findArrivals(delaysPs, times, room);
    this.findRemainders(delaysPs, times, room);
    let periodPs = 0;
    for (let link = 0; link < linkCount; link++) {
      pathsPs[link] = arrivalsPs[sources[link]] + delaysPs[link] + remainingPs[sinks[link]];
      periodPs = Math.max(periodPs, pathsPs[link]);
    }
    if (!this.phases) return { periodPs, pathsPs, arrivalsPs };
    // No phase is shorter than a cell takes to give its output.
    const { lengthsPs, slacksPs } = this.phases.fit(pathsPs, maximum(times.launchPs));
    const meanPs = sum(lengthsPs) / lengthsPs.length;
    return {
      periodPs: meanPs,
      pathsPs: slacksPs.map((slackPs) => meanPs - slackPs),
      arrivalsPs,
      phaseLengthsPs: lengthsPs,
    };
  }

  /** The links of a longest path, in order. */
  criticalPath({ pathsPs, arrivalsPs }: Timing, delaysPs: Float64Array): number[] {
    const { linkStart, sources, sinks } = this;
    const passesThrough = new Set(this.combinational);
    const endingPs = (link: number): number => (passesThrough.has(sinks[link]) ? -Infinity : pathsPs[link]);
    const arrivingPs = (link: number): number => arrivalsPs[sources[link]] + delaysPs[link];
    const path: number[] = [];
    let link = latestLink(0, this.linkCount, endingPs);
    while (link >= 0) {
      path.push(link);
      const block = sources[link];
      link = passesThrough.has(block) ? latestLink(linkStart[block], linkStart[block + 1], arrivingPs) : -1;
    }
    return path.reverse();
  }

  private slowedBy(cellFactors: Float64Array): BlockTimes {
    const { times, firstCell } = this;
    const slowed = (timesPs: Float64Array): Float64Array => {
      const slowedPs = timesPs.slice();
      for (let cell = 0; cell < cellFactors.length; cell++) slowedPs[firstCell + cell] *= cellFactors[cell];
      return slowedPs;
    };
    return { throughPs: slowed(times.throughPs), launchPs: slowed(times.launchPs), capturePs: slowed(times.capturePs) };
  }

  private findArrivals(delaysPs: Float64Array, { launchPs, throughPs }: BlockTimes, { arrivalsPs }: TimingRoom): void {
    const { linkStart, sources } = this;
    arrivalsPs.set(launchPs);
    for (const block of this.combinational) {
      let latestPs = 0;
      for (let link = linkStart[block]; link < linkStart[block + 1]; link++) {
        latestPs = Math.max(latestPs, arrivalsPs[sources[link]] + delaysPs[link]);
      }
      arrivalsPs[block] = latestPs + throughPs[block];
    }
  }

  /** From each block's inputs to the end of the longest path onward. */
  private findRemainders(delaysPs: Float64Array, { capturePs, throughPs }: BlockTimes, room: TimingRoom): void {
    const { linkStart, sources, sinks, combinational } = this;
    const { remainingPs, fromOutputPs } = room;
    remainingPs.set(capturePs);
    fromOutputPs.fill(0);
    for (let link = 0; link < this.linkCount; link++) {
      fromOutputPs[sources[link]] = Math.max(fromOutputPs[sources[link]], delaysPs[link] + remainingPs[sinks[link]]);
    }
    for (let position = combinational.length - 1; position >= 0; position--) {
      const block = combinational[position];
      remainingPs[block] = fromOutputPs[block] + throughPs[block];
      for (let link = linkStart[block]; link < linkStart[block + 1]; link++) {
        fromOutputPs[sources[link]] = Math.max(fromOutputPs[sources[link]], delaysPs[link] + remainingPs[block]);
      }
    }
  }
}

/** Of the links from `first` up to `end`, the first with the greatest time; -1 if there is none. */
function latestLink(first: number, end: number, timeOf: (link: number) => number): number {
  let latest = -1;
  for (let link = first; link < end; link++) if (latest < 0 || timeOf(link) > timeOf(latest)) latest = link;
  return latest;
}
