import type { Device } from '../../device/device.js';
import type { Connection, DecodedArray } from '../../fabric/decode.js';
import { maximum, sum } from '../../base/arrays.js';
import { cellName } from '../../logic/cell-netlist.js';
import { Timer } from '../../physical/timing.js';

export interface PathStep {
  /** A port's name, or a tile's. */
  from: string;
  to: string;
  wires: number;
  routingPs: number;
  /** When the signal reaches `to`, from the clock edge. */
  arrivalPs: number;
}

export interface ArrayTiming {
  periodPs: number;
  criticalPath: PathStep[];
  /** The routes along that path, and the context in which it lies. */
  criticalLinks: Connection[];
  criticalContext: number;
}

/** Times the routes as the bits have them. `delayFactors` slows each cell down. */
export function timeArray(
  { bitstream, netlist, cells, outputs }: DecodedArray,
  { routing, cell: cellFigures }: Device,
  delayFactors?: ArrayLike<number>,
): ArrayTiming {
  const { graph, shape, target } = bitstream.fabric;
  const figures = cells.map(({ control }, cell) => {
    const { delayPs, setupPs, clockToOutputPs } = target.cell.figures(cellFigures, control);
    const factor = delayFactors?.[cell] ?? 1;
    return { delayPs: factor * delayPs, setupPs: factor * setupPs, clockToOutputPs: factor * clockToOutputPs };
  });
  const timer = new Timer(
    netlist,
    netlist.cells.map((_, cell) => figures[cell] ?? { delayPs: 0, setupPs: 0, clockToOutputPs: 0 }),
  );
  const delayOf = ({ wires }: Connection): number =>
    routing.inputDelayPs.value +
    sum(wires.map((wire) => routing.wireDelayPs.value + routing.extraTileDelayPs.value * (graph.wireLength(wire) - 1)));
  // A signal on several pins of a cell is as late as its latest.
  const slowest = (pins: Connection[]): Connection =>
    pins.find((pin) => delayOf(pin) === maximum(pins.map(delayOf))) as Connection;
  const links = [
    ...cells.flatMap(({ pins }, cell) =>
      netlist.cells[cell].fanins.map((fanin) => slowest(pins.filter(({ signal }) => signal === fanin))),
    ),
    ...outputs[netlist.pipeline.latency % shape.contexts],
  ];
  const delaysPs = Float64Array.from(links, delayOf);
  const timing = timer.analyse(delaysPs);
  const periodPs = timing.periodPs * (target.cell.phased?.phases ?? 1);
  const path = timer.criticalPath(timing, delaysPs);
  const names = [
    ...netlist.inputs,
    ...netlist.cells.map((_, cell) => cellName(netlist.cells, cell)),
    ...netlist.outputs.map(({ name }) => name),
  ];
  return {
    periodPs,
    criticalPath: path.map((link) => ({
      from: names[timer.sources[link]],
      to: names[timer.sinks[link]],
      wires: links[link].wires.length,
      routingPs: delaysPs[link],
      arrivalPs: timing.arrivalsPs[timer.sources[link]] + delaysPs[link],
    })),
    criticalLinks: path.map((link) => links[link]),
    criticalContext:
      cells[timer.sinks[path[0]] - netlist.inputs.length]?.context ?? netlist.pipeline.latency % shape.contexts,
  };
}
