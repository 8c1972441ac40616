import type { Address, Kernel } from '../../engines/kernel.js';

/** A range of nets, all of the context that was last entered. */
type OverNets<Result = void> = (first: number, end: number) => Result;

/** The exports of `src/kernels/route`, where each is explained. A truth comes back as 0 or 1. */
export type RouteKernel = Kernel<{
  setNumbering: (inputPads: number, wires: number, inputs: number, outputs: number, pins: number, all: number) => void;
  setTables: (edges: Address, classDelaysPs: Address) => void;
  setNode: (node: number, delayClass: number, firstEdge: number, endEdge: number) => void;
  setReach: (node: number, left: number, bottom: number, right: number, top: number) => void;
  setFanins: (start: Address, items: Address, most: number) => void;
  setWayLeft: (table: Address, side: number, tilePs: number, typicalOverLeast: number) => void;
  setContexts: (count: number, classLengths: Address) => void;
  makeQueue: () => void;
  setNets: (count: number, sources: Address, start: Address) => void;
  setSink: (sink: number, link: number, firstNode: number, pins: number, x: number, y: number) => void;
  restrictSink: (sink: number, pins: number, via: number) => void;
  setDemands: (criticalities: Address, budgetsPs: Address, rippedAbovePs: Address, mostSinks: number) => void;

  enter: (context: number) => void;
  sweep: OverNets<number>;
  shorten: OverNets;
  saveRoutes: OverNets;
  restoreRoutes: OverNets;
  escalate: (pressure: number, historyStep: number) => number;
  forget: (pressure: number) => void;

  isShared: (node: number) => number;
  wiresTaken: () => number;
  expansions: () => number;
  fastestPs: (source: number, sinks: Address, first: number, end: number) => number;
  pinOf: (net: number, sink: number) => number;
  switchCount: OverNets<number>;
  writeSwitches: (first: number, end: number, pairs: Address) => void;
  writeDelays: (delaysPs: Address) => void;
}>;
