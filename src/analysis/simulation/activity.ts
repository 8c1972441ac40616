import { countBits, grown, range, sum } from '../../base/arrays.js';
import { type DecodedArray, TIED_HIGH, TIED_LOW } from '../../fabric/decode.js';
import type { ArrayDelays } from '../cost/delays.js';
import { RouteNodes } from '../cost/routes.js';
import { type Recording, recordRun, type ArrayStimulus } from './frames.js';
import { type GlitchBudget, measureGlitches } from './glitches.js';
import { routedLogic } from './routed-logic.js';

/** Changes of level in one array cycle, on average. */
export interface Toggles {
  /** For each node of the routing graph. */
  nodes: Float64Array;
  /** For each cell, over all its pins. */
  cellPins: Float64Array;
}

export interface Activity {
  /** The changes from one settled value to the next. */
  settled: Toggles;
  /** Those beyond them. */
  glitches: Toggles;
  /** For each cell that works in phases, the share of its cycles in which each pin is high. */
  pinOnes?: number[][];
}

/** What a node carries in one context, and what it carried in the context before. Either may be a constant. */
interface Succession {
  context: number;
  signal: number;
  earlier: number;
}

/** Simulates an array under a stimulus, and counts how often each wire and pin changes. */
export function measureActivity(
  array: DecodedArray,
  stimulus: ArrayStimulus,
  delays: ArrayDelays,
  budget?: GlitchBudget,
): Activity {
  const { netlist, cells } = array;
  const { graph, shape, target } = array.bitstream.fabric;
  const none = (): Toggles => ({ nodes: new Float64Array(graph.nodeCount), cellPins: new Float64Array(cells.length) });
  const activity: Activity = { settled: none(), glitches: none() };
  const recording = recordRun(netlist, shape.contexts, stimulus);
  const { successions, uses } = successionsOf(array);
  const counts = countChanges(successions, recording, target.cell.phased !== undefined);
  for (let use = 0; use < uses.length; use += USE_FIELDS) {
    const cell = uses[use + 1];
    const rate = counts[uses[use + 2]] / recording.cycles;
    activity.settled.nodes[uses[use]] += rate;
    if (cell >= 0) activity.settled.cellPins[cell] += rate;
  }
  if (target.cell.phased) activity.pinOnes = pinOnesOf(array, successions, counts, recording.cycles / shape.contexts);

  const passesGlitches = range(cells.length).some((cell) => !netlist.cells[cell].registered);
  if (!passesGlitches || shape.contexts > 1) return activity;
  const logic = routedLogic(array, delays);
  const glitches = measureGlitches(logic, recording, sum(counts), stimulus.seed, budget);
  const { nodes, cellPins } = activity.glitches;
  logic.carriers.forEach((carrier, node) => {
    if (carrier >= 0) nodes[node] = glitches[carrier];
  });
  for (const [node, site] of wiredOutputs(array, 0)) nodes[node] ||= nodes[site];
  for (const [cell, configured] of cells.entries()) {
    cellPins[cell] = sum(configured.pins.map((_, pin) => nodes[graph.firstPinOf(configured) + pin]));
  }
  return activity;
}

/** A phased signal changes twice for each 1. `cycles` is how many each context has had. */
function pinOnesOf(
  { cells, bitstream }: DecodedArray,
  successions: readonly Succession[],
  counts: Float64Array,
  cycles: number,
): number[][] {
  const ones = range(bitstream.fabric.shape.contexts).map(() => new Map([[TIED_HIGH, 1]]));
  successions.forEach(({ context, signal }, index) =>
    ones[context].set(signal, Math.min(1, counts[index] / 2 / cycles)),
  );
  return cells.map(({ context, pins }) => pins.map(({ signal }) => ones[context].get(signal) ?? 0));
}

/** A use is a node, the cell whose pin it is or else -1, and the number of a succession on that node. */
const USE_FIELDS = 3;

/** What the nodes carry in one context. A multiplexer that is not in use holds 0. */
interface Loads {
  signals: Int32Array;
  /** For a pin, its cell. */
  cells: Int32Array;
}

function loadsIn(array: DecodedArray, context: number): Loads {
  const { graph } = array.bitstream.fabric;
  const routes = new RouteNodes(array);
  const signals = new Int32Array(graph.nodeCount).fill(TIED_LOW);
  const cells = new Int32Array(graph.nodeCount).fill(-1);
  const load = (nodes: readonly number[], signal: number, cell: number): void => {
    for (const node of nodes) signals[node] = signal;
    cells[nodes[0]] = cell;
  };
  array.cells.forEach((configured, cell) => {
    if (configured.context === context) routes.toPins(cell, (nodes, signal) => load(nodes, signal, cell));
  });
  routes.toOutputs(context, (nodes, signal) => load(nodes, signal, -1));
  for (const [node, site] of wiredOutputs(array, context)) signals[node] = signals[site];
  // A pad drives its input in every context, whether or not anything reads it.
  for (const [input, { pad }] of array.bitstream.inputs.entries()) signals[graph.firstInputPad + pad] = input;
  return { signals, cells };
}

/** The tile outputs that follow a cell whether or not a route takes them, each with that cell's site. */
function wiredOutputs({ bitstream, cells }: DecodedArray, context: number): [node: number, site: number][] {
  const { graph, shape } = bitstream.fabric;
  if (!graph.tile.hasOutputStage || !graph.hasFixedOutputs) return [];
  return cells
    .filter((cell) => (cell.context + 1) % shape.contexts === context)
    .map((cell) => [graph.outputNode(cell.tile, cell.slot ?? 0), graph.siteOf(cell)]);
}

/** The distinct successions, and where each occurs. With one context, there is one for each signal. */
function successionsOf(array: DecodedArray): { successions: Succession[]; uses: Int32Array } {
  const { shape, target } = array.bitstream.fabric;
  const signalCount = array.netlist.inputs.length + array.netlist.cells.length;
  const successions: Succession[] = [];
  let uses: Int32Array = new Int32Array(0);
  let end = 0;
  const ofLastContext = loadsIn(array, shape.contexts - 1);
  let last = ofLastContext;
  for (let context = 0; context < shape.contexts; context++) {
    const present = context === shape.contexts - 1 ? ofLastContext : loadsIn(array, context);
    const numbers = new Map<number, number>();
    for (let node = 0; node < present.signals.length; node++) {
      const signal = present.signals[node];
      // A phased signal has returned to 0 before the next comes.
      const earlier = target.cell.phased ? Math.min(signal, TIED_LOW) : last.signals[node];
      if (signal < 0 && signal === earlier) continue;
      const key = signal * (signalCount - TIED_HIGH) + earlier;
      if (!numbers.has(key)) numbers.set(key, successions.push({ context, signal, earlier }) - 1);
      uses = grown(uses, end + USE_FIELDS);
      uses[end++] = node;
      // A pin that falls out of use is paid for by its last cell.
      uses[end++] = present.cells[node] >= 0 ? present.cells[node] : last.cells[node];
      uses[end++] = numbers.get(key) as number;
    }
    last = present;
  }
  return { successions, uses: uses.subarray(0, end) };
}

/** Over the whole recording. A phased signal falls again for every rise. */
function countChanges(successions: readonly Succession[], recording: Recording, isPhased: boolean): Float64Array {
  const counts = new Float64Array(successions.length);
  const wordAt = (words: Int32Array, signal: number): number =>
    signal >= 0 ? words[signal] : -Number(signal === TIED_HIGH);
  for (const { before, after, counted, inContext } of recording.frames()) {
    for (let index = 0; index < successions.length; index++) {
      const { context, signal, earlier } = successions[index];
      if (inContext[context] === 0) continue;
      const lanes = inContext[context] & counted[signal >= 0 ? signal : Math.max(0, earlier)];
      counts[index] += countBits((wordAt(before, earlier) ^ wordAt(after, signal)) & lanes);
    }
  }
  return isPhased ? counts.map((rises) => 2 * rises) : counts;
}
