import { maximum, range, sum } from '../../base/arrays.js';
import { remembered } from '../../base/recent.js';
import type { CellMatch, CellSetting } from '../../cells/family.js';
import type { Address, SharedArray } from '../../engines/kernel.js';
import type { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import type { Routes } from '../../fabric/encode.js';
import type { RoutingGraph } from '../../fabric/routing-graph.js';
import type { Seat } from '../../fabric/tile-nodes.js';
import { FED_BACK } from '../pack/crossbar.js';
import type { PhysicalProblem } from '../problem.js';
import type { Timing, TimingRoom } from '../timing.js';
import type { Connections } from './connections.js';
import { loadGraph } from './load-graph.js';
import { Outlets } from './outlets.js';
import type { RouteKernel } from './route-kernel.js';
import { wayLeftIn } from './way-left.js';

/** What timing asks of each link in one sweep over the nets. */
export interface Demands {
  /** How much its delay counts against congestion, from 0 to 1. */
  criticalities: Float32Array;
  /** The delay that it must not exceed, whatever congestion that causes. */
  budgetsPs?: Float64Array;
  /** The delay above which it is routed again even if it shares no node. */
  rippedAbovePs: Float64Array;
}

/**
 * What a node's lasting price rises by, in wires, for each net too many in an iteration. Small steps keep the searches
 * narrow while many nodes are shared, and larger ones clear the last few.
 */
const HISTORY_STEP = 0.5;
const STUBBORN_HISTORY_STEP = 1;
/** Under this pressure, a search takes a node that is in use only if every way round it is long. */
const FORBIDDING = 12;
/** For a sink that may be entered from any node. */
const ANY_WAY = -1;

/** The routes of a placed design in all its contexts, as they stand. They may still share wires. */
export class Routing {
  readonly problem: PhysicalProblem;
  /** The mean delay of a wire. */
  readonly wirePs: number;
  private readonly kernel: RouteKernel;
  private readonly outlets: Outlets;
  private readonly criticalities: SharedArray<Float32Array>;
  private readonly budgetsPs: SharedArray<Float64Array>;
  private readonly rippedAbovePs: SharedArray<Float64Array>;
  private readonly delaysPs: SharedArray<Float64Array>;
  private readonly sinksOfLinks: Address;
  /** NaN until asked for. */
  private readonly fastest: Float64Array;
  private readonly lastDelaysPs: Float64Array;
  private readonly room: TimingRoom;
  private sweeps = 0;

  constructor(
    private readonly connections: Connections,
    readonly graph: RoutingGraph,
    electrical: ElectricalFabric,
  ) {
    const { problem, signals, netStart } = connections;
    const { linkCount } = problem.timer;
    const wayLeft = wayLeftIn(graph.grid, electrical);
    this.problem = problem;
    this.wirePs = wayLeft.wirePs;
    this.outlets = new Outlets(problem, graph);
    const kernel = loadGraph(graph, electrical, this.outlets, wayLeft);
    this.kernel = kernel;
    const lengths = Float32Array.from(electrical.census.classes, ({ role, length }) => (role === 'wire' ? length : 1));
    kernel.calls.setContexts(problem.contexts, kernel.copyOf(lengths));
    this.forget(0);

    const sources = signals.map((signal) => this.sourceOf(signal));
    kernel.calls.setNets(signals.length, kernel.copyOf(sources), kernel.copyOf(netStart));
    this.loadSinks();
    this.criticalities = kernel.array(Float32Array, linkCount);
    this.budgetsPs = kernel.array(Float64Array, linkCount);
    this.rippedAbovePs = kernel.array(Float64Array, linkCount);
    this.delaysPs = kernel.array(Float64Array, linkCount);
    const mostSinks = maximum(signals.map((_, net) => netStart[net + 1] - netStart[net]));
    kernel.calls.setDemands(this.criticalities.address, this.budgetsPs.address, this.rippedAbovePs.address, mostSinks);
    this.sinksOfLinks = kernel.copyOf(connections.sinksOfLinks.items);
    this.lastDelaysPs = new Float64Array(linkCount);
    this.room = problem.timer.newRoom();
    this.fastest = new Float64Array(linkCount).fill(NaN);
  }

  /** Takes each net in turn, and reroutes what is congested or ripped. Returns false if a pin cannot be reached. */
  sweep({ criticalities, budgetsPs, rippedAbovePs }: Demands): boolean {
    this.sweeps++;
    this.criticalities.view().set(criticalities);
    this.rippedAbovePs.view().set(rippedAbovePs);
    if (budgetsPs) this.budgetsPs.view().set(budgetsPs);
    else this.budgetsPs.view().fill(Infinity);
    return this.inEachContext(this.kernel.calls.sweep).every(Boolean);
  }

  /** Sets the price of sharing, and returns how many nodes are shared. */
  escalate(pressure: number, isStubborn = false): number {
    const historyStep = isStubborn ? STUBBORN_HISTORY_STEP : HISTORY_STEP;
    return sum(this.inEachContext(() => this.kernel.calls.escalate(pressure, historyStep)));
  }

  /**
   * Where nets still compete within a tile with a sparse crossbar, holds its cells to the ways that the packer found.
   * Returns the links that must be routed again for that.
   */
  settleCrossbars(): number[] {
    const { graph } = this;
    const { placement, cellStart, sinks, links } = this.connections;
    const { crossbarWays, netlist, timer } = this.problem;
    const settled: number[] = [];
    if (!crossbarWays) return settled;
    const contested = this.inEachContext(() => this.contestedTiles());
    netlist.cells.forEach(({ context = 0 }, cell) => {
      const tile = placement.tiles[cell];
      if (!contested[context].has(tile)) return;
      crossbarWays[cell].forEach(({ pin, input }, index) => {
        const connection = cellStart[cell] + index;
        const link = links[connection];
        const throughInput = graph.tile.hasCrossbar ? graph.inputNode(tile, input) : ANY_WAY;
        const via = input === FED_BACK ? this.sourceOf(timer.sources[link]) : throughInput;
        this.kernel.calls.restrictSink(sinks[connection], 1 << pin, via);
        // Fewer ways are open now, so what was found of the fastest no longer holds.
        this.fastest[link] = NaN;
        settled.push(link);
      });
    });
    return settled;
  }

  /** Clears what past congestion has added to prices. */
  forget(pressure: number): void {
    this.inEachContext(() => this.kernel.calls.forget(pressure));
  }

  /** Gives each net of legal routes a shorter tree, if one within the budgets lies on free wires. Undoes `save`. */
  shorten(criticalities: Float32Array, budgetsPs: Float64Array): void {
    this.criticalities.view().set(criticalities);
    this.budgetsPs.view().set(budgetsPs);
    this.forget(FORBIDDING);
    this.inEachContext(this.kernel.calls.shorten);
  }

  save(): void {
    this.inEachContext(this.kernel.calls.saveRoutes);
  }

  /** Brings back the routes that were last saved. */
  restore(): void {
    this.inEachContext(this.kernel.calls.restoreRoutes);
  }

  /** The effort so far, as a count that is the same on every machine: nodes expanded, and links looked over. */
  get work(): number {
    return this.kernel.calls.expansions() + this.sweeps * this.fastest.length;
  }

  /** Of all wires, in the fullest context. */
  wireShare(): number {
    const { firstWire, firstTileInput } = this.graph;
    return maximum(this.inEachContext(this.kernel.calls.wiresTaken)) / (firstTileInput - firstWire);
  }

  /** A link that reaches several pins is as slow as its slowest. The next call overwrites the arrays. */
  time(): Timing & { delaysPs: Float64Array } {
    this.delaysPs.view().fill(0);
    this.kernel.calls.writeDelays(this.delaysPs.address);
    const delaysPs = this.lastDelaysPs;
    delaysPs.set(this.delaysPs.view());
    return { ...this.problem.timer.analyse(delaysPs, this.room), delaysPs };
  }

  /** The delay of a link that has the array to itself. */
  fastestPs(link: number): number {
    if (Number.isNaN(this.fastest[link])) {
      const { start } = this.connections.sinksOfLinks;
      const source = this.sourceOf(this.problem.timer.sources[link]);
      this.fastest[link] = this.kernel.calls.fastestPs(source, this.sinksOfLinks, start[link], start[link + 1]);
    }
    return this.fastest[link];
  }

  routes(): Routes {
    const { kernel, outlets } = this;
    const { placement, cellStart, nets, sinks } = this.connections;
    const switches = this.inEachContext((first, end) => {
      const pairs = kernel.array(Int32Array, 2 * kernel.calls.switchCount(first, end));
      kernel.calls.writeSwitches(first, end, pairs.address);
      return pairs.view().slice();
    });
    const slots = outlets.finalSlots(placement, switches[0]);
    const moved = outlets.movedNodes(placement, slots);
    const configure = sharedSettings();
    const pinOf = (connection: number): number => kernel.calls.pinOf(nets[connection], sinks[connection]);
    return {
      slots,
      switches: slots ? switches.map((pairs) => pairs.map((node) => moved.get(node) ?? node)) : switches,
      settings: this.problem.matches.map((match, cell) =>
        configure(
          match,
          range(match.connections.length).map((index) => pinOf(cellStart[cell] + index)),
        ),
      ),
    };
  }

  /** `visit` gets the range of that context's nets. */
  private inEachContext<Result>(visit: (first: number, end: number) => Result): Result[] {
    return this.connections.contexts.map(({ first, end }, context) => {
      this.kernel.calls.enter(context);
      return visit(first, end);
    });
  }

  private seatOf(cell: number): Seat {
    const { tiles, slots } = this.connections.placement;
    return { tile: tiles[cell], slot: slots?.[cell] };
  }

  private sourceOf(signal: number): number {
    const { graph } = this;
    const { inputPads } = this.connections.placement;
    if (signal < inputPads.length) return graph.firstInputPad + inputPads[signal];
    return graph.siteOf(this.seatOf(signal - inputPads.length));
  }

  private loadSinks(): void {
    const { graph } = this;
    const { setSink } = this.kernel.calls;
    const { placement, cellStart, sinks, links, pins } = this.connections;
    const { tiles, outputPads } = placement;
    for (let cell = 0; cell < tiles.length; cell++) {
      const { x, y } = graph.grid.tilePoint(tiles[cell]);
      const firstPin = graph.firstPinOf(this.seatOf(cell));
      for (let connection = cellStart[cell]; connection < cellStart[cell + 1]; connection++) {
        setSink(sinks[connection], links[connection], firstPin, pins[connection], x, y);
      }
    }
    outputPads.forEach((pad, output) => {
      const { x, y } = graph.grid.padPoint(pad);
      const connection = cellStart[tiles.length] + output;
      setSink(sinks[connection], links[connection], graph.firstOutputPad + pad, pins[connection], x, y);
    });
  }

  /** The tiles of the present context in which two nets share an input, an output or a pin. */
  private contestedTiles(): Set<number> {
    const { graph } = this;
    const tiles = new Set<number>();
    for (let node = graph.firstTileInput; node < graph.firstOutputPad; node++) {
      if (this.kernel.calls.isShared(node)) tiles.add(graph.tileOfNode(node));
    }
    return tiles;
  }
}

/** Cells that compute the same on the same pins get one setting, which saves a large array much memory. */
function sharedSettings(): (match: CellMatch, pins: number[]) => CellSetting {
  const known = new Map<CellMatch, Map<string, CellSetting>>();
  return (match, pins) => {
    const ofMatch = remembered(known, match, () => new Map<string, CellSetting>());
    return remembered(ofMatch, pins.join(), () => match.configure(pins));
  };
}
