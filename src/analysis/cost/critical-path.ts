import type { Connection, DecodedArray } from '../../fabric/decode.js';
import { cellName, type CellNetlist } from '../../logic/cell-netlist.js';
import { edgesOf, phaseClockOf } from '../../physical/phase-timing.js';
import { Timer, type Timing } from '../../physical/timing.js';
import { type ArrayDelays, delaysOf } from './delays.js';

export interface PathStep {
  /** A port's name, or a tile's. */
  from: string;
  to: string;
  wires: number;
  routingPs: number;
  /** When the signal reaches `to`, from the clock edge. */
  arrivalPs: number;
  /** With several phases, the time from the edge of `from` to that of `to`, which may be several phases. */
  allowedPs?: number;
}

export interface ArrayTiming {
  periodPs: number;
  criticalPath: PathStep[];
  /** The routes along that path, and the context in which it lies. */
  criticalLinks: Connection[];
  criticalContext: number;
  /** With several phases: the length of each, and the least margin by which a pin keeps its value long enough. */
  phaseLengthsPs?: number[];
  holdSlackPs?: number;
}

/** Times the routes as the bits have them. */
export function timeArray(array: DecodedArray, delays: ArrayDelays = delaysOf(array)): ArrayTiming {
  const { bitstream, netlist, cells } = array;
  const { shape } = bitstream.fabric;
  const timer = timerOf(array, delays);
  const { links, delaysPs, fastestPs } = linksOf(array, delays);
  const timing = timer.analyse(delaysPs);
  const periodPs = arrayPeriodPs(array, delays, timing);
  const path = timer.criticalPath(timing, delaysPs);
  const { phaseLengthsPs } = timing;
  return {
    periodPs,
    ...(phaseLengthsPs && { phaseLengthsPs, holdSlackPs: holdSlackOf(timer, timing, fastestPs) }),
    criticalPath: path.map((link) => ({
      from: blockName(netlist, timer.sources[link]),
      to: blockName(netlist, timer.sinks[link]),
      wires: links[link].wires.length,
      routingPs: delaysPs[link],
      arrivalPs: timing.arrivalsPs[timer.sources[link]] + delaysPs[link],
      ...(phaseLengthsPs && { allowedPs: timer.phases?.allowedPs(link, edgesOf(phaseLengthsPs)) }),
    })),
    criticalLinks: path.map((link) => links[link]),
    criticalContext:
      cells[timer.sinks[path[0]] - netlist.inputs.length]?.context ?? netlist.pipeline.latency % shape.contexts,
  };
}

function blockName({ inputs, cells, outputs }: CellNetlist, block: number): string {
  const cell = block - inputs.length;
  if (cell < 0) return inputs[block];
  return cell < cells.length ? cellName(cells, cell) : outputs[cell - cells.length].name;
}

/** Prepares an array once, and returns the function that gives its period with each cell slowed by a factor. */
export function periodTimer(array: DecodedArray, delays: ArrayDelays): (cellFactors: Float64Array) => number {
  const timer = timerOf(array, delays);
  const { delaysPs } = linksOf(array, delays);
  const room = timer.newRoom();
  return (cellFactors) => arrayPeriodPs(array, delays, timer.analyse(delaysPs, room, cellFactors));
}

function timerOf({ bitstream, netlist }: DecodedArray, delays: ArrayDelays): Timer {
  return new Timer(
    netlist,
    netlist.cells.map((_, cell) => delays.cells[cell] ?? { delayPs: 0, setupPs: 0, clockToOutputPs: 0 }),
    phaseClockOf(bitstream.fabric.target.architecture, delays.electrical.hardware),
  );
}

function arrayPeriodPs({ bitstream }: DecodedArray, { rewriting }: ArrayDelays, { periodPs }: Timing): number {
  return periodPs * (bitstream.fabric.target.cell.phased?.phases ?? 1) + rewriting.timePs;
}

/** Over the links into cells, which are those that have an entry in `fastestPs`. */
function holdSlackOf(
  timer: Timer,
  { arrivalsPs, phaseLengthsPs = [] }: Timing,
  fastestPs: number[],
): number | undefined {
  const { phases, sources } = timer;
  if (!phases || fastestPs.length === 0) return undefined;
  const edgesPs = edgesOf(phaseLengthsPs);
  const slacksPs = fastestPs.map((delayPs, link) =>
    phases.holdSlackPs(link, arrivalsPs[sources[link]] + delayPs, edgesPs),
  );
  return slacksPs.reduce((least, slackPs) => Math.min(least, slackPs));
}

/** The connection behind each link of the timer and its delay; and for a link into a cell, that to its nearest pin. */
function linksOf(
  { bitstream, netlist, cells, outputs }: DecodedArray,
  { pinsPs, outputsPs }: ArrayDelays,
): { links: Connection[]; delaysPs: Float64Array; fastestPs: number[] } {
  const links: Connection[] = [];
  const delaysPs: number[] = [];
  const fastestPs: number[] = [];
  cells.forEach(({ pins }, cell) => {
    const arrivalsPs = pinsPs[cell];
    for (const fanin of netlist.cells[cell].fanins) {
      // A signal on several pins of a cell is as late as its latest.
      let latest = -1;
      let earliestPs = Infinity;
      for (let pin = 0; pin < pins.length; pin++) {
        if (pins[pin].signal !== fanin) continue;
        if (latest < 0 || arrivalsPs[pin] > arrivalsPs[latest]) latest = pin;
        earliestPs = Math.min(earliestPs, arrivalsPs[pin]);
      }
      links.push(pins[latest]);
      delaysPs.push(arrivalsPs[latest]);
      fastestPs.push(earliestPs);
    }
  });
  const context = netlist.pipeline.latency % bitstream.fabric.shape.contexts;
  return {
    links: links.concat(outputs[context]),
    delaysPs: new Float64Array(delaysPs.concat(outputsPs[context])),
    fastestPs,
  };
}
