import { range } from '../../base/arrays.js';
import type { DecodedArray } from '../../fabric/decode.js';
import { evaluationOrder } from '../../logic/cell-netlist.js';
import { TruthTable } from '../../logic/truth-table.js';
import { timeArray } from '../cost/critical-path.js';
import type { ArrayDelays } from '../cost/delays.js';
import { type Route, routesOf } from '../cost/routes.js';
import { type DelayedLogic, LATEST_TICK } from './glitch-simulator.js';

/** An array of one context, as the event simulator takes it. */
export interface RoutedLogic extends DelayedLogic {
  launchTicks: Int32Array;
  /** For each of the simulator's signals, the array's signal on whose value it settles. */
  origins: number[];
  /** For each node of the routing graph, the simulator's signal whose changes it carries, or -1. */
  carriers: Int32Array;
}

/** A point on a route: it shows the changes of `carrier`, later by `lag`, and has no pulse under `shortest`. */
interface Point {
  carrier: number;
  lag: number;
  shortest: number;
}

const MOST_TICKS_PER_PS = 16;
const BUFFER = TruthTable.variable(1, 0);

/**
 * Every cell and every stage of routing swallows the pulses that are shorter than its own delay. A stage that follows a
 * slower one finds none left, so it only adds to the delay of the pins behind it, and needs no gate of its own.
 */
export function routedLogic(array: DecodedArray, delays: ArrayDelays): RoutedLogic {
  const { cells } = array.netlist;
  const { pins, outputs } = routesOf(array);
  const builder = new LogicBuilder(array, delays);
  const followAll = (routes: readonly Route[]): Point[] => routes.map((route) => builder.follow(route));
  for (const cell of evaluationOrder(array.netlist)) {
    if (cell < pins.length && !cells[cell].registered) builder.addCell(cell, followAll(pins[cell]));
  }
  followAll([...pins.filter((_, cell) => cells[cell].registered).flat(), ...outputs[0]]);
  return builder.logic();
}

class LogicBuilder {
  private readonly ticksPerPs: number;
  private readonly origins: number[];
  private readonly sourceCount: number;
  private readonly gates: DelayedLogic['gates'][number][] = [];
  private readonly pinDelays: number[] = [];
  private readonly shortestPulses: number[] = [];
  /** Where each of the array's signals starts, and what each routing node shows. */
  private readonly starts: Point[] = [];
  private readonly points = new Map<number, Point>();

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
    for (const [carrier, signal] of this.origins.entries()) {
      this.starts[signal] = { carrier, lag: 0, shortest: Infinity };
    }
  }

  /** The point at the end of a connection. A constant has none, and is given one that no gate reads. */
  follow({ signal, nodes }: Route): Point {
    if (signal < 0) return { carrier: -1, lag: 0, shortest: Infinity };
    let point = this.starts[signal];
    for (const node of [...nodes].reverse()) {
      point =
        this.points.get(node) ?? this.afterStage(point, signal, this.ticksOf(this.delays.electrical.delayPs(node)));
      this.points.set(node, point);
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
    const { sourceCount, gates, origins } = this;
    const inputCount = this.array.netlist.inputs.length;
    const forBothEdges = (ticks: readonly number[]): Int32Array =>
      Int32Array.from({ length: 2 * ticks.length }, (_, entry) => ticks[entry >> 1]);
    const launchOf = (signal: number): number =>
      signal < inputCount ? 0 : this.ticksOf(this.delays.cells[signal - inputCount].clockToOutputPs);
    const carriers = new Int32Array(this.array.bitstream.fabric.graph.nodeCount).fill(-1);
    for (const [node, { carrier }] of this.points) carriers[node] = carrier;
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
    return delay > point.shortest ? this.addGate(origin, [point], BUFFER, delay) : { ...point, lag: point.lag + delay };
  }

  private addGate(origin: number, inputs: readonly Point[], table: TruthTable, delay: number): Point {
    // Changes at the same instant make no pulse, even where a gate takes no time.
    const shortest = Math.max(1, delay);
    this.gates.push({ fanins: inputs.map(({ carrier }) => carrier), table });
    this.pinDelays.push(...inputs.map(({ lag }) => lag + delay));
    this.shortestPulses.push(...inputs.map(() => shortest));
    return { carrier: this.origins.push(origin) - 1, lag: 0, shortest };
  }

  private ticksOf(delayPs: number): number {
    return Math.round(this.ticksPerPs * delayPs);
  }
}
