import { choicesOf } from '../fabric.js';
import type { RoutingGraph } from '../routing-graph.js';

/** Nodes of the routing graph that are electrically alike. */
export interface NodeClass {
  /** A source is a cell's output or an input pad; a sink is a cell's pin or an output pad. */
  role: 'source' | 'wire' | 'sink';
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
/** A cell's pin loads its multiplexer about as a switch does. */
const SINK_SWITCHES = 1;
/** No node has this many inputs, switches or tiles of length. */
const KEY_BASE = 2 ** 16;

const censuses = new WeakMap<RoutingGraph, Census>();

/** An array has millions of nodes but few kinds of them, and is priced several times over. */
export function censusOf(graph: RoutingGraph): Census {
  const census = censuses.get(graph) ?? takeCensus(graph);
  censuses.set(graph, census);
  return census;
}

function takeCensus(graph: RoutingGraph): Census {
  const { nodeCount, firstWire, firstPin, fanins } = graph;
  const fanouts = new Int32Array(nodeCount).fill(SINK_SWITCHES, firstPin);
  for (const node of fanins.items) fanouts[node]++;

  const classes: NodeClass[] = [];
  const classOf = new Int32Array(nodeCount);
  const addNodes = (role: NodeClass['role'], first: number, end: number): void => {
    const known = new Map<number, number>();
    for (let node = first; node < end; node++) {
      const inputs = choicesOf(graph, node);
      const length = role === 'wire' ? graph.wireLength(node) : STUB_LENGTH;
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
  addNodes('source', 0, firstWire);
  addNodes('wire', firstWire, firstPin);
  addNodes('sink', firstPin, nodeCount);
  return { classes, classOf };
}
