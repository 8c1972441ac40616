import type { Placement } from '../../fabric/encode.js';
import type { Grid } from '../../fabric/grid.js';
import { range } from '../../base/arrays.js';
import { InfeasibleError } from '../../base/errors.js';
import { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import { matchRestricted, type SiteRules } from './defects.js';
import { PlacementCost } from './placement-cost.js';
import type { PhysicalProblem } from '../problem.js';

export interface PlaceOptions extends StageControl {
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
  /** The pad of each port that has a fixed one. */
  pins?: ReadonlyMap<string, number>;
  /** The tile of each cell that has a fixed one. */
  tiles?: ReadonlyMap<number, number>;
  /** A placement to improve, in place of a random one. */
  start?: Placement;
  /** For a particular chip. */
  rules?: SiteRules;
  /** Delay's weight against wire length; 0 places for wire length alone. @default 0.6 */
  timingWeight?: number;
}

const placeDefaults = { seed: 1, effort: 'normal' as Effort, timingWeight: 0.6 };

export interface PlaceResult extends Placement {
  grid: Grid;
  /** From bounding boxes, in tile lengths. */
  estimatedWirelength: number;
  estimatedPeriodPs: number;
}

const EFFORT_FACTOR: Record<Effort, number> = { fast: 0.2, normal: 1, high: 5 };
const ROUNDS = 100;
/** In tile lengths of wire. */
const FINAL_TEMPERATURE = 0.3;
/** The first temperature, as a share of a random placement's mean net length. */
const FIRST_TEMPERATURE = 0.5;
/** The power of criticality rises from 1 to this, so that timing first shapes the whole and then the worst paths. */
const LAST_EXPONENT = 18;
/** Open pads for each port, where the ring has that many. */
const PAD_ROOM = 1.5;
/** Where every path is one link, a higher power would freeze the few longest and leave the rest unguarded. */
const PIPELINE_EXPONENT = 8;
/** The first temperature of a placement that is only to be improved. */
const REHEATED = 1.2;
const LARGE = 20_000;
const LEAST_REACH = 1.5;
const TARGET_ACCEPTANCE = 0.25;
/** Of every eight moves. */
const DIRECTED = 3;

/** Sites are numbered: the pads, then each context's tiles. */
class Annealer {
  readonly sites: Int32Array;
  readonly cost: PlacementCost;
  readonly movable: Int32Array;
  private readonly occupants: Int32Array;
  private readonly isFixed: Uint8Array;
  /** For a cell, the first site of its context; -1 for a port. */
  private readonly firstSites: Int32Array;
  private readonly padPoints: Int16Array;
  private readonly firstCell: number;
  private readonly rules?: SiteRules;
  /** How many of each tile's pads a port may move to. Ports crowded on a tile would choke its one channel. */
  private readonly openPads: number;

  constructor(
    problem: PhysicalProblem,
    private readonly grid: Grid,
    private readonly random: Random,
    { pins = new Map<string, number>(), tiles = new Map<number, number>(), rules, start }: PlaceOptions,
  ) {
    this.rules = rules;
    this.firstCell = problem.netlist.inputs.length;
    const { inputs, cells, outputs } = problem.netlist;
    const names = [...inputs, ...cells.map(() => undefined), ...outputs.map(({ name }) => name)];
    this.cost = new PlacementCost(problem, Math.max(grid.width, grid.height) + 2);
    this.sites = new Int32Array(names.length);
    this.occupants = new Int32Array(grid.padCount + problem.contexts * grid.tileCount).fill(-1);
    this.isFixed = Uint8Array.from(names, (name, block) =>
      Number(name === undefined ? tiles.has(block - inputs.length) : pins.has(name)),
    );
    this.firstSites = Int32Array.from(names, (name, block) =>
      name === undefined ? grid.padCount + (cells[block - inputs.length].context ?? 0) * grid.tileCount : -1,
    );
    this.padPoints = Int16Array.from(
      range(grid.padCount).flatMap((pad) => [grid.padPoint(pad).x, grid.padPoint(pad).y]),
    );
    this.movable = Int32Array.from(range(names.length).filter((block) => !this.isFixed[block]));

    this.openPads = Math.min(
      grid.padsPerTile,
      Math.ceil((PAD_ROOM * (inputs.length + outputs.length)) / grid.ringLength) || 1,
    );
    const fixedPads = new Set(pins.values());
    const fixedTiles = new Set(tiles.values());
    const freePads = random.shuffle(
      range(grid.padCount).filter((pad) => !fixedPads.has(pad) && pad % grid.padsPerTile < this.openPads),
    );
    const freeTiles = range(problem.contexts).map(() =>
      random.shuffle(range(grid.tileCount).filter((tile) => !rules?.restricted.has(tile) && !fixedTiles.has(tile))),
    );
    const onRestricted = freeTiles.map((sound, context) => {
      const members = rules ? range(cells.length).filter((cell) => (cells[cell].context ?? 0) === context) : [];
      const matched = rules
        ? matchRestricted(members, rules, members.length - sound.length)
        : new Map<number, number>();
      const lacking = members.length - sound.length - matched.size;
      if (lacking > 0) {
        throw new InfeasibleError(
          `the design does not fit this chip: it needs ${members.length} cells, and ${sound.length} are sound and ${matched.size} more usable; ${lacking} more would hold it`,
        );
      }
      return matched;
    });
    const started = start && [...start.inputPads, ...start.tiles, ...start.outputPads];
    names.forEach((name, block) => {
      const free = name === undefined ? freeTiles[cells[block - inputs.length].context ?? 0] : freePads;
      const given =
        name === undefined
          ? (tiles.get(block - inputs.length) ??
            onRestricted[cells[block - inputs.length].context ?? 0].get(block - inputs.length))
          : pins.get(name);
      const site = Math.max(0, this.firstSites[block]) + (started?.[block] ?? given ?? free.pop() ?? 0);
      const { x, y } = name === undefined ? grid.tilePoint(site - this.firstSites[block]) : grid.padPoint(site);
      this.sites[block] = site;
      this.occupants[site] = block;
      this.cost.points.set([x, y], 2 * block);
    });
  }

  private allows(block: number, site: number): boolean {
    const tile = site - this.firstSites[block];
    return !this.rules?.restricted.has(tile) || this.rules.fit(block - this.firstCell, tile) !== undefined;
  }

  /** Tries swaps at one temperature, and returns the share of the undirected ones that were accepted. */
  round(moves: number, temperature: number, reach: number): number {
    const { cost, random, sites, occupants, movable, firstSites, padPoints, isFixed } = this;
    const { points } = cost;
    const { width, height, ringLength, padsPerTile } = this.grid;
    let tried = 1;
    let accepted = 0;
    for (let move = 0, turn = 0; move < moves; move++) {
      // Taking blocks in turn is kinder to the cache than drawing them, and anneals as well.
      const block = movable[turn];
      if (++turn === movable.length) turn = 0;
      const fromX = points[2 * block];
      const fromY = points[2 * block + 1];
      const dice = random.word();
      const directed = (dice & 7) < DIRECTED;
      let site: number;
      let x: number;
      let y: number;
      if (firstSites[block] < 0) {
        const spread = Math.min(ringLength, 2 * reach + 1);
        site =
          ((Math.floor(sites[block] / padsPerTile) + ringLength - spread + random.below(2 * spread + 1)) % ringLength) *
            padsPerTile +
          random.below(this.openPads);
        x = padPoints[2 * site];
        y = padPoints[2 * site + 1];
      } else {
        let centreX = fromX;
        let centreY = fromY;
        let radius = reach;
        if (directed) {
          // Halfway between two neighbours is likelier to be better than anywhere at random.
          const first = cost.neighbour(block, ((dice >>> 3) & 255) / 256, random.fraction());
          const second = cost.neighbour(block, ((dice >>> 11) & 255) / 256, random.fraction());
          centreX = Math.max(1, Math.min(width, (points[2 * first] + points[2 * second] + ((dice >>> 19) & 1)) >> 1));
          centreY = Math.max(
            1,
            Math.min(height, (points[2 * first + 1] + points[2 * second + 1] + ((dice >>> 20) & 1)) >> 1),
          );
          radius = Math.min(reach, 2);
        }
        const left = Math.max(1, centreX - radius);
        const bottom = Math.max(1, centreY - radius);
        const offsets = random.word();
        x = left + (((offsets & 0xffff) * (Math.min(width, centreX + radius) - left + 1)) >>> 16);
        y = bottom + (((offsets >>> 16) * (Math.min(height, centreY + radius) - bottom + 1)) >>> 16);
        site = firstSites[block] + (y - 1) * width + x - 1;
      }
      const other = occupants[site];
      if ((x === fromX && y === fromY) || (other >= 0 && isFixed[other])) continue;
      if (
        this.rules &&
        firstSites[block] >= 0 &&
        !(this.allows(block, site) && (other < 0 || this.allows(other, sites[block])))
      ) {
        continue;
      }

      points[2 * block] = x;
      points[2 * block + 1] = y;
      if (other >= 0) {
        points[2 * other] = fromX;
        points[2 * other + 1] = fromY;
      }
      cost.begin();
      const delta = cost.moved(block, fromX, fromY, other) + (other >= 0 ? cost.moved(other, x, y, block) : 0);
      if (!directed) tried++;
      if (delta <= 0 || (delta < 12 * temperature && random.fraction() < Math.exp(-delta / temperature))) {
        cost.accept();
        occupants[sites[block]] = other;
        occupants[site] = block;
        if (other >= 0) sites[other] = sites[block];
        sites[block] = site;
        if (!directed) accepted++;
      } else {
        points[2 * block] = fromX;
        points[2 * block + 1] = fromY;
        if (other >= 0) {
          points[2 * other] = x;
          points[2 * other + 1] = y;
        }
      }
    }
    return accepted / tried;
  }
}

/**
 * Timing-driven simulated annealing (after Marquardt, Betz and Rose, 2000). The result does not depend on the channel
 * width.
 */
export function place(problem: PhysicalProblem, grid: Grid, placeOptions: PlaceOptions = {}): PlaceResult {
  const options = withDefaults(placeDefaults, placeOptions);
  const annealer = new Annealer(problem, grid, new Random(options.seed), options);
  const { cost, movable } = annealer;
  const span = Math.max(grid.width, grid.height);
  // Small designs get more moves than their size calls for, since those cost next to nothing; very large ones get no
  // more for each block.
  const perBlock = Math.max(Math.min(200, 15_000 / movable.length), 1.5 * Math.min(movable.length, LARGE) ** 0.25);
  const moves = Math.ceil(EFFORT_FACTOR[options.effort] * perBlock * movable.length);
  const hottest = options.start
    ? REHEATED
    : Math.max(1, (FIRST_TEMPERATURE * cost.measure()) / Math.max(1, cost.netCount));
  const lastExponent = problem.netlist.cells.every(({ registered }) => registered) ? PIPELINE_EXPONENT : LAST_EXPONENT;
  const rounds = options.start ? ROUNDS / 4 : ROUNDS;
  let reach = options.start ? 2 * LEAST_REACH : span;
  for (let round = 0; round <= rounds && movable.length > 0; round++) {
    checkpoint(options, 'place', round / rounds);
    const progress = round / rounds;
    cost.retime(
      options.start ? lastExponent : 1 + (lastExponent - 1) * progress,
      options.timingWeight * cost.measure(),
      Math.min(reach, 4),
    );
    const temperature = round === rounds ? 0 : hottest * (FINAL_TEMPERATURE / hottest) ** progress;
    const acceptance = annealer.round(moves, temperature, Math.round(reach));
    reach = Math.max(LEAST_REACH, Math.min(span, reach * (1 - TARGET_ACCEPTANCE + acceptance)));
  }
  const { inputs, cells } = problem.netlist;
  return {
    grid,
    inputPads: annealer.sites.slice(0, inputs.length),
    tiles: annealer.sites
      .slice(inputs.length, inputs.length + cells.length)
      .map((site) => (site - grid.padCount) % grid.tileCount),
    outputPads: annealer.sites.slice(inputs.length + cells.length),
    estimatedWirelength: cost.measure(),
    estimatedPeriodPs: cost.retime(1, 0, 0),
  };
}
