import { maximum, range } from '../../base/arrays.js';
import { Kernel } from '../../engines/kernel.js';
import type { ElectricalFabric } from '../../fabric/electrical/electrical-fabric.js';
import type { Point } from '../../fabric/grid.js';
import type { RoutingGraph } from '../../fabric/routing-graph.js';
import { STEP_X, STEP_Y, WIRE_FIELDS } from '../../fabric/wires.js';
import type { Outlets } from './outlets.js';
import type { RouteKernel } from './route-kernel.js';
import type { WayLeft } from './way-left.js';

/** A kernel that knows the array, and no net yet. */
export function loadGraph(
  graph: RoutingGraph,
  electrical: ElectricalFabric,
  outlets: Outlets,
  { distances, side, tilePs, typicalOverLeast }: WayLeft,
): RouteKernel {
  const { grid, channelWidth } = graph;
  const work = `routing a ${grid.width}x${grid.height} array at channel width ${channelWidth}`;
  const kernel: RouteKernel = new Kernel('route', work);
  const { calls } = kernel;
  const { firstInputPad, firstWire, firstTileInput, firstTileOutput, firstPin, nodeCount } = graph;
  calls.setNumbering(firstInputPad, firstWire, firstTileInput, firstTileOutput, firstPin, nodeCount);
  loadNodes(kernel, graph, electrical, outlets);
  loadWireReaches(kernel, graph);
  loadTileReaches(kernel, graph);
  loadFanins(kernel, graph);
  calls.setWayLeft(kernel.copyOf(distances), side, tilePs, typicalOverLeast);
  calls.makeQueue();
  return kernel;
}

/** The graph has each node's fan-ins, and a search needs the way onward. The edges are written in place, being many. */
function loadNodes(kernel: RouteKernel, graph: RoutingGraph, electrical: ElectricalFabric, outlets: Outlets): void {
  const { nodeCount, firstInputPad, firstWire, firstTileInput } = graph;
  const { start, items } = graph.fanins;
  const outletsOfSites = graph.tile.hasOutputStage ? range(firstInputPad).map((site) => outlets.of(site)) : [];
  const ends = new Int32Array(nodeCount);
  outletsOfSites.forEach((outputs, site) => (ends[site] = outputs.length));
  countInto(ends, items.subarray(start[firstWire], start[firstTileInput]));
  const edges = kernel.array(Int32Array, startsFromCounts(kernel, ends, electrical.census.classOf));
  const onward = edges.view();
  addWires(onward, ends, graph);
  outletsOfSites.forEach((outputs, site) => onward.set(outputs, ends[site]));
  kernel.calls.setTables(edges.address, kernel.copyOf(Float64Array.from(electrical.classDelaysPs)));
}

function countInto(counts: Int32Array, nodes: Int32Array): void {
  for (let index = 0; index < nodes.length; index++) counts[nodes[index]]++;
}

/** Tells the kernel each node's edges, leaves their starts in place of their counts, and returns the total. */
function startsFromCounts({ calls }: RouteKernel, counts: Int32Array, classOf: Int32Array): number {
  const { setNode } = calls;
  let first = 0;
  for (let node = 0; node < counts.length; node++) {
    const end = first + counts[node];
    setNode(node, classOf[node], first, end);
    counts[node] = first;
    first = end;
  }
  return first;
}

function addWires(onward: Int32Array, ends: Int32Array, { fanins, firstWire, firstTileInput }: RoutingGraph): void {
  const { start, items } = fanins;
  for (let wire = firstWire; wire < firstTileInput; wire++) {
    for (let index = start[wire]; index < start[wire + 1]; index++) onward[ends[items[index]]++] = wire;
  }
}

/** A wire can turn at every switch box after its first. */
function loadWireReaches({ calls }: RouteKernel, { firstWire, firstTileInput, wireData }: RoutingGraph): void {
  const { setReach } = calls;
  for (let wire = firstWire, offset = 0; wire < firstTileInput; wire++, offset += WIRE_FIELDS) {
    const heading = wireData[offset + 2];
    const nextX = wireData[offset] + STEP_X[heading];
    const nextY = wireData[offset + 1] + STEP_Y[heading];
    const lastX = wireData[offset] + STEP_X[heading] * wireData[offset + 4];
    const lastY = wireData[offset + 1] + STEP_Y[heading] * wireData[offset + 4];
    setReach(wire, Math.min(nextX, lastX), Math.min(nextY, lastY), Math.max(nextX, lastX), Math.max(nextY, lastY));
  }
}

/** Whatever belongs to a tile has its corners, since that is where the wires from it start. */
function loadTileReaches({ calls }: RouteKernel, graph: RoutingGraph): void {
  const { grid, slotCount, firstInputPad, firstTileInput, firstPin } = graph;
  const setCorners = (node: number, { x, y }: Point): void =>
    calls.setReach(node, Math.max(0, x - 1), Math.max(0, y - 1), x, y);
  for (let site = 0; site < firstInputPad; site++) setCorners(site, grid.tilePoint(Math.floor(site / slotCount)));
  for (let pad = 0; pad < grid.padCount; pad++) setCorners(firstInputPad + pad, grid.padPoint(pad));
  for (let node = firstTileInput; node < firstPin; node++) setCorners(node, grid.tilePoint(graph.tileOfNode(node)));
}

/** Tile inputs and pins are found backwards from the sink, since only its own matter. */
function loadFanins(kernel: RouteKernel, { fanins, firstTileInput, tile }: RoutingGraph): void {
  const start = fanins.start.subarray(firstTileInput);
  const widest = maximum(start.subarray(1).map((end, index) => end - start[index]));
  const most = widest * (tile.inputs + tile.pinCount);
  kernel.calls.setFanins(kernel.copyOf(start), kernel.copyOf(fanins.items.subarray(start[0])), most);
}
