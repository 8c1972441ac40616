import { choicesOf } from '../fabric.js';
import type { RoutingGraph } from '../routing-graph.js';

/** Nodes of the routing graph that are electrically alike. */
export interface NodeClass {
  /** A source is a cell's output. A cell's pin is a sink, unless it is a multiplexer of a crossbar. */
  role: 'source' | 'inputPad' | 'wire' | 'tileInput' | 'tileOutput' | 'crossbar' | 'sink' | 'outputPad';
  /** The ways of its multiplexer. */
  inputs: number;
  /** Those of them that are not constants. */
  fanins: number;
  /** Of its metal, in tiles. */
  length: number;
  /** The multiplexers that it feeds. */
  switches: number;
  count: number;
}

export interface Census {
  classes: NodeClass[];
  classOf: Int32Array;
}

/** From the middle of a tile to its channel. */
const STUB_LENGTH = 0.5;
/** A line that feeds a crossbar runs past all its multiplexers. */
const CROSSBAR_LINE_LENGTH = 1;
/** A cell's pin loads its multiplexer about as a switch does. */
const SINK_SWITCHES = 1;
/** No node has this many inputs, switches or tiles of length. */
const KEY_BASE = 2 ** 16;

/** Graphs that are wired alike share their fan-ins. */
const censuses = new WeakMap<RoutingGraph['fanins'], Census>();

/** An array has millions of nodes but few kinds of them, and is priced several times over. */
export function censusOf(graph: RoutingGraph): Census {
  const census = censuses.get(graph.fanins) ?? takeCensus(graph);
  censuses.set(graph.fanins, census);
  return census;
}

function takeCensus(graph: RoutingGraph): Census {
  const { nodeCount, firstPin, fanins, tile } = graph;
  const fanouts = new Int32Array(nodeCount).fill(SINK_SWITCHES, firstPin);
  const { items } = fanins;
  for (let index = 0; index < items.length; index++) fanouts[items[index]]++;

  const classes: NodeClass[] = [];
  const classOf = new Int32Array(nodeCount);
  const addNodes = (role: NodeClass['role'], first: number, end: number, metal = STUB_LENGTH): void => {
    const known = new Map<number, number>();
    for (let node = first; node < end; node++) {
      const inputs = choicesOf(graph, node);
      const length = role === 'wire' ? graph.wireLength(node) : metal;
      const key = (Math.floor(length) * KEY_BASE + inputs) * KEY_BASE + fanouts[node];
      let index = known.get(key);
      if (index === undefined) {
        const faninCount = fanins.start[node + 1] - fanins.start[node];
        index = classes.push({ role, inputs, fanins: faninCount, length, switches: fanouts[node], count: 0 }) - 1;
        known.set(key, index);
      }
      classes[index].count++;
      classOf[node] = index;
    }
  };
  // A direct link goes on from the channel to the middle of the neighbour.
  const outletLength = STUB_LENGTH * (1 + tile.linkedSides.length);
  const insideLength = tile.hasCrossbar && tile.hasFeedback ? CROSSBAR_LINE_LENGTH : STUB_LENGTH;
  // A multiplexer of the crossbar stands beside its cell, which has its share of the tile.
  const pinLength = tile.hasCrossbar ? STUB_LENGTH / Math.sqrt(tile.slots.length) : STUB_LENGTH;
  addNodes('source', 0, graph.firstInputPad, tile.hasOutputStage ? insideLength : outletLength);
  addNodes('inputPad', graph.firstInputPad, graph.firstWire);
  addNodes('wire', graph.firstWire, graph.firstTileInput);
  addNodes('tileInput', graph.firstTileInput, graph.firstTileOutput, CROSSBAR_LINE_LENGTH);
  addNodes('tileOutput', graph.firstTileOutput, firstPin, outletLength);
  addNodes(tile.hasCrossbar ? 'crossbar' : 'sink', firstPin, graph.firstOutputPad, pinLength);
  addNodes('outputPad', graph.firstOutputPad, nodeCount);
  return { classes, classOf };
}
