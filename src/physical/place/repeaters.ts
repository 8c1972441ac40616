import type { Target } from '../../cells/target.js';
import type { Grid, Point } from '../../fabric/grid.js';
import { range } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { isBuffer } from '../../logic/netlist.js';
import { place, type PlaceOptions, type PlaceResult } from './placer.js';
import { physicalProblem, type PhysicalProblem, wiresBetween } from '../problem.js';

export interface Placed {
  problem: PhysicalProblem;
  placement: PlaceResult;
}

const ROUNDS = 3;
/** The most buffers that may be added, as a share of the cells. */
const MOST_TWINS = 0.02;
/** A link counts as long from this share of the longest. */
const LONG = 0.8;

/**
 * Shortens the longest links of a nanopipeline. A buffer whose readers lie far apart gets a twin on a spare tile, every
 * reader takes the nearer tap, and the placement is annealed again from where it stands. Twins stay only if the period
 * falls.
 */
export function placeRepeaters(start: Placed, target: Target, options: PlaceOptions): Placed {
  const { grid } = start.placement;
  const most = Math.min(grid.tileCount, Math.ceil((1 + MOST_TWINS) * start.problem.netlist.cells.length));
  /** For each twin's signal, that of the buffer it copies. */
  const originals = new Map<number, number>();
  let best = start;
  let current = start;
  for (let round = 0; round < ROUNDS; round++) {
    const { netlist, tiles } = retap(
      current,
      originals,
      Math.ceil((most - current.problem.netlist.cells.length) / (ROUNDS - round)),
    );
    const problem = physicalProblem(netlist, target);
    current = {
      problem,
      placement: place(problem, grid, {
        ...options,
        seed: (options.seed ?? 1) + round + 1,
        start: { ...current.placement, tiles },
      }),
    };
    if (current.placement.estimatedPeriodPs < best.placement.estimatedPeriodPs - problem.delays.wirePs / 2) {
      best = current;
    }
  }
  return best;
}

function retap(
  { problem, placement }: Placed,
  originals: Map<number, number>,
  room: number,
): { netlist: CellNetlist; tiles: Int32Array } {
  const { netlist, timer, outputSide } = problem;
  const { grid } = placement;
  const inputCount = netlist.inputs.length;
  const points = [
    [...placement.inputPads].map((pad) => grid.padPoint(pad)),
    [...placement.tiles].map((tile) => grid.tilePoint(tile)),
    [...placement.outputPads].map((pad) => grid.padPoint(pad)),
  ].flat();
  const wires = (from: Point, to: Point): number => wiresBetween(to.x - from.x, to.y - from.y, outputSide);
  const sources = [...timer.sources];
  const sinkOf = (link: number): Point => points[timer.sinks[link]];
  const lengthOf = (link: number): number => wires(points[sources[link]], sinkOf(link));
  const linksFrom = points.map((): number[] => []);
  sources.forEach((source, link) => linksFrom[source].push(link));

  const families = new Map<number, number[]>();
  for (const [twin, original] of originals) families.set(original, [...(families.get(original) ?? [original]), twin]);
  for (const link of range(sources.length)) {
    const from = sources[link];
    // A tap keeps its last reader, so that no cell is left idle.
    const nearest =
      linksFrom[from].length > 1
        ? families
            .get(originals.get(from) ?? from)
            ?.reduce(
              (one, other) => (wires(points[other], sinkOf(link)) < wires(points[one], sinkOf(link)) ? other : one),
              from,
            )
        : undefined;
    if (nearest === undefined || nearest === from) continue;
    linksFrom[from].splice(linksFrom[from].indexOf(link), 1);
    linksFrom[(sources[link] = nearest)].push(link);
  }

  // The prover cuts the array at the cells that hold the design's registers, so those stay single.
  const held = new Set(netlist.taps.map(({ signal }) => signal));
  const byLength = range(sources.length).sort((one, other) => lengthOf(other) - lengthOf(one));
  const twins: { of: number; at: Point }[] = [];
  for (const link of byLength.filter((each) => lengthOf(each) >= LONG * lengthOf(byLength[0]))) {
    const source = sources[link];
    const cell = source >= inputCount ? netlist.cells.at(source - inputCount) : undefined;
    if (twins.length >= room || !cell || !isBuffer(cell) || held.has(source) || twins.some(({ of }) => of === source)) {
      continue;
    }
    const feeder = points[cell.fanins[0]];
    const far = sinkOf(link);
    const at = {
      x: Math.max(1, Math.min(grid.width, (feeder.x + far.x) >> 1)),
      y: Math.max(1, Math.min(grid.height, (feeder.y + far.y) >> 1)),
    };
    const moved = linksFrom[source].filter((other) => wires(at, sinkOf(other)) < lengthOf(other));
    if (!moved.includes(link) || moved.length === linksFrom[source].length) continue;
    const twin = inputCount + netlist.cells.length + twins.push({ of: source, at }) - 1;
    originals.set(twin, originals.get(source) ?? source);
    for (const other of moved) sources[other] = twin;
  }

  const cells = netlist.cells.map((cell, index) => ({
    ...cell,
    fanins: sources.slice(timer.linkStart[inputCount + index], timer.linkStart[inputCount + index + 1]),
  }));
  const outputs = netlist.outputs.map(({ name }, index) => ({
    name,
    signal: sources[timer.linkStart[inputCount + cells.length + index]],
  }));
  return {
    netlist: {
      ...netlist,
      outputs,
      cells: [...cells, ...twins.map(({ of }) => ({ ...cells[of - inputCount], name: undefined }))],
    },
    tiles: withRoomAt(
      grid,
      placement.tiles,
      twins.map(({ at }) => at),
    ),
  };
}

/** Adds cells at the given points, each time moving the cells between there and the nearest spare tile along by one. */
function withRoomAt(grid: Grid, tiles: Int32Array, points: readonly Point[]): Int32Array {
  const occupants = new Int32Array(grid.tileCount).fill(-1);
  tiles.forEach((tile, cell) => (occupants[tile] = cell));
  const spare = range(grid.tileCount)
    .filter((tile) => occupants[tile] < 0)
    .map((tile) => grid.tilePoint(tile));
  points.forEach((goal, index) => {
    const distance = ({ x, y }: Point): number => Math.abs(x - goal.x) + Math.abs(y - goal.y);
    let [{ x, y }] = spare.splice(
      spare.reduce((nearest, point, other) => (distance(point) < distance(spare[nearest]) ? other : nearest), 0),
      1,
    );
    while (x !== goal.x || y !== goal.y) {
      const hole = grid.tileAt(x, y);
      if (Math.abs(x - goal.x) > Math.abs(y - goal.y)) x += Math.sign(goal.x - x);
      else y += Math.sign(goal.y - y);
      occupants[hole] = occupants[grid.tileAt(x, y)];
    }
    occupants[grid.tileAt(x, y)] = tiles.length + index;
  });
  const result = new Int32Array(tiles.length + points.length);
  occupants.forEach((cell, tile) => cell >= 0 && (result[cell] = tile));
  return result;
}
