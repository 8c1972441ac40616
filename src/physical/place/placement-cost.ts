import type { SharedArray } from '../../engines/kernel.js';
import type { PhysicalProblem } from '../problem.js';
import type { Timing, TimingRoom } from '../timing.js';
import type { Blocks } from './blocks.js';
import { type DelayTable, STEPS_PER_TILE } from './delay-table.js';
import { signalsInOrder, terminalsOf, treeFactor } from './nets.js';
import type { PlaceKernel } from './place-kernel.js';

/** The most wire that one tile of the critical path is worth. A steeper penalty could not be annealed. */
const STEEPEST = 40;
/** The penalty grows no steeper past a path of this many periods. */
const LONGEST_PRICED = 1.3;
/** A link whose criticality stays under this, wherever it may move in a round, is left out of that round. */
const NEGLIGIBLE_CRITICALITY = 0.02;
const LEFT_OUT = -1;

/** How hard a round of annealing presses on the longest paths. */
export interface TimingPressure {
  /** The power of a path's share of the period. */
  exponent: number;
  /** What the penalties' slope amounts to over all links, in tile lengths of wire. */
  weight: number;
  /** How many tiles a link may be expected to grow in the round. */
  reach: number;
}

/**
 * The price of a placement: wire length, plus a penalty on each link that grows as a power of the longest path through
 * it. The penalty is not linearised, so a nanopipeline's one-link paths are priced exactly between timing analyses.
 * This class sets the prices, and the kernel applies them to each move.
 */
export class PlacementCost {
  readonly netCount: number;
  readonly terminalCount: number;
  private readonly delaysPs: Float64Array;
  private readonly room: TimingRoom;
  /** For each link: its wires' delay, and the rest of the longest path through it. Both are in steps. */
  private readonly steps: SharedArray<Uint16Array>;
  private readonly rests: SharedArray<Int32Array>;
  /** By the length of a path, in steps. */
  private penalties: SharedArray<Float32Array>;
  /** A link with phases to spare can be long and yet not critical, so penalties may start this many tiles late. */
  private readonly headStart: number;

  constructor(
    private readonly kernel: PlaceKernel,
    private readonly problem: PhysicalProblem,
    private readonly table: DelayTable,
    blocks: Blocks,
    /** The blocks in the order of their places. */
    order: Int32Array,
    /** If single cells move, the clusters that they start in. A net's tree joins tiles, not cells. */
    clusters = blocks,
  ) {
    const { timer } = problem;
    const { linkCount } = timer;
    const { start, items } = terminalsOf(problem, blocks);
    const inTiles = clusters === blocks ? start : terminalsOf(problem, clusters).start;
    const factors = new Float32Array(start.length - 1).map((_, net) =>
      start[net + 1] > start[net] ? treeFactor(inTiles[net + 1] - inTiles[net]) : 0,
    );
    this.terminalCount = items.length;
    this.netCount = factors.reduce((count, factor) => count + Number(factor > 0), 0);
    const inOrder = kernel.copyOf(signalsInOrder(blocks, order));
    kernel.calls.setNets(factors.length, inOrder, kernel.copyOf(start), kernel.copyOf(items), kernel.copyOf(factors));

    const sources = kernel.copyOf(timer.sources.map((source) => blocks.owners[source]));
    const sinks = kernel.copyOf(timer.sinks.map((sink) => blocks.owners[sink]));
    kernel.calls.setLinks(linkCount, sources, sinks, kernel.copyOf(table.origins), kernel.copyOf(table.steps));
    if (table.fedBack.length > 0) kernel.calls.setFeedback(kernel.copyOf(table.fedBack), table.slotBits);

    this.headStart = timer.phases ? Math.ceil(table.longest) : 0;
    this.delaysPs = new Float64Array(linkCount);
    this.room = timer.newRoom();
    this.steps = kernel.array(Uint16Array, linkCount);
    this.rests = kernel.array(Int32Array, linkCount);
    this.penalties = kernel.array(Float32Array, 0);
  }

  /** The estimated wire length. */
  measure(): number {
    return this.kernel.calls.wirelength(this.problem.choices?.tile.hasFeedback ?? false);
  }

  /** Times the placement as it stands, with each link on the fastest wires that could span it. */
  time(): Timing {
    const { delaysPs } = this;
    const { timer, delays } = this.problem;
    this.kernel.calls.writeSteps(this.steps.address);
    const steps = this.steps.view();
    const stepPs = this.table.tilePs / STEPS_PER_TILE;
    for (let link = 0; link < steps.length; link++) delaysPs[link] = delays.inputPs + stepPs * steps[link];
    return timer.analyse(delaysPs, this.room);
  }

  /** Times the placement, and sets the penalties by it. */
  retime({ exponent, weight, reach }: TimingPressure): void {
    const { headStart } = this;
    const { tilePs, leaving } = this.table;
    const timing = this.time();
    const floorPs = this.floorOf(timing);
    // From here on, times are in tiles of wire.
    const period = Math.max(1, (timing.periodPs - floorPs) / tilePs);
    const negligiblePath = period * NEGLIGIBLE_CRITICALITY ** (1 / exponent);
    const criticalities = this.tabulateCriticalities(period, exponent);
    const steps = this.steps.view();
    const rests = this.rests.view();
    let slope = 0;
    for (let link = 0; link < steps.length; link++) {
      const distance = steps[link] / STEPS_PER_TILE;
      const path = Math.max(distance - headStart, (timing.pathsPs[link] - floorPs) / tilePs);
      const pathSteps = Math.max(steps[link], Math.round((headStart + path) * STEPS_PER_TILE));
      slope += criticalities[pathSteps] * (distance + 1);
      const growth = reach + (distance === 0 ? leaving : 0);
      rests[link] = path + growth > negligiblePath ? pathSteps - steps[link] : LEFT_OUT;
    }
    this.tabulatePenalties(criticalities, Math.min(STEEPEST, weight / Math.max(1, slope)));
    this.kernel.calls.setPenalties(this.rests.address, this.penalties.address);
  }

  /** What every path pays wherever its cells stand. It would only blur which of them are critical. */
  private floorOf({ periodPs, pathsPs }: Timing): number {
    const { timer, netlist } = this.problem;
    let floorPs = periodPs - this.table.tilePs;
    for (let link = 0; link < timer.linkCount; link++) {
      const isFromCell = timer.sources[link] >= netlist.inputs.length;
      const hasOnePhase = (timer.phases?.spans[link] ?? 1) === 1;
      if (isFromCell && hasOnePhase) floorPs = Math.min(floorPs, pathsPs[link] - this.delaysPs[link]);
    }
    return Math.max(0, floorPs);
  }

  /** By the length of a path in steps, up to the longest that a move could make. */
  private tabulateCriticalities(period: number, exponent: number): Float32Array {
    const longestPath = this.headStart + period + this.table.longest + 2;
    const criticalities = new Float32Array(Math.ceil(longestPath * STEPS_PER_TILE));
    for (let step = 1; step < criticalities.length; step++) {
      const path = Math.max(0, step / STEPS_PER_TILE - this.headStart);
      criticalities[step] = Math.min(LONGEST_PRICED, path / period) ** exponent;
    }
    return criticalities;
  }

  /** `steepness` is the penalty's slope for a path as long as the period. */
  private tabulatePenalties(criticalities: Float32Array, steepness: number): void {
    if (this.penalties.view().length < criticalities.length) {
      this.penalties = this.kernel.array(Float32Array, 2 * criticalities.length);
    }
    const penalties = this.penalties.view();
    for (let step = 1; step < criticalities.length; step++) {
      penalties[step] = penalties[step - 1] + (steepness * criticalities[step]) / STEPS_PER_TILE;
    }
  }
}
