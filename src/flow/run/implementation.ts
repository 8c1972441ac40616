import type { ArrayCost } from '../../analysis/cost/cost.js';
import { maximum, range } from '../../base/arrays.js';
import { InfeasibleError } from '../../base/errors.js';
import type { Target } from '../../cells/target.js';
import { tileOf } from '../../cells/tile.js';
import { type Bitstream, parseBitstream, serializeBitstream } from '../../fabric/bitstream.js';
import { defectsOn } from '../../fabric/chip.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { encode } from '../../fabric/encode.js';
import { checkSize, Fabric } from '../../fabric/fabric.js';
import type { Grid } from '../../fabric/grid.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { type CrossbarWay, isFullyConnected } from '../../physical/pack/crossbar.js';
import { pack, tilesNeeded } from '../../physical/pack/packer.js';
import { seatPlacement } from '../../physical/place/cell-moves.js';
import { siteRules, type SiteRules } from '../../physical/place/defects.js';
import { place, placeClusters, type PlaceResult } from '../../physical/place/placer.js';
import { type Placed, placeRepeaters } from '../../physical/place/repeaters.js';
import {
  chooseGrid,
  isTiled,
  physicalProblem,
  type PhysicalProblem,
  sideForPads,
  sitesOf,
  type TiledProblem,
} from '../../physical/problem.js';
import { MOST_SLOWDOWN, routeAtWidth, type RoutedDesign } from '../../physical/route/channel-width.js';
import { problemInputs, routingInputs } from '../stages/stage-inputs.js';
import { reuseStage, type StageInputs } from '../stages/stage-store.js';
import type { ResolvedRunOptions } from './options.js';
import { controlOf, type StoreControl } from './stage-options.js';

/** A netlist on its tiles and pads. */
export interface PlacedCells {
  /** Its netlist includes the repeaters. */
  problem: PhysicalProblem;
  placement: PlaceResult;
  grid: Grid;
  contexts: number;
  /** On a chip with defects. */
  rules?: SiteRules;
}

export interface RoutedCells extends RoutedDesign {
  bitstream: Bitstream;
  array: DecodedArray;
  cost: ArrayCost;
}

/** One netlist, taken as far as the options ask. */
export interface ArrayImplementation {
  netlist: CellNetlist;
  placed?: PlacedCells;
  routed?: RoutedCells;
}

/** What the rules of a chip follow from, beside the netlist and the cells' logic. */
function chipData({ device }: Target, { chip, useAltered }: ResolvedRunOptions): object | undefined {
  return chip && [chip, useAltered, device];
}

export function placeNetlist(
  netlist: CellNetlist,
  contexts: number,
  target: Target,
  options: ResolvedRunOptions & StoreControl,
): PlacedCells {
  const { chip, size, fixedPads, seed, effort, timingWeight, stages } = options;
  const { perTile } = target.architecture.pads;
  const leastPads = maximum(fixedPads.values(), -1) + 1;
  const rules = chip && size && siteRules(netlist, tileOf(target), defectsOn(chip, target, size), options.useAltered);
  const isNanopipeline = target.cell.register === 'always' && contexts === 1;
  const takesRepeaters = options.repeaters && isNanopipeline && !rules && timingWeight !== 0;
  const shaping = { seed, effort, timingWeight, pins: fixedPads };
  const placeOptions = { ...shaping, ...controlOf(options), rules };
  const problem = physicalProblem(netlist, target, contexts);
  const inputsWith = (data: object) => (): StageInputs =>
    problemInputs(problem, target, [data, chipData(target, options)]);
  const gridFor = (clusters?: number): Grid => {
    const grid = chooseGrid(netlist, perTile, size, { leastPads, clusters });
    checkSize(grid);
    return grid;
  };

  const packAndPlace = (tiled: TiledProblem): Placed => {
    const room = { tileCount: size && size.width * size.height, leastSide: sideForPads(netlist, perTile, leastPads) };
    // Only on a chip does the packer draw random numbers.
    const packOptions = { ...room, seed: rules && seed };
    const packing = reuseStage(stages, 'pack', inputsWith(packOptions), () =>
      pack(tiled, { ...packOptions, ...controlOf(options), rules }),
    );
    const packed = inSlots(tiled, target, packing.slots) as TiledProblem;
    const placement = placeClusters(packed, packing, gridFor(tilesNeeded(packing)), placeOptions);
    return { problem: inSlots(tiled, target, placement.slots), placement };
  };

  // A problem cannot be stored, so it is bound again unless the placer has just left it here.
  let made: PhysicalProblem | undefined;
  const placeAfresh = (): { placement: PlaceResult; rewired?: CellNetlist } => {
    const plain = isTiled(problem)
      ? packAndPlace(problem)
      : { problem, placement: place(problem, gridFor(), placeOptions) };
    const best = takesRepeaters ? placeRepeaters(plain, target, placeOptions) : plain;
    made = best.problem;
    return { placement: best.placement, rewired: best === plain ? undefined : made.netlist };
  };
  const inputs = inputsWith([shaping, size, perTile, takesRepeaters]);
  const { rewired, placement } = reuseStage(stages, 'place', inputs, placeAfresh);
  made ??= rewired
    ? physicalProblem(rewired, target, contexts, placement.slots)
    : inSlots(problem, target, placement.slots);
  return { problem: made, placement, grid: placement.grid, contexts, rules };
}

/** A cell is timed by the kind of its slot, so a tile of one kind needs no second binding. */
function inSlots(problem: PhysicalProblem, target: Target, slots?: Int32Array): PhysicalProblem {
  return tileOf(target).kinds.length > 1 ? physicalProblem(problem.netlist, target, problem.contexts, slots) : problem;
}

export function routeNetlist(
  { problem, placement, rules }: PlacedCells,
  target: Target,
  options: ResolvedRunOptions & StoreControl,
): RoutedDesign {
  const { channelWidth, seed, effort, stages } = options;
  const shaping = { seed, effort };
  const inputs = (): StageInputs =>
    routingInputs(problem, target, [placement, channelWidth, shaping, chipData(target, options)]);
  return reuseStage(stages, 'route', inputs, () => {
    const sites = sitesOf(problem, placement);
    // A cell on an altered site may need another setting than on a sound one.
    const matches = problem.matches.map((match, cell) => rules?.fit(cell, sites[cell]) ?? match);
    const crossbarWays = isTiled(problem) ? waysThroughCrossbars(problem, placement, rules) : undefined;
    const routed = { ...problem, matches, crossbarWays, restricted: rules?.restricted };
    return routeAtWidth(routed, placement, target, channelWidth, { ...shaping, ...controlOf(options) });
  });
}

function waysThroughCrossbars(
  problem: TiledProblem,
  placement: PlaceResult,
  rules?: SiteRules,
): CrossbarWay[][] | undefined {
  if (isFullyConnected(problem.choices.tile)) return undefined;
  const seating = seatPlacement(problem, placement.grid, placement, rules);
  const ways: CrossbarWay[][] = [];
  for (const group of range(seating.homes.length)) {
    const members = seating.membersOf(group);
    seating.waysThrough(group)?.forEach((own, member) => (ways[members[member]] = own));
  }
  return ways;
}

/** The bitstream as it is read back from its bytes, so that later stages trust nothing but the file. */
export function encodeNetlist(placed: PlacedCells, { channelWidth, routes }: RoutedDesign, target: Target): Bitstream {
  const { problem, placement, grid, contexts } = placed;
  const { phases } = problem.netlist;
  const fabric = new Fabric(target, { width: grid.width, height: grid.height, channelWidth, contexts, phases });
  return parseBitstream(serializeBitstream(encode(fabric, problem.netlist, placement, routes)));
}

/** No slower clock would mend a hold time that is missed within one phase, so such an array is not handed on. */
export function checkHoldTimes({ holdSlackPs = 0 }: ArrayCost): void {
  if (holdSlackPs >= 0) return;
  throw new InfeasibleError(
    `a cell's pin changes ${(-holdSlackPs).toFixed(0)} ps before its hold time is over; ` +
      'see process.clock.holdPs and process.clock.phaseSkewPs',
  );
}

export function implementationWarnings({ routed }: ArrayImplementation): string[] {
  const warnings: string[] = [];
  if (routed && routed.slowdown > MOST_SLOWDOWN) {
    warnings.push(
      `detours at channel width ${routed.channelWidth} make the critical path ${routed.slowdown.toFixed(2)} times ` +
        'as long as placed; a wider channel, or a higher routing.fcIn or routing.fcOut, may shorten the period',
    );
  }
  return warnings;
}
