import { type ArrayCost, estimateCost, type Figures } from '../analysis/cost.js';
import type { PathStep } from '../analysis/critical-path.js';
import type { Target } from '../cells/target.js';
import { type Bitstream, parseBitstream, serializeBitstream } from '../fabric/bitstream.js';
import { decode, type DecodedArray } from '../fabric/decode.js';
import { encode } from '../fabric/encode.js';
import { checkChannelWidth, checkSize, Fabric } from '../fabric/fabric.js';
import { type ArraySize, Grid } from '../fabric/grid.js';
import { checkPins, type PinConstraint } from '../formats/pins.js';
import { maximum, sum } from '../logic/arrays.js';
import type { CellNetlist, Pipeline } from '../logic/cell-netlist.js';
import type { Design } from '../logic/design.js';
import { InfeasibleError } from '../logic/errors.js';
import { isBuffer } from '../logic/netlist.js';
import { type Effort, type StageControl, withDefaults } from '../logic/stage.js';
import { routeAtWidth } from '../physical/channel-width.js';
import { place } from '../physical/placer.js';
import { chooseGrid, physicalProblem, widestContext } from '../physical/problem.js';
import { verifyEquivalence } from '../verify/equivalence.js';
import { buildCells } from './build-cells.js';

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
  pins?: readonly PinConstraint[];
  /** The probability that an input changes from one result to the next. @default 0.2 */
  activity?: number;
  /** @default 1000000 */
  maxCells?: number;
}

const runDefaults = { seed: 1, effort: 'normal' as Effort, optimize: true, activity: 0.2, maxCells: 1_000_000 };

/** The content of `report.json`. The optional fields are absent if the run stops before they are known. */
export interface RunReport extends Partial<Pick<ArrayCost, 'wirelength' | 'periodPs' | 'areaUm2' | 'energyFj' | 'leakageNw' | 'assumed'>> {
  format: 1;
  design: string;
  arch: string;
  device: string;
  process: string;
  seed: number;
  /** Over all contexts. `widest` is the most in any one context of a folded array. */
  cells: { logic: number; buffers: number; total: number; widest?: number };
  /** Unit transistors in the weights, where those are transistor sizes. */
  transistors?: { logic: number; buffers: number };
  depth: number;
  pipeline: Pipeline;
  array?: ArraySize & { contexts: number; pads: number; channelWidth?: number; leastChannelWidth?: number; configBits?: number; cellControlBits?: number };
  pins?: Record<'inputs' | 'outputs', Record<string, number>>;
  activity?: number;
  breakdown?: Figures['breakdown'];
  criticalPath?: PathStep[];
  verified: 'proved' | 'simulated';
  cpuSeconds: { map: number; place?: number; route?: number; prove: number; total: number };
}

export interface RunResult {
  report: RunReport;
  warnings: string[];
  /** The cells as mapped and balanced. */
  netlist: CellNetlist;
  /** Absent if the run stopped early. */
  routed?: { bitstream: Bitstream; array: DecodedArray; cost: ArrayCost };
}

/** CPU time since it was made, and within each stage. */
class Stopwatch {
  readonly stages: Partial<Record<'map' | 'place' | 'route' | 'prove', number>> = {};
  private readonly start = process.cpuUsage();

  async time<Result>(stage: keyof Stopwatch['stages'], work: () => Result | Promise<Result>): Promise<Result> {
    const before = this.seconds();
    const result = await work();
    this.stages[stage] = Math.round(1000 * (this.seconds() - before)) / 1000;
    return result;
  }

  seconds(): number {
    const { user, system } = process.cpuUsage(this.start);
    return Math.round((user + system) / 1000) / 1000;
  }
}

/** Takes a design to a proved bitstream and its cost. Nothing is written. */
export async function run(design: Design, target: Target, runOptions: RunOptions = {}): Promise<RunResult> {
  const options = withDefaults(runDefaults, runOptions);
  const { architecture, device } = target;
  const { size, pins = [] } = options;
  const ports = [...design.inputs, ...design.outputs.map(({ name }) => name)];
  if (size) checkSize(size);
  if (typeof options.channelWidth === 'number') checkChannelWidth(options.channelWidth);
  const fixedPads = checkPins(pins, ports, size && new Grid(size, architecture.pads.perTile).padCount);
  const stopwatch = new Stopwatch();

  const { netlist, contexts, depth } = await stopwatch.time('map', () => buildCells(design, target, options));
  const buffers = netlist.cells.filter(isBuffer).length;
  const costOf = (ofBuffers: boolean): number => sum(netlist.cells.map((cell) => (isBuffer(cell) === ofBuffers ? (target.cell.cost(cell.table) as number) : 0)));
  const finish = async (proved: CellNetlist, fields: Partial<RunReport>, routed?: RunResult['routed']): Promise<RunResult> => {
    const verdict = await stopwatch.time('prove', () => verifyEquivalence(design, proved, { signal: options.signal, onProgress: options.onProgress }));
    if (verdict.result === 'different' || verdict.imbalance) {
      const detail = verdict.counterexample ? `output "${verdict.counterexample.output}" is wrong in cycle ${verdict.counterexample.cycle}` : verdict.reason;
      throw new InfeasibleError(`the result failed its proof, and is withheld: ${detail}. This is a fault in Limen or in the cell family`);
    }
    const report: RunReport = {
      format: 1,
      design: design.name,
      arch: architecture.name,
      device: device.name,
      process: device.process,
      seed: options.seed,
      cells: { logic: netlist.cells.length - buffers, buffers, total: netlist.cells.length, ...(architecture.reconfiguration.contexts !== 1 && { widest: widestContext(netlist) }) },
      ...(target.cell.transistors && { transistors: { logic: costOf(false), buffers: costOf(true) } }),
      depth,
      pipeline: netlist.pipeline,
      ...fields,
      verified: verdict.result === 'equivalent' ? 'proved' : 'simulated',
      cpuSeconds: { map: 0, prove: 0, ...stopwatch.stages, total: stopwatch.seconds() },
    };
    return { report, netlist, routed, warnings: [...verdict.warnings, ...(verdict.reason ? [`not proved: ${verdict.reason}`] : [])] };
  };
  if (options.stopAfter === 'map') return finish(netlist, {});

  const grid = chooseGrid(netlist, architecture.pads.perTile, size, maximum(fixedPads.values(), -1) + 1);
  checkSize(grid);
  const problem = physicalProblem(netlist, target, contexts);
  const placement = await stopwatch.time('place', () => place(problem, grid, { ...options, pins: fixedPads }));
  const { width, height } = grid;
  const padsOf = (names: string[], pads: Int32Array): Record<string, number> => Object.fromEntries(names.map((name, index) => [name, pads[index]]));
  const placed = {
    array: { width, height, contexts, pads: grid.padCount },
    pins: { inputs: padsOf(design.inputs, placement.inputPads), outputs: padsOf(ports.slice(design.inputs.length), placement.outputPads) },
  };
  if (options.stopAfter === 'place') return finish(netlist, placed);

  const { routes, channelWidth, leastChannelWidth } = await stopwatch.time('route', () => routeAtWidth(problem, placement, target, options.channelWidth, options));
  // From here on only the bytes of the file are trusted.
  const bitstream = parseBitstream(serializeBitstream(encode(new Fabric(target, { width, height, channelWidth, contexts }), netlist, placement, routes)));
  const array = decode(bitstream);
  const cost = estimateCost(array, options.activity, options.seed);
  const { wirelength, periodPs, areaUm2, energyFj, leakageNw, breakdown, assumed, criticalPath } = cost;
  const bits = { configBits: bitstream.bits.length, cellControlBits: grid.tileCount * contexts * target.cell.controlBits };
  const fields = { wirelength, periodPs, areaUm2, energyFj, leakageNw, activity: options.activity, breakdown, assumed, criticalPath };
  return finish(array.netlist, { ...placed, array: { ...placed.array, channelWidth, leastChannelWidth, ...bits }, ...fields }, { bitstream, array, cost });
}
