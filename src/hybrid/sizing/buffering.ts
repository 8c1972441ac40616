import { firstGate } from '../../logic/netlist.js';
import { type LogicCell, lookUp, type Pin } from '../../logic/cell-library.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { addBuffer, type PricedNetlist, sortAndSweep, sinksOf, togglesOf } from './priced-netlist.js';
import { columnSlope, type Pricing } from './pricing.js';
import type { Technology } from '../standard-cells/technology.js';
import { type StandardCellTiming } from '../standard-cells/timer.js';

/** The prices are only estimates, so a change must promise to save this share of a buffer. */
const MARGIN = 0.15;
const SIZES_TRIED = 5;

/**
 * Removes the buffers that cost more than they give, and puts the readers that can wait behind new ones. Each net
 * changes at most once.
 */
export function rebuffer(pricing: Pricing, mayAdd: boolean): void {
  const { netlist, timing, technology, flows, slewPrices, loadPrices } = pricing;
  const { loadsFf } = timing;
  const first = firstGate(netlist);
  const sinks = sinksOf(netlist, timing, flows);
  const changed = new Uint8Array(sinks.length);
  const driverPin = (signal: number): Pin | undefined =>
    signal >= first
      ? netlist.gates[signal - first].cell.inputs.at(0)
      : signal < netlist.inputs.length
        ? timing.constraints.driver.inputs[0]
        : netlist.registers[signal - netlist.inputs.length].cell.clock;
  const slewSlope = (pin: Pin, signal: number): number =>
    columnSlope(technology.meanArc(pin).slewPs, technology.typicalSlewPs, loadsFf[signal]);

  netlist.gates.forEach((gate, index) => {
    const signal = first + index;
    const [source] = gate.fanins;
    if (gate.isHoldBuffer || !gate.cell.table.equals(IDENTITY) || changed[source] || changed[signal]) return;
    const pin = driverPin(source);
    const addedFf = loadsFf[signal] - technology.loadOf(gate.cell.inputs[0]);
    const without = pin
      ? loadsFf[signal] * loadPrices[source] +
        slewPrices[signal] * (timing.meanSlewPs(source) + addedFf * slewSlope(pin, source)) +
        pricing.overloadCost(pin, loadsFf[source] + addedFf)
      : -Infinity;
    // The prices cannot see a path that has slack now and would have none after.
    const slowdownPs = pin
      ? addedFf * columnSlope(technology.meanArc(pin).delayPs, technology.typicalSlewPs, loadsFf[source])
      : 0;
    if (
      slowdownPs > Math.max(0, timing.slack(source)) + 2 * technology.typicalDelayPs(gate.cell.inputs[0]) ||
      without >= pricing.gateCost(gate, loadsFf[signal], flows[signal], slewPrices[signal])
    ) {
      return;
    }
    for (const sink of sinks[signal]) sink.moveTo(source);
    changed[source] = changed[signal] = 1;
  });

  const sizes = distinctDrives(technology);
  for (let signal = 0; mayAdd && signal < sinks.length; signal++) {
    const pin = driverPin(signal);
    if (changed[signal] || !pin) continue;
    const buffer = { cell: sizes[0], fanins: [signal], shares: [1], toggles: togglesOf(netlist, signal) };
    const overload = pricing.overloadCost(pin, loadsFf[signal]);
    const least = pricing.gateCost(buffer, 0, 0, 0);
    if (loadsFf[signal] * loadPrices[signal] + overload < least) continue;
    const waiting = sinks[signal].toSorted((one, other) => other.slackPs - one.slackPs);
    let best = { gain: MARGIN * least, count: 0, cell: sizes[0] };
    let loadFf = 0;
    let flow = 0;
    waiting.forEach((sink, index) => {
      loadFf += sink.pin ? technology.loadOf(sink.pin) : timing.constraints.outputLoadFf;
      flow += sink.price;
      const slewPrice = slewPrices[signal] * (flows[signal] > 0 ? flow / flows[signal] : 0);
      const relief =
        loadFf * loadPrices[signal] +
        overload -
        pricing.overloadCost(pin, loadsFf[signal] - loadFf) +
        slewPrice * (timing.meanSlewPs(signal) - loadFf * slewSlope(pin, signal));
      for (const cell of sizes) {
        // A reader that the buffer would make critical is priced as if it were so already.
        const latePs =
          lookUp(technology.meanArc(cell.inputs[0]).delayPs, timing.meanSlewPs(signal), loadFf) -
          (sink.slackPs - timing.slack(signal));
        const gain =
          relief -
          pricing.gateCost({ ...buffer, cell }, loadFf + technology.library.wire.baseFf, flow, slewPrice) -
          (Math.max(0, latePs) * (flows[signal] - flow)) / 2;
        if (gain > best.gain) best = { gain, count: index + 1, cell };
      }
    });
    if (best.count === 0) continue;
    const buffered = addBuffer(netlist, best.cell, signal, false);
    for (const sink of waiting.slice(0, best.count)) sink.moveTo(buffered);
  }
  sortAndSweep(netlist);
}

/** A few buffers from weak to strong, each the least that is so quick under a heavy load. */
function distinctDrives(technology: Technology): LogicCell[] {
  const delayOf = ({ inputs }: LogicCell): number =>
    lookUp(technology.meanArc(inputs[0]).delayPs, technology.typicalSlewPs, 8 * technology.typicalLoadFf);
  return technology.buffers.reduce<LogicCell[]>(
    (kept, cell) =>
      kept.length < SIZES_TRIED && kept.every((other) => delayOf(cell) < 0.9 * delayOf(other)) ? [...kept, cell] : kept,
    [],
  );
}

/**
 * Puts one buffer on the shortest path to each pin that fails its hold check, as near its end as the setup slack
 * allows.
 */
export function addHoldBuffers(
  netlist: PricedNetlist,
  setup: StandardCellTiming,
  hold: StandardCellTiming,
  technology: Technology,
): void {
  const first = firstGate(netlist);
  const [cell] = technology.buffers;
  const delayPs = technology.typicalDelayPs(cell.inputs[0]);
  const buffers = new Map<number, number>();
  const places = new Map<number[], Set<number>>();
  netlist.registers.forEach(({ pins }, register) =>
    pins.forEach((end, pin) => {
      if (hold.registerSlack(register, pin) >= 0) return;
      let best = { list: pins, place: pin, slackPs: setup.registerSlack(register, pin) };
      for (let signal = end; best.slackPs < delayPs && signal >= first;) {
        const { fanins } = netlist.gates[signal - first];
        const slackAt = (timing: StandardCellTiming, place: number): number =>
          timing.pinSlack(signal, timing.pinStart[signal - first] + place, fanins[place]);
        const place = fanins.reduce(
          (worst, _, other) => (slackAt(hold, other) < slackAt(hold, worst) ? other : worst),
          0,
        );
        if (slackAt(setup, place) > best.slackPs + 1) best = { list: fanins, place, slackPs: slackAt(setup, place) };
        signal = fanins[place];
      }
      places.set(best.list, (places.get(best.list) ?? new Set<number>()).add(best.place));
    }),
  );
  for (const [list, chosen] of places) {
    for (const place of chosen) {
      if (!buffers.has(list[place])) buffers.set(list[place], addBuffer(netlist, cell, list[place], true));
      list[place] = buffers.get(list[place]) as number;
    }
  }
  sortAndSweep(netlist);
}
