import { type ArrayCost, estimateCost } from '../../analysis/cost/cost.js';
import type { RunReport } from './report.js';
import type { Target } from '../../cells/target.js';
import { type Bitstream, parseBitstream, serializeBitstream } from '../../fabric/bitstream.js';
import { type Chip, defectsOn } from '../../fabric/chip.js';
import { decode, type DecodedArray } from '../../fabric/decode.js';
import { encode } from '../../fabric/encode.js';
import { checkChannelWidth, checkSize, Fabric } from '../../fabric/fabric.js';
import { type ArraySize, Grid } from '../../fabric/grid.js';
import { checkPins, type PinConstraint } from '../../formats/pins.js';
import { maximum, sum } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import { InfeasibleError, InputError } from '../../base/errors.js';
import { limitOf } from '../../base/limits.js';
import { isBuffer } from '../../logic/netlist.js';
import { type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import { routeAtWidth } from '../../physical/route/channel-width.js';
import { siteRules } from '../../physical/place/defects.js';
import { place } from '../../physical/place/placer.js';
import { chooseGrid, physicalProblem, widestContext } from '../../physical/problem.js';
import { placeRepeaters } from '../../physical/place/repeaters.js';
import { verifyEquivalence } from '../../verify/equivalence.js';
import { approximateDesign } from './approximate-design.js';
import { buildCells } from './build-cells.js';
import { Stopwatch } from './stopwatch.js';

export interface RunOptions extends StageControl {
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
  /** Cells, without the pad ring. By default the smallest square that fits. */
  size?: ArraySize;
  /** By default 1.3 times the least. */
  channelWidth?: number | 'min';
  /** If false, a netlist whose gates all fit a cell is kept as it is. @default true */
  optimize?: boolean;
  stopAfter?: 'map' | 'place';
  /** Delay's weight against wire length in placement; 0 places for wire length alone. @default 0.6 */
  timingWeight?: number;
  /**
   * Whether the placer may add up to 2% of buffers to a nanopipeline, on spare tiles, to shorten its period. @default
   * true
   */
  repeaters?: boolean;
  pins?: readonly PinConstraint[];
  /** The chip to place on. Its size is the array's, and the proof runs against its faults. */
  chip?: Chip;
  /** If false, the chip's altered cells are avoided like its dead ones. @default true */
  useAltered?: boolean;
  /** The probability that an input changes from one result to the next. @default 0.2 */
  activity?: number;
  /** @default 1000000 */
  maxCells?: number;
  /** Builds a smaller design that may be wrong on this share of uniform random vectors. */
  errorRate?: number;
  /** That `errorRate` holds, where it is not measured exactly. @default 0.99 */
  confidence?: number;
}

const runDefaults = {
  seed: 1,
  effort: 'normal' as Effort,
  optimize: true,
  repeaters: true,
  activity: 0.2,
  get maxCells(): number {
    return limitOf('cells');
  },
};

export interface RunResult {
  report: RunReport;
  warnings: string[];
  /** The cells as mapped and balanced. */
  netlist: CellNetlist;
  /** Absent if the run stopped early. */
  routed?: { bitstream: Bitstream; array: DecodedArray; cost: ArrayCost };
}

const NOTABLE_SLOWDOWN = 1.5;

type Implementation = Pick<RunResult, 'netlist' | 'routed'> & { fields: Partial<RunReport>; warnings?: string[] };

/** Takes a design to a proved bitstream and its cost. Nothing is written. */
export async function run(given: Design, target: Target, runOptions: RunOptions = {}): Promise<RunResult> {
  const options = withDefaults(runDefaults, { ...runOptions, size: runOptions.size ?? runOptions.chip?.size });
  if (options.chip && !options.size) throw new InputError('the defect map states no size, so --size is needed');
  if (options.chip && options.size) defectsOn(options.chip, target, options.size);
  const { architecture, device } = target;
  const { size, pins = [], errorRate } = options;
  if (errorRate === undefined && options.confidence !== undefined) {
    throw new InputError('--confidence needs --error-rate');
  }
  const ports = [...given.inputs, ...given.outputs.map(({ name }) => name)];
  if (size) checkSize(size);
  if (typeof options.channelWidth === 'number') checkChannelWidth(options.channelWidth);
  const fixedPads = checkPins(pins, ports, size && new Grid(size, architecture.pads.perTile).padCount);
  const stopwatch = new Stopwatch();

  const inexact =
    errorRate === undefined
      ? undefined
      : await stopwatch.time('map', () => approximateDesign(given, { ...options, errorRate }));
  const design = inexact?.design ?? given;
  const { netlists, contexts, depth } = await stopwatch.time('map', () => buildCells(design, target, options));
  const implementations: Implementation[] = [];
  for (const candidate of options.stopAfter ? netlists.slice(0, 1) : netlists) {
    try {
      implementations.push(await implement(candidate, contexts, target, options, fixedPads, stopwatch));
    } catch (error) {
      // A deeper pipeline that outgrows a given size or width simply drops out.
      if (!(error instanceof InfeasibleError) || implementations.length === 0) throw error;
    }
  }
  const energyDelay = ({ fields }: Implementation): number => (fields.energyFj ?? 0) * (fields.periodPs ?? 0);
  const {
    netlist,
    routed,
    fields,
    warnings = [],
  } = implementations.reduce((best, other) => (energyDelay(other) < energyDelay(best) ? other : best));

  const verdict = await stopwatch.time('prove', () =>
    verifyEquivalence(design, routed?.array.netlist ?? netlist, {
      signal: options.signal,
      onProgress: options.onProgress,
    }),
  );
  if (verdict.result === 'different' || verdict.imbalance) {
    const detail = verdict.counterexample
      ? `output "${verdict.counterexample.output}" is wrong in cycle ${verdict.counterexample.cycle}`
      : verdict.reason;
    throw new InfeasibleError(
      `the result failed its proof, and is withheld: ${detail}. This is a fault in Limen or in the cell family`,
    );
  }
  const buffers = netlist.cells.filter(isBuffer).length;
  const costOf = (ofBuffers: boolean): number =>
    sum(netlist.cells.map((cell) => (isBuffer(cell) === ofBuffers ? (target.cell.cost(cell.table) as number) : 0)));
  const isProved = verdict.result === 'equivalent';
  const report: RunReport = {
    format: 1,
    design: design.name,
    arch: architecture.name,
    device: device.name,
    process: device.process,
    nodeNm: device.nodeNm,
    seed: options.seed,
    cells: {
      logic: netlist.cells.length - buffers,
      buffers,
      total: netlist.cells.length,
      ...(architecture.reconfiguration.contexts !== 1 && { widest: widestContext(netlist) }),
    },
    ...(target.cell.transistors && { transistors: { logic: costOf(false), buffers: costOf(true) } }),
    depth,
    pipeline: netlist.pipeline,
    ...fields,
    verified: design === given ? (isProved ? 'proved' : 'simulated') : 'approximate',
    ...(inexact && { approximation: { ...inexact.approximation, proved: isProved && inexact.isReferenceProved } }),
    cpuSeconds: { map: 0, prove: 0, ...stopwatch.stages, total: stopwatch.seconds() },
  };
  const unstaged =
    architecture.pipelining.stages !== 1 && netlist.taps.length > 0
      ? ['a design with registers is not cut into further stages']
      : [];
  return {
    report,
    netlist,
    routed,
    warnings: [
      ...(inexact?.warnings ?? []),
      ...unstaged,
      ...warnings,
      ...verdict.warnings,
      ...(verdict.reason ? [`not proved: ${verdict.reason}`] : []),
    ],
  };
}

/** Places, routes, encodes and costs one netlist, as far as the options ask. */
async function implement(
  balanced: CellNetlist,
  contexts: number,
  target: Target,
  options: RunOptions & typeof runDefaults,
  fixedPads: Map<string, number>,
  stopwatch: Stopwatch,
): Promise<Implementation> {
  if (options.stopAfter === 'map') return { netlist: balanced, fields: {} };
  const grid = chooseGrid(
    balanced,
    target.architecture.pads.perTile,
    options.size,
    maximum(fixedPads.values(), -1) + 1,
  );
  checkSize(grid);
  const rules =
    options.chip && siteRules(balanced, target.cell, defectsOn(options.chip, target, grid), options.useAltered ?? true);
  const { problem, placement } = await stopwatch.time('place', () => {
    const given = physicalProblem(balanced, target, contexts);
    const placeOptions = { ...options, pins: fixedPads, rules };
    const first = { problem: given, placement: place(given, grid, placeOptions) };
    return options.repeaters &&
      target.cell.register === 'always' &&
      contexts === 1 &&
      !rules &&
      options.timingWeight !== 0
      ? placeRepeaters(first, target, placeOptions)
      : first;
  });
  const { netlist } = problem;
  const matches = problem.matches.map((match, cell) => rules?.fit(cell, placement.tiles[cell]) ?? match);
  const { width, height } = grid;
  const padsOf = (names: string[], pads: Int32Array): Record<string, number> =>
    Object.fromEntries(names.map((name, index) => [name, pads[index]]));
  const placed = {
    array: { width, height, contexts, pads: grid.padCount },
    pins: {
      inputs: padsOf(netlist.inputs, placement.inputPads),
      outputs: padsOf(
        netlist.outputs.map(({ name }) => name),
        placement.outputPads,
      ),
    },
    ...(rules && {
      defects: {
        tiles: rules.restricted.size,
        used: new Set(placement.tiles.filter((tile) => rules.restricted.has(tile))).size,
      },
    }),
  };
  if (options.stopAfter === 'place') return { netlist, fields: placed };

  const { routes, channelWidth, leastChannelWidth, slowdown } = await stopwatch.time('route', () =>
    routeAtWidth({ ...problem, matches }, placement, target, options.channelWidth, options),
  );
  // From here on only the bytes of the file are trusted.
  const bitstream = parseBitstream(
    serializeBitstream(
      encode(new Fabric(target, { width, height, channelWidth, contexts }), netlist, placement, routes),
    ),
  );
  const array = decode(bitstream, options.chip);
  const cost = estimateCost(array, options.activity, options.seed);
  const { wirelength, periodPs, areaUm2, energyFj, leakageNw, breakdown, assumed, criticalPath } = cost;
  const bits = {
    configBits: bitstream.bits.length,
    memoryBits: bitstream.fabric.memoryBits,
    cellControlBits: grid.tileCount * contexts * target.cell.controlBits,
  };
  const figures = {
    wirelength,
    periodPs,
    areaUm2,
    energyFj,
    leakageNw,
    activity: options.activity,
    breakdown,
    assumed,
    criticalPath,
  };
  const warnings =
    slowdown > NOTABLE_SLOWDOWN
      ? [
          `detours at channel width ${channelWidth} make the critical path ${slowdown.toFixed(1)} times as long as placed; a wider channel would shorten the period`,
        ]
      : [];
  return {
    netlist,
    warnings,
    routed: { bitstream, array, cost },
    fields: { ...placed, array: { ...placed.array, channelWidth, leastChannelWidth, ...bits }, ...figures },
  };
}
