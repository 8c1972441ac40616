import type { Target } from '../../cells/target.js';
import type { Placement } from '../../fabric/encode.js';
import type { Grid, Point } from '../../fabric/grid.js';
import { maximum, range } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { isBuffer } from '../../logic/netlist.js';
import { LinkEstimate, type Place, placesOf } from '../link-estimate.js';
import { seatPlacement } from './cell-moves.js';
import { place, type PlaceOptions, type PlaceResult, reheatCells } from './placer.js';
import { isTiled, physicalProblem, type PhysicalProblem, type TiledProblem } from '../problem.js';

export interface Placed {
  problem: PhysicalProblem;
  placement: PlaceResult;
}

/** For each twin's signal, that of the buffer it copies. */
type Originals = Map<number, number>;

/** The twins are added over this many rounds, with an anneal after each. */
const ROUNDS = 3;
/** The most buffers that may be added, as a share of the cells. */
const MOST_TWINS = 0.02;
/** A link counts as long from this share of the longest. */
const LONG = 0.8;

/**
 * Shortens the longest links of a nanopipeline. A buffer whose readers lie far apart gets a twin in a spare slot, every
 * reader takes the nearer copy, and the placement is annealed again from where it stands. Twins stay only if the period
 * falls.
 */
export function placeRepeaters(start: Placed, target: Target, options: PlaceOptions): Placed {
  const { grid } = start.placement;
  const slotCount = start.problem.choices?.tile.slots.length ?? 1;
  const most = Math.min(grid.tileCount * slotCount, Math.ceil((1 + MOST_TWINS) * start.problem.netlist.cells.length));
  let originals: Originals = new Map();
  let best = start;
  let current = start;
  for (let round = 0; round < ROUNDS; round++) {
    const room = Math.ceil((most - current.problem.netlist.cells.length) / (ROUNDS - round));
    const rewiring = new Rewiring(current, originals);
    rewiring.takeNearestCopies();
    rewiring.addTwins(room);
    originals = rewiring.originals;

    const next = placedAgain(rewiring, current.placement, target, {
      ...options,
      seed: (options.seed ?? 1) + round + 1,
    });
    if (!next) break;
    current = next;
    const { problem, placement } = next;
    const leastGainPs = problem.delays.wirePs / 2;
    if (placement.estimatedPeriodPs < best.placement.estimatedPeriodPs - leastGainPs) best = current;
  }
  return best;
}

/** Nothing if the tiles cannot hold the cells as they are now wired. */
function placedAgain(
  rewiring: Rewiring,
  before: PlaceResult,
  target: Target,
  options: PlaceOptions,
): Placed | undefined {
  const { grid } = before;
  const netlist = rewiring.netlist();
  const problem = physicalProblem(netlist, target);
  if (!isTiled(problem)) {
    const start = { ...before, tiles: withRoomAt(grid, before.tiles, rewiring.twinPoints()) };
    return { problem, placement: place(problem, grid, { ...options, start }) };
  }
  const start = withTwinsSeated(problem, before, rewiring.twinPoints());
  if (!start) return undefined;
  const placement = reheatCells(physicalProblem(netlist, target, 1, start.slots) as TiledProblem, grid, start, options);
  return { problem: physicalProblem(netlist, target, 1, placement.slots), placement };
}

/** Each twin takes a slot in the nearest tile in use that has room for it. */
function withTwinsSeated(problem: TiledProblem, before: PlaceResult, points: readonly Point[]): Placement | undefined {
  const { grid } = before;
  const seating = seatPlacement(problem, grid, before);
  const used = [...new Set(before.tiles)];
  const isSeated = points.every((goal, twin) => {
    const distance = (tile: number): number => distanceBetween(grid.tilePoint(tile), goal);
    const nearestFirst = used.toSorted((first, second) => distance(first) - distance(second));
    return nearestFirst.some((tile) => seating.join(before.tiles.length + twin, tile));
  });
  if (!isSeated || !used.every((tile) => seating.holds(tile))) return undefined;
  const seats = Int32Array.from(problem.netlist.cells, (_, cell) => seating.seatOf(cell));
  const { slotCount } = seating;
  return {
    ...before,
    tiles: seats.map((seat) => Math.floor(seat / slotCount)),
    slots: seats.map((seat) => seat % slotCount),
  };
}

function distanceBetween(first: Point, second: Point): number {
  return Math.abs(first.x - second.x) + Math.abs(first.y - second.y);
}

/** One round's changes to which copy of a buffer each link reads. */
class Rewiring {
  readonly originals: Originals;
  /** Of each block. */
  private readonly points: Place[];
  /** The signal that each link now reads. */
  private readonly sources: number[];
  private readonly linksFrom: number[][];
  private readonly estimate: LinkEstimate;
  private readonly twins: { of: number; at: Point }[] = [];

  constructor(
    private readonly placed: Placed,
    originals: Originals,
  ) {
    const { grid } = placed.placement;
    this.originals = new Map(originals);
    this.estimate = new LinkEstimate(placed.problem, grid);
    this.points = placesOf(grid, placed.placement);
    this.sources = [...placed.problem.timer.sources];
    this.linksFrom = this.points.map((): number[] => []);
    for (const [link, source] of this.sources.entries()) this.linksFrom[source].push(link);
  }

  /** Moves each link to the nearest copy of the buffer that it reads. */
  takeNearestCopies(): void {
    const { sources, linksFrom, originals, points } = this;
    const copies = new Map<number, number[]>();
    for (const [twin, original] of originals) copies.set(original, [...(copies.get(original) ?? [original]), twin]);
    for (const [link, from] of sources.entries()) {
      // A copy keeps its last reader, so that no cell is left idle.
      if (linksFrom[from].length <= 1) continue;
      let nearest = from;
      for (const copy of copies.get(originals.get(from) ?? from) ?? []) {
        if (this.wiresPsFrom(points[copy], link) < this.wiresPsFrom(points[nearest], link)) nearest = copy;
      }
      if (nearest === from) continue;
      linksFrom[from].splice(linksFrom[from].indexOf(link), 1);
      linksFrom[nearest].push(link);
      sources[link] = nearest;
    }
  }

  /** Gives up to `room` buffers on long links a twin, halfway between the buffer's own source and the far reader. */
  addTwins(room: number): void {
    const { sources, linksFrom, originals, twins } = this;
    const { inputs, cells, taps } = this.placed.problem.netlist;
    // The prover cuts the array at the cells that hold the design's registers, so those stay single.
    const single = new Set(taps.map(({ signal }) => signal));
    for (const link of this.longLinks()) {
      if (twins.length >= room) return;
      const source = sources[link];
      const cell = source >= inputs.length ? cells.at(source - inputs.length) : undefined;
      if (!cell || !isBuffer(cell) || single.has(source)) continue;
      const at = tileBetween(this.placed.placement.grid, this.points[cell.fanins[0]], this.sinkOf(link));
      const moved = linksFrom[source].filter((other) => this.wiresPsFrom(at, other) < this.lengthOf(other));
      if (!moved.includes(link) || moved.length === linksFrom[source].length) continue;
      const twin = inputs.length + cells.length + twins.length;
      twins.push({ of: source, at });
      single.add(source);
      originals.set(twin, originals.get(source) ?? source);
      for (const other of moved) sources[other] = twin;
    }
  }

  netlist(): CellNetlist {
    const { netlist, timer } = this.placed.problem;
    const inputCount = netlist.inputs.length;
    const faninsOf = (block: number): number[] =>
      this.sources.slice(timer.linkStart[block], timer.linkStart[block + 1]);
    const cells = netlist.cells.map((cell, index) => ({ ...cell, fanins: faninsOf(inputCount + index) }));
    const twins = this.twins.map(({ of }) => ({ ...cells[of - inputCount], name: undefined }));
    const outputs = netlist.outputs.map(({ name }, index) => ({
      name,
      signal: faninsOf(inputCount + cells.length + index)[0],
    }));
    return { ...netlist, outputs, cells: [...cells, ...twins] };
  }

  twinPoints(): Point[] {
    return this.twins.map(({ at }) => at);
  }

  /** Longest first. */
  private longLinks(): number[] {
    const lengths = range(this.sources.length).map((link) => this.lengthOf(link));
    const shortestLong = LONG * maximum(lengths);
    return range(lengths.length)
      .filter((link) => lengths[link] >= shortestLong)
      .sort((one, other) => lengths[other] - lengths[one]);
  }

  private sinkOf(link: number): Place {
    return this.points[this.placed.problem.timer.sinks[link]];
  }

  private wiresPsFrom(from: Place, link: number): number {
    const to = this.sinkOf(link);
    return this.estimate.linkPs(link, from, to) - this.placed.problem.delays.inputPs;
  }

  private lengthOf(link: number): number {
    return this.wiresPsFrom(this.points[this.sources[link]], link);
  }
}

function tileBetween({ width, height }: Grid, first: Point, second: Point): Point {
  return {
    x: Math.max(1, Math.min(width, Math.floor((first.x + second.x) / 2))),
    y: Math.max(1, Math.min(height, Math.floor((first.y + second.y) / 2))),
  };
}

/** Adds cells at the given points, each time moving the cells between there and the nearest spare tile along by one. */
function withRoomAt(grid: Grid, tiles: Int32Array, points: readonly Point[]): Int32Array {
  const occupants = new Int32Array(grid.tileCount).fill(-1);
  for (const [cell, tile] of tiles.entries()) occupants[tile] = cell;
  const spare = range(grid.tileCount)
    .filter((tile) => occupants[tile] < 0)
    .map((tile) => grid.tilePoint(tile));
  points.forEach((goal, index) => {
    const distance = (point: Point): number => distanceBetween(point, goal);
    const nearest = spare.reduce((best, point, other) => (distance(point) < distance(spare[best]) ? other : best), 0);
    let { x, y } = spare[nearest];
    spare.splice(nearest, 1);
    while (x !== goal.x || y !== goal.y) {
      const hole = grid.tileAt(x, y);
      if (Math.abs(x - goal.x) > Math.abs(y - goal.y)) x += Math.sign(goal.x - x);
      else y += Math.sign(goal.y - y);
      occupants[hole] = occupants[grid.tileAt(x, y)];
    }
    occupants[grid.tileAt(x, y)] = tiles.length + index;
  });
  const result = new Int32Array(tiles.length + points.length);
  for (const [tile, cell] of occupants.entries()) if (cell >= 0) result[cell] = tile;
  return result;
}
