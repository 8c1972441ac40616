import { type PackedLists, packLists, range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import type { Placement } from '../../fabric/encode.js';
import type { PhysicalProblem } from '../problem.js';

const ORDER_STREAM = 1;

/** The nets of one context, as a range. */
export interface NetRange {
  first: number;
  end: number;
}

/**
 * What has to be routed, at any channel width. A **connection** takes one link to one pin, so a weight has several:
 * first come those of each cell in turn, then the outputs'. The kernel's **sinks** are the same, sorted by net.
 */
export class Connections {
  /** Those of cell `c` are from `cellStart[c]` up to `cellStart[c + 1]`. */
  readonly cellStart: Int32Array;
  /** Of each connection. */
  readonly links: Int32Array;
  readonly pins: Int32Array;
  readonly nets: Int32Array;
  readonly sinks: Int32Array;
  /** The signal of each net. Nets come in the order of routing: by context, and the largest first. */
  readonly signals: Int32Array;
  /** The sinks of net `n` are from `netStart[n]` up to `netStart[n + 1]`. */
  readonly netStart: Int32Array;
  readonly contexts: NetRange[] = [];
  readonly sinksOfLinks: PackedLists;

  constructor(
    readonly problem: PhysicalProblem,
    readonly placement: Placement,
    seed: number,
  ) {
    const { netlist, matches, timer } = problem;
    const { inputs, cells, outputs } = netlist;
    this.cellStart = new Int32Array(cells.length + 1);
    matches.forEach(({ connections }, cell) => (this.cellStart[cell + 1] = this.cellStart[cell] + connections.length));
    const firstOutput = this.cellStart[cells.length];
    const count = firstOutput + outputs.length;
    this.links = new Int32Array(count);
    this.pins = new Int32Array(count).fill(1);
    const contexts = new Int32Array(count).fill(netlist.pipeline.latency % problem.contexts);
    cells.forEach(({ context = 0 }, cell) => {
      matches[cell].connections.forEach(({ variable, pins }, index) => {
        const connection = this.cellStart[cell] + index;
        this.links[connection] = timer.linkStart[inputs.length + cell] + variable;
        this.pins[connection] = pins;
        contexts[connection] = context;
      });
    });
    outputs.forEach((_, output) => (this.links[firstOutput + output] = timer.linkCount - outputs.length + output));

    this.nets = new Int32Array(count);
    this.signals = this.orderNets(contexts, new Random(seed, ORDER_STREAM));
    const byNet = packLists(this.signals.length, (add) => this.nets.forEach((net, connection) => add(net, connection)));
    this.netStart = byNet.start;
    this.sinks = new Int32Array(count);
    byNet.items.forEach((connection, sink) => (this.sinks[connection] = sink));
    this.sinksOfLinks = packLists(timer.linkCount, (add) =>
      this.links.forEach((link, connection) => add(link, this.sinks[connection])),
    );
  }

  /** Gives each connection its net. Nets with equally many sinks come in random order. */
  private orderNets(contexts: Int32Array, random: Random): Int32Array {
    const { timer, netlist } = this.problem;
    const signalOf = (connection: number): number => timer.sources[this.links[connection]];
    const signalCount = netlist.inputs.length + netlist.cells.length;
    const members = packLists(this.problem.contexts, (add) =>
      contexts.forEach((context, index) => add(context, index)),
    );
    const netOfSignal = new Int32Array(signalCount);
    const signals: number[] = [];
    for (const context of range(this.problem.contexts)) {
      const own = members.items.subarray(members.start[context], members.start[context + 1]);
      const sizes = new Int32Array(signalCount);
      own.forEach((connection) => sizes[signalOf(connection)]++);
      const read = range(signalCount).filter((signal) => sizes[signal] > 0);
      const first = signals.length;
      for (const signal of random.shuffle(read).sort((one, other) => sizes[other] - sizes[one])) {
        netOfSignal[signal] = signals.push(signal) - 1;
      }
      own.forEach((connection) => (this.nets[connection] = netOfSignal[signalOf(connection)]));
      this.contexts.push({ first, end: signals.length });
    }
    return Int32Array.from(signals);
  }
}
