import type { CellFigures } from '../cells/family.js';
import { type CellNetlist, evaluationOrder } from '../logic/cell-netlist.js';

export type CellTiming = Pick<CellFigures, 'delayPs' | 'setupPs' | 'clockToOutputPs'>;

/**
 * Static timing over the links of a netlist. A link joins a signal to one reader: first every cell's fan-ins in turn,
 * then the outputs. Blocks are numbered like signals, with the outputs after the cells. Pads take no time.
 */
export class Timer {
  readonly linkCount: number;
  /** The links into block `b` are those from `linkStart[b]` up to `linkStart[b + 1]`. */
  readonly linkStart: Int32Array;
  readonly sources: Int32Array;
  readonly sinks: Int32Array;
  /** The length of the longest path through each link, as of the last `analyse`. */
  readonly pathsPs: Float64Array;
  periodPs = 0;
  /** When each signal is ready. */
  readonly arrivalsPs: Float64Array;
  /** From each block's inputs to the end of the longest path onward. */
  private readonly remainingPs: Float64Array;
  private readonly combinational: Int32Array;
  private readonly throughPs: Float64Array;

  constructor(
    readonly netlist: CellNetlist,
    timings: readonly CellTiming[],
  ) {
    const { inputs, cells, outputs } = netlist;
    const readers = [
      ...inputs.map((): number[] => []),
      ...cells.map(({ fanins }) => fanins),
      ...outputs.map(({ signal }) => [signal]),
    ];
    this.linkStart = new Int32Array(readers.length + 1);
    readers.forEach((fanins, block) => (this.linkStart[block + 1] = this.linkStart[block] + fanins.length));
    this.sources = Int32Array.from(readers.flat());
    this.sinks = Int32Array.from(readers.flatMap((fanins, block) => fanins.map(() => block)));
    this.linkCount = this.sources.length;
    this.pathsPs = new Float64Array(this.linkCount);
    this.arrivalsPs = new Float64Array(readers.length);
    this.remainingPs = new Float64Array(readers.length);
    this.throughPs = new Float64Array(readers.length);
    this.combinational = Int32Array.from(
      evaluationOrder(netlist).filter((cell) => !cells[cell].registered),
      (cell) => inputs.length + cell,
    );
    cells.forEach(({ registered }, cell) => {
      const { delayPs, setupPs, clockToOutputPs } = timings[cell];
      if (!registered) this.throughPs[inputs.length + cell] = delayPs;
      else {
        [this.arrivalsPs[inputs.length + cell], this.remainingPs[inputs.length + cell]] = [
          clockToOutputPs,
          delayPs + setupPs,
        ];
      }
    });
  }

  /** Times the netlist with the given delay on each link, and returns the clock period. */
  analyse(delaysPs: Float64Array): number {
    const { linkStart, sources, sinks, arrivalsPs, remainingPs, throughPs, combinational, pathsPs } = this;
    for (const block of combinational) {
      let latest = 0;
      for (let link = linkStart[block]; link < linkStart[block + 1]; link++) {
        latest = Math.max(latest, arrivalsPs[sources[link]] + delaysPs[link]);
      }
      arrivalsPs[block] = latest + throughPs[block];
    }
    const onward = new Float64Array(arrivalsPs.length);
    for (const block of combinational) remainingPs[block] = 0;
    for (let link = 0; link < this.linkCount; link++) {
      onward[sources[link]] = Math.max(onward[sources[link]], delaysPs[link] + remainingPs[sinks[link]]);
    }
    for (let position = combinational.length - 1; position >= 0; position--) {
      const block = combinational[position];
      remainingPs[block] = onward[block] + throughPs[block];
      for (let link = linkStart[block]; link < linkStart[block + 1]; link++) {
        onward[sources[link]] = Math.max(onward[sources[link]], delaysPs[link] + remainingPs[block]);
      }
    }
    let period = 0;
    for (let link = 0; link < this.linkCount; link++) {
      pathsPs[link] = arrivalsPs[sources[link]] + delaysPs[link] + remainingPs[sinks[link]];
      period = Math.max(period, pathsPs[link]);
    }
    return (this.periodPs = period);
  }

  /** The links of a longest path, in order, as of the last `analyse`. */
  criticalPath(delaysPs: Float64Array): number[] {
    const passesThrough = new Set(this.combinational);
    const worst = (first: number, end: number, score: (link: number) => number): number => {
      let best = -1;
      for (let link = first; link < end; link++) if (best < 0 || score(link) > score(best)) best = link;
      return best;
    };
    const path: number[] = [];
    let link = worst(0, this.linkCount, (candidate) =>
      passesThrough.has(this.sinks[candidate]) ? -Infinity : this.pathsPs[candidate],
    );
    while (link >= 0) {
      path.push(link);
      const block = this.sources[link];
      link = passesThrough.has(block)
        ? worst(
            this.linkStart[block],
            this.linkStart[block + 1],
            (candidate) => this.arrivalsPs[this.sources[candidate]] + delaysPs[candidate],
          )
        : -1;
    }
    return path.reverse();
  }
}
