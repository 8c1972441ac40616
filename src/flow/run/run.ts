import type { ArrayCost } from '../../analysis/cost/cost.js';
import { InfeasibleError, InputError } from '../../base/errors.js';
import type { Target } from '../../cells/target.js';
import type { Bitstream } from '../../fabric/bitstream.js';
import { decode, type DecodedArray } from '../../fabric/decode.js';
import type { Workload } from '../../formats/workload/workload.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import { StageBusy, type StageStore } from '../stages/stage-store.js';
import { givenStimulus, loadWorkload, randomStimulus } from '../workload.js';
import type { ApproximateDesign } from './approximate-design.js';
import { splitForTarget } from './build-cells.js';
import { leastEnergyDelay } from './choose.js';
import { checkHoldTimes, encodeNetlist, implementationWarnings, placeNetlist, routeNetlist } from './implementation.js';
import { hardwareWarnings } from './hardware-fields.js';
import { type ResolvedRunOptions, resolveRunOptions, type RunOptions } from './options.js';
import { FailedProof, proveArray } from './prove.js';
import { runReport, type RunReport } from './report.js';
import { controlOf, type StoreControl } from './stage-options.js';
import { Stopwatch } from './stopwatch.js';
import { costWithStore } from './stored-activity.js';
import { streamWarnings } from './stream-counts.js';

export interface RunResult {
  report: RunReport;
  warnings: string[];
  /** The cells as mapped and balanced. */
  netlist: CellNetlist;
  /** Absent if the run stopped early. */
  routed?: { bitstream: Bitstream; array: DecodedArray; cost: ArrayCost };
}

/** What a caller may bring to a run. */
export interface RunContext {
  /** Vectors that have been read already. */
  workload?: Workload;
  stages?: StageStore;
  clock?: Stopwatch;
}

/** Takes a design to a proved bitstream and its cost. Nothing is written, except to a store of stages. */
export async function run(
  source: Design,
  target: Target,
  given: RunOptions = {},
  context: RunContext = {},
): Promise<RunResult> {
  const { stages } = context;
  const options = { ...resolveRunOptions(source, target, given), stages };
  const workload = context.workload ?? (await loadWorkload(source, options));
  const clock = context.clock ?? new Stopwatch();
  try {
    return await runStages(source, target, options, clock, workload);
  } catch (error) {
    if (!stages?.hasServed || options.signal?.aborted || !isFault(error)) throw error;
    // An entry may be whole and yet wrong.
    stages.distrust();
    return runStages(source, target, options, clock, workload);
  }
}

async function approximateIfAsked(design: Design, options: ResolvedRunOptions): Promise<ApproximateDesign | undefined> {
  const { errorRate } = options;
  if (errorRate === undefined) return undefined;
  // It brings all of threshold synthesis with it, which few runs need.
  const { approximateDesign } = await import('./approximate-design.js');
  return approximateDesign(design, { ...options, errorRate });
}

function isFault(error: unknown): boolean {
  const isAnswer = [InputError, InfeasibleError, StageBusy].some((kind) => error instanceof kind);
  return !isAnswer || error instanceof FailedProof;
}

async function runStages(
  source: Design,
  target: Target,
  options: ResolvedRunOptions & StoreControl,
  clock: Stopwatch,
  workload?: Workload,
): Promise<RunResult> {
  const { activity, seed, effort, optimize, bothGoals, maxCells, stages } = options;
  const stimulus = workload ? givenStimulus(workload, seed) : randomStimulus(source, activity, seed);

  const inexact = await clock.time('map', () => approximateIfAsked(source, options));
  const { design, start, figures } = await clock.time('map', () =>
    splitForTarget(inexact?.design ?? source, target, options),
  );
  const isCosted = !options.stopAfter;
  const mapping = { effort, optimize, bothGoals, alwaysRestructure: bothGoals };
  const building = { ...mapping, maxCells, start, isCosted, stages, ...controlOf(options) };

  const chosen = await leastEnergyDelay(design, target, building, clock, async ({ netlist: cells, contexts }) => {
    const netlist = { ...cells, clockEdge: source.clockEdge };
    if (options.stopAfter === 'map') return { netlist };
    const placed = await clock.time('place', () => placeNetlist(netlist, contexts, target, options));
    if (options.stopAfter === 'place') return { netlist: placed.problem.netlist, placed };
    const routing = await clock.time('route', () => routeNetlist(placed, target, options));
    const bitstream = encodeNetlist(placed, routing, target);
    const array = decode(bitstream, options.chip);
    const cost = costWithStore(array, stimulus, stages);
    checkHoldTimes(cost);
    return { netlist: placed.problem.netlist, placed, routed: { ...routing, bitstream, array, cost } };
  });

  const { netlist, routed } = chosen.implementation;
  const proof = await clock.time('prove', () => proveArray(design, routed?.array.netlist ?? netlist, options));
  const report = runReport({ ...chosen, design, proof, inexact, stimulus }, target, options);
  return {
    report: { ...report, ...(figures && { split: figures }), cpuSeconds: clock.totals() },
    netlist,
    routed: routed && { bitstream: routed.bitstream, array: routed.array, cost: routed.cost },
    warnings: [
      ...hardwareWarnings(target),
      ...streamWarnings(netlist, target),
      ...(workload?.warnings ?? []),
      ...(inexact?.warnings ?? []),
      ...implementationWarnings(chosen.implementation),
      ...proof.warnings,
    ],
  };
}
