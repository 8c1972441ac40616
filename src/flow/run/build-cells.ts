import { InputError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import type { Effort, StageControl } from '../../base/stage.js';
import { gateKinds, hasSlotFor, slotDemand, slotLibrary } from '../../cells/slot-prices.js';
import type { Target } from '../../cells/target.js';
import { tileOf } from '../../cells/tile.js';
import { statedPhases } from '../../fabric/fabric.js';
import { loadSat } from '../../engines/sat.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { type Design, logicOf } from '../../logic/design.js';
import { designHasLoop } from '../../logic/loops.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { budgetFor, type MapOptions } from '../../synthesis/mapping/map-options.js';
import { mapDesign } from '../../synthesis/mapping/mapper.js';
import { refineGiven } from '../../synthesis/mapping/refine-given.js';
import { packRegisters } from '../../synthesis/pipelining/absorb-registers.js';
import { insertBuffers, type Schedule, schedulePipeline } from '../../synthesis/pipelining/balance.js';
import { hopelessBuffers } from '../../synthesis/pipelining/buffer-estimate.js';
import { fold } from '../../synthesis/pipelining/fold.js';
import { schedulePhases } from '../../synthesis/pipelining/phase-schedule.js';
import { splitRegisters } from '../../synthesis/pipelining/register-cells.js';
import type { RetimingTools } from '../../synthesis/pipelining/retime-netlist.js';
import { hasLoop } from '../../synthesis/pipelining/timing-graph.js';
import { designData, logicInputs } from '../stages/stage-inputs.js';
import { reuseAsyncStage, type StageInputs } from '../stages/stage-store.js';
import { type SplitDesign, splitForCells, splitPrices } from '../wide-gates.js';
import { type KindPrices, mapForFewestTiles, type MeasuredMapping } from './kind-prices.js';
import { controlOf, mapOptionsOf, type StoreControl } from './stage-options.js';

export interface BuildOptions extends MapOptions, StoreControl {
  maxCells: number;
  bothGoals?: boolean;
  /** The design as cells, which are then improved and not mapped afresh. */
  start?: Netlist;
  /** Without them, no register of a nanopipeline is retimed. */
  tools?: RetimingTools;
}

export type Goal = 'area' | 'depth';

export interface BuiltCells {
  netlist: CellNetlist;
  contexts: number;
  /** The most gates between two registers, if retiming has placed them. */
  levels?: number;
  /** The depth of its own mapping, if it has one. */
  depth?: number;
}

function countsBuffers({ architecture, cell }: Target): boolean {
  return cell.register === 'always' && architecture.mapping.countBuffers;
}

export function hasAutoPhases({ architecture }: Target): boolean {
  return architecture.clocking?.phases === 'auto';
}

function isFolded({ architecture }: Target): boolean {
  return architecture.reconfiguration.contexts !== 1;
}

/**
 * A level costs a nanopipeline no time, unless it lies on a loop. It lengthens the period of LUTs, and costs a folded
 * array a context or a pass through them.
 */
function usualGoal(target: Target): Goal {
  return countsBuffers(target) && !isFolded(target) ? 'area' : 'depth';
}

/** The goal that a mapping has followed if none was given. */
export function goalReached(mapped: Netlist, target: Target): Goal {
  return hasLoop(mapped) ? 'depth' : usualGoal(target);
}

/** `undefined` leaves the goal to the array and the design. */
export function goalsToTry(design: Design, target: Target, { bothGoals }: BuildOptions): (Goal | undefined)[] {
  const { mapping, pipelining } = target.architecture;
  if (mapping.goal) return [mapping.goal];
  if (!bothGoals && pipelining.stages !== 'best') return [undefined];
  // Here the search for area tries the least depth too, and the period does not depend on the depth.
  return usualGoal(target) === 'area' && !designHasLoop(design) ? ['area'] : ['depth', 'area'];
}

/** Splits the gates of a threshold network that are too wide for the array's cells. */
export function splitForTarget(design: Design, target: Target, { signal, onProgress }: StageControl): SplitDesign {
  const prices = splitPrices(target.architecture.mapping.goal ?? usualGoal(target), countsBuffers(target));
  return splitForCells(design, slotLibrary(tileOf(target)), { signal, onProgress, prices });
}

/** Turns a design into gates that each fit a cell, priced with the buffers that they will need. */
export async function mapCells(
  design: Design,
  target: Target,
  options: BuildOptions,
  goal = target.architecture.mapping.goal,
): Promise<Netlist> {
  if (!options.start) refuseHopeless(design, target, options);
  const tile = tileOf(target);
  if (gateKinds(tile).length === 1) return mapForGoal(design, [], target, options, goal);
  const mapWith = async (prices: KindPrices, effort: Effort): Promise<MeasuredMapping> => {
    const mapped = await mapForGoal(design, prices, target, { ...options, effort }, goal);
    const tools = await retimingTools(target, options);
    return measured(mapped, target, { ...options, tools }, goal ?? goalReached(mapped, target));
  };
  return reuseAsyncStage(
    options.stages,
    'kinds',
    () => buildInputs(design, target, options, [goal]),
    () => mapForFewestTiles(tile, options.effort ?? 'normal', mapWith),
  );
}

/** Of a stage that is given the options for building cells. */
export function buildInputs(design: Design, target: Target, options: BuildOptions, data: object): StageInputs {
  const shaping = { ...options, signal: undefined, onProgress: undefined, stages: undefined, tools: undefined };
  return logicInputs(target, [designData(design, options.optimize), { ...shaping, bothGoals: undefined }, data]);
}

function measured(netlist: Netlist, target: Target, options: BuildOptions, goal: Goal): MeasuredMapping {
  const tile = tileOf(target);
  const depth = goal === 'depth' ? depthOf(netlist) : 0;
  if (target.cell.register === 'optional') {
    const { cells } = splitRegisters(packRegisters(netlist), (cell) => hasSlotFor(tile, cell));
    return { netlist, demand: slotDemand(tile, cells), length: depth };
  }
  const phases = typeof options.phases === 'number' ? options.phases : (statedPhases(target) ?? 1);
  const quick = { ...options, effort: 'fast' } as const;
  const { graph, cellCount, interval } =
    phases > 1 ? schedulePhases(netlist, phases, quick) : scheduleOf(netlist, target, quick);
  const gates = graph.gates.map(({ table }) => ({ table, registered: true }));
  const length = goal === 'depth' && hasLoop(netlist) ? interval : depth;
  return { netlist, demand: slotDemand(tile, gates, cellCount - gates.length), length };
}

/** The mapper knows a tile only as a library, so architectures with the same cells share its result. */
function mapAtPrices(design: Design, target: Target, prices: KindPrices, options: BuildOptions): Promise<Netlist> {
  const { start, stages } = options;
  const tile = tileOf(target);
  const kinds = gateKinds(tile);
  const library = slotLibrary(tile, kinds, prices);
  const own = mapOptionsOf(options);
  // That option counts only by the budget, so a run shares the mappings of a sweep wherever it makes no difference.
  const shaping = { ...own, alwaysRestructure: undefined, budget: budgetFor(library, own) };
  const inputs = (): StageInputs => ({
    cells: kinds.map((kind) => tile.kinds[kind].type),
    data: [designData(design, own.optimize), start, library.mostInputs, kinds.map((kind) => prices[kind]), shaping],
  });
  const steered = { ...own, ...controlOf(options) };
  return reuseAsyncStage(stages, 'map', inputs, () =>
    start ? refineGiven(start, library, steered) : mapDesign(design, library, steered),
  );
}

async function mapForGoal(
  design: Design,
  prices: KindPrices,
  target: Target,
  options: BuildOptions,
  goal: Goal | undefined,
): Promise<Netlist> {
  const mapFor = (first: Goal): Promise<Netlist> =>
    mapAtPrices(design, target, prices, {
      ...options,
      countBuffers: countsBuffers(target),
      heldInputs: isFolded(target),
      goal: first,
      shortLoops: goal === undefined,
      // A folded array pays for every level, on a loop or not.
      throughRegisters: !isFolded(target) && target.architecture.mapping.goal !== 'depth',
      streams: target.architecture.clocking?.streams,
      phases: options.phases ?? statedPhases(target) ?? (hasAutoPhases(target) ? 'loop' : 1),
    });
  const mapped = await mapFor(goal ?? usualGoal(target));
  const wantsFewestCells = target.architecture.mapping.goal === 'area' && countsBuffers(target);
  if (!wantsFewestCells || !(isFolded(target) || hasLoop(mapped))) return mapped;
  // A deeper netlist waits longer round its loops or through its contexts, and only the schedule shows that cost.
  const shallow = await mapFor('depth');
  const withTools = { ...options, tools: await retimingTools(target, options) };
  const cellsOf = (netlist: Netlist): number => scheduleOf(netlist, target, withTools).cellCount;
  return cellsOf(mapped) < cellsOf(shallow) ? mapped : shallow;
}

export async function retimingTools(target: Target, { signal }: BuildOptions): Promise<RetimingTools> {
  return { library: slotLibrary(tileOf(target)), engine: await loadSat(), signal };
}

function scheduleOf(mapped: Netlist, { architecture }: Target, options: BuildOptions): Schedule {
  const { contexts } = architecture.reconfiguration;
  return contexts === 1 ? schedulePipeline(mapped, 1, options.tools) : fold(mapped, contexts, options);
}

/** Balances or folds the gates, as the architecture's cells require. Optional registers stay where they are. */
export function pipelineCells(mapped: Netlist, target: Target, options: BuildOptions): BuiltCells {
  if (target.cell.register === 'optional') {
    const netlist = packRegisters(mapped);
    checkCellCount(netlist.cells.length, mapped, options);
    return { netlist, contexts: 1 };
  }
  const schedule = scheduleOf(mapped, target, options);
  checkCellCount(schedule.cellCount, mapped, options);
  return { netlist: insertBuffers(mapped, schedule), contexts: schedule.contexts };
}

export function checkCellCount(cells: number, mapped: Netlist, { maxCells }: BuildOptions): void {
  const finding = `the design needs ${cells} cells, ${mapped.gates.length} of them logic`;
  checkLimit('cells', cells, finding, undefined, maxCells);
}

function refuseHopeless(design: Design, target: Target, options: BuildOptions): void {
  const { architecture, cell } = target;
  // Registers, contexts and phases let signals wait without buffers, in ways that only the schedule shows.
  if (cell.register !== 'always' || architecture.reconfiguration.contexts !== 1 || design.registers.length > 0) return;
  if ((statedPhases(target) ?? 1) > 1) return;
  const hopeless = hopelessBuffers(logicOf(design), options.maxCells, slotLibrary(tileOf(target)).mostInputs, options);
  if (!hopeless) return;
  throw new InputError(
    `the design is ${hopeless.depth} levels deep, and needs an estimated ${hopeless.buffers} buffers; ` +
      `the limit is ${options.maxCells} cells, and --limit cells=N or --max-cells raises it`,
  );
}
