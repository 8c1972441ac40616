import { range } from '../../base/arrays.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { evaluationOrder } from '../../logic/cell-netlist.js';
import { TruthTable } from '../../logic/truth-table.js';
import { timeArray } from '../cost/critical-path.js';
import type { ArrayDelays } from '../cost/delays.js';
import { RouteNodes } from '../cost/routes.js';
import { type DelayedLogic, LATEST_TICK } from './glitch-simulator.js';

/** An array of one context, as the event simulator takes it. */
export interface RoutedLogic extends DelayedLogic {
  launchTicks: Int32Array;
  /** For each of the simulator's signals, the array's signal on whose value it settles. */
  origins: number[];
  /** For each node of the routing graph, the simulator's signal whose changes it carries, or -1. */
  carriers: Int32Array;
}

/** A point on a route: it shows the changes of `carrier`, later by `lag`. */
interface Point {
  carrier: number;
  lag: number;
}

const NO_CARRIER = -1;
const MOST_TICKS_PER_PS = 16;
const BUFFER = TruthTable.variable(1, 0);

/**
 * Every cell and every stage of routing swallows the pulses that are shorter than its own delay. A stage that follows a
 * slower one finds none left, so it only adds to the delay of the pins behind it, and needs no gate of its own.
 */
export function routedLogic(array: DecodedArray, delays: ArrayDelays): RoutedLogic {
  const { cells } = array.netlist;
  const routes = new RouteNodes(array);
  const builder = new LogicBuilder(array, delays);
  const follow = (nodes: readonly number[], signal: number): Point => builder.follow(nodes, signal);
  for (const cell of evaluationOrder(array.netlist)) {
    if (cell < array.cells.length && !cells[cell].registered) builder.addCell(cell, routes.toPins(cell, follow));
  }
  for (const cell of array.cells.keys()) if (cells[cell].registered) routes.toPins(cell, follow);
  routes.toOutputs(0, follow);
  return builder.logic();
}

class LogicBuilder {
  private readonly ticksPerPs: number;
  private readonly origins: number[];
  private readonly sourceCount: number;
  private readonly gates: DelayedLogic['gates'][number][] = [];
  private readonly pinDelays: number[] = [];
  private readonly shortestPulses: number[] = [];
  /** For each carrier, its shortest pulse. */
  private readonly shortest: number[];
  /** The carrier on which each of the array's signals starts. */
  private readonly starts: Int32Array;
  /** The point of each routing node that has been passed. */
  private readonly carriers: Int32Array;
  private readonly lags: Int32Array;

  constructor(
    private readonly array: DecodedArray,
    private readonly delays: ArrayDelays,
  ) {
    const { inputs, cells } = array.netlist;
    // Half the range is left for what rounding adds.
    this.ticksPerPs = Math.min(MOST_TICKS_PER_PS, LATEST_TICK / 2 / timeArray(array, delays).periodPs);
    this.origins = range(inputs.length + cells.length).filter(
      (signal) => signal < inputs.length || cells[signal - inputs.length].registered,
    );
    this.sourceCount = this.origins.length;
    this.shortest = this.origins.map(() => Infinity);
    this.starts = new Int32Array(inputs.length + cells.length);
    this.origins.forEach((signal, carrier) => (this.starts[signal] = carrier));
    const { nodeCount } = array.bitstream.fabric.graph;
    this.carriers = new Int32Array(nodeCount).fill(NO_CARRIER);
    this.lags = new Int32Array(nodeCount);
  }

  /** The point at the end of a connection. A constant has none, and is given one that no gate reads. */
  follow(nodes: readonly number[], signal: number): Point {
    if (signal < 0) return { carrier: NO_CARRIER, lag: 0 };
    const { carriers, lags } = this;
    // From the first node that has been passed, the rest of the way is shared with an earlier route.
    const joint = nodes.findIndex((node) => carriers[node] !== NO_CARRIER);
    let point =
      joint < 0
        ? { carrier: this.starts[signal], lag: 0 }
        : { carrier: carriers[nodes[joint]], lag: lags[nodes[joint]] };
    for (let index = (joint < 0 ? nodes.length : joint) - 1; index >= 0; index--) {
      const node = nodes[index];
      point = this.afterStage(point, signal, this.ticksOf(this.delays.electrical.delayPs(node)));
      carriers[node] = point.carrier;
      lags[node] = point.lag;
    }
    return point;
  }

  /** As in static timing, a signal on several pins is as late as its latest. */
  addCell(cell: number, pins: readonly Point[]): void {
    const { netlist, cells } = this.array;
    const { fanins, table } = netlist.cells[cell];
    const latestOf = (fanin: number): Point =>
      pins
        .filter((_, pin) => cells[cell].pins[pin].signal === fanin)
        .reduce((latest, point) => (point.lag > latest.lag ? point : latest));
    const signal = netlist.inputs.length + cell;
    const delay = this.ticksOf(this.delays.cells[cell].delayPs);
    this.starts[signal] = this.addGate(signal, fanins.map(latestOf), table, delay);
  }

  logic(): RoutedLogic {
    const { sourceCount, gates, origins, carriers } = this;
    const inputCount = this.array.netlist.inputs.length;
    const forBothEdges = (ticks: readonly number[]): Int32Array =>
      new Int32Array(2 * ticks.length).map((_, entry) => ticks[entry >> 1]);
    const launchOf = (signal: number): number =>
      signal < inputCount ? 0 : this.ticksOf(this.delays.cells[signal - inputCount].clockToOutputPs);
    return {
      sourceCount,
      gates,
      delays: forBothEdges(this.pinDelays),
      shortestPulses: forBothEdges(this.shortestPulses),
      launchTicks: forBothEdges(origins.slice(0, sourceCount).map(launchOf)),
      origins,
      carriers,
    };
  }

  private afterStage(point: Point, origin: number, delay: number): Point {
    if (delay > this.shortest[point.carrier]) return { carrier: this.addGate(origin, [point], BUFFER, delay), lag: 0 };
    return { carrier: point.carrier, lag: point.lag + delay };
  }

  /** Returns its carrier. */
  private addGate(origin: number, inputs: readonly Point[], table: TruthTable, delay: number): number {
    // Changes at the same instant make no pulse, even where a gate takes no time.
    const shortest = Math.max(1, delay);
    this.gates.push({ fanins: inputs.map(({ carrier }) => carrier), table });
    this.pinDelays.push(...inputs.map(({ lag }) => lag + delay));
    this.shortestPulses.push(...inputs.map(() => shortest));
    this.shortest.push(shortest);
    return this.origins.push(origin) - 1;
  }

  private ticksOf(delayPs: number): number {
    return Math.round(this.ticksPerPs * delayPs);
  }
}
