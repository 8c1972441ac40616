import { type LogicCell, lookUp, type Pin } from '../../logic/cell-library.js';
import { firstGate } from '../../logic/netlist.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { pinLists } from '../standard-cells/netlist.js';
import type { MeanArc, Technology } from '../standard-cells/technology.js';
import type { StandardCellTiming } from '../standard-cells/timer.js';
import {
  appendGate,
  bufferOn,
  type CellSink,
  copyPriced,
  type PricedGate,
  type PricedNetlist,
  sinksOf,
  sortAndSweep,
} from './priced-netlist.js';
import { columnSlope, type Pricing } from './pricing.js';

/** The prices are only estimates, so a change must promise to save this share of a buffer. */
const MARGIN = 0.15;
const SIZES_TRIED = 5;
/** A stronger buffer is tried only if its delay under this many typical loads is below this share of the weaker's. */
const HEAVY_LOADS = 8;
const CLEARLY_QUICKER = 0.9;
/** Taking a buffer out may slow its source by the slack there, and this many of the buffer's delays. */
const SLOWDOWN_IN_BUFFERS = 2;
/** A hold buffer moves away from the end of its path only for more setup slack than this. */
const LEAST_SLACK_GAIN_PS = 1;

/**
 * Removes the buffers that cost more than they give, and puts the readers that can wait behind new ones. Each net
 * changes at most once.
 */
export function rebuffer(pricing: Pricing, mayAdd: boolean): void {
  const { netlist, timing, technology, timePrices } = pricing;
  const first = firstGate(netlist);
  const sinks = sinksOf(netlist, timing, timePrices);
  const changed = new Uint8Array(sinks.length);

  netlist.gates.forEach((gate, index) => {
    const signal = first + index;
    const [source] = gate.fanins;
    if (gate.isHoldBuffer || !gate.cell.table.equals(IDENTITY) || changed[source] || changed[signal]) return;
    if (isWorthKeeping(pricing, gate, signal)) return;
    for (const sink of sinks[signal]) sink.moveTo(source);
    changed[source] = 1;
    changed[signal] = 1;
  });

  const sizes = distinctDrives(technology);
  for (let signal = 0; mayAdd && signal < sinks.length; signal++) {
    const best = changed[signal] ? undefined : bestBuffer(pricing, signal, sinks[signal], sizes);
    if (!best) continue;
    const buffered = appendGate(netlist, bufferOn(netlist, best.cell, signal));
    for (const sink of best.sinks) sink.moveTo(buffered);
  }
  sortAndSweep(netlist);
}

/** A pin whose arc drives the signal. A constant has none. */
function driverPin(pricing: Pricing, signal: number): Pin | undefined {
  const first = firstGate(pricing.netlist);
  return signal < first ? pricing.sourcePin(signal) : pricing.netlist.gates[signal - first].cell.inputs.at(0);
}

/** What one more femtofarad on a signal adds to its driver's delay or slew. */
function loadSlope({ technology, timing }: Pricing, driver: Pin, signal: number, kind: keyof MeanArc): number {
  return columnSlope(technology.meanArc(driver)[kind], technology.typicalSlewPs, timing.loadsFf[signal]);
}

function isWorthKeeping(pricing: Pricing, buffer: PricedGate, signal: number): boolean {
  const { timing, technology, timePrices, slewPrices, loadPrices } = pricing;
  const { loadsFf } = timing;
  const [source] = buffer.fanins;
  const [input] = buffer.cell.inputs;
  const driver = driverPin(pricing, source);
  if (!driver) return false;
  const addedFf = loadsFf[signal] - technology.loadOf(input);
  // The prices cannot see a path that has slack now and would have none after.
  const slowdownPs = addedFf * loadSlope(pricing, driver, source, 'delayPs');
  const allowedPs = Math.max(0, timing.slack(source)) + SLOWDOWN_IN_BUFFERS * technology.typicalDelayPs(input);
  if (slowdownPs > allowedPs) return true;
  const slewPs = timing.meanSlewPs(source) + addedFf * loadSlope(pricing, driver, source, 'slewPs');
  const without =
    loadsFf[signal] * loadPrices[source] +
    slewPrices[signal] * slewPs +
    pricing.overloadCost(driver, loadsFf[source] + addedFf);
  return without >= pricing.gateCost(buffer, loadsFf[signal], timePrices[signal], slewPrices[signal]);
}

/** Tries each size before ever more of the signal's readers, those with most slack first. Nothing if none pays. */
function bestBuffer(
  pricing: Pricing,
  signal: number,
  sinks: CellSink[],
  sizes: LogicCell[],
): { cell: LogicCell; sinks: CellSink[] } | undefined {
  const { netlist, timing, technology, timePrices, slewPrices, loadPrices } = pricing;
  const driver = driverPin(pricing, signal);
  if (!driver) return undefined;
  const wholeFf = timing.loadsFf[signal];
  const overload = pricing.overloadCost(driver, wholeFf);
  const leastCost = pricing.gateCost(bufferOn(netlist, sizes[0], signal), 0, 0, 0);
  if (wholeFf * loadPrices[signal] + overload < leastCost) return undefined;

  const buffers = sizes.map((cell) => bufferOn(netlist, cell, signal));
  const waiting = sinks.toSorted((one, other) => other.slackPs - one.slackPs);
  const slewPs = timing.meanSlewPs(signal);
  let best = { gain: MARGIN * leastCost, count: 0, cell: sizes[0] };
  let loadFf = 0;
  let timePrice = 0;
  for (const [index, sink] of waiting.entries()) {
    loadFf += sink.pin ? technology.loadOf(sink.pin) : timing.constraints.outputLoadFf;
    timePrice += sink.price;
    const slewPrice = slewPrices[signal] * (timePrices[signal] > 0 ? timePrice / timePrices[signal] : 0);
    const relief =
      loadFf * loadPrices[signal] +
      overload -
      pricing.overloadCost(driver, wholeFf - loadFf) +
      slewPrice * (slewPs - loadFf * loadSlope(pricing, driver, signal, 'slewPs'));
    const sparePs = sink.slackPs - timing.slack(signal);
    for (const buffer of buffers) {
      const cost = pricing.gateCost(buffer, loadFf + technology.library.wire.baseFf, timePrice, slewPrice);
      // A reader that the buffer would make critical is priced as if it were so already.
      const latePs = lookUp(technology.meanArc(buffer.cell.inputs[0]).delayPs, slewPs, loadFf) - sparePs;
      const lateCost = (Math.max(0, latePs) * (timePrices[signal] - timePrice)) / 2;
      const gain = relief - cost - lateCost;
      if (gain > best.gain) best = { gain, count: index + 1, cell: buffer.cell };
    }
  }
  return best.count > 0 ? { cell: best.cell, sinks: waiting.slice(0, best.count) } : undefined;
}

/** A few buffers from weak to strong, each the least that is so quick under a heavy load. */
function distinctDrives(technology: Technology): LogicCell[] {
  const delayOf = ({ inputs }: LogicCell): number =>
    lookUp(technology.meanArc(inputs[0]).delayPs, technology.typicalSlewPs, HEAVY_LOADS * technology.typicalLoadFf);
  const kept: LogicCell[] = [];
  for (const cell of technology.buffers) {
    if (kept.length === SIZES_TRIED) break;
    if (kept.every((weaker) => delayOf(cell) < CLEARLY_QUICKER * delayOf(weaker))) kept.push(cell);
  }
  return kept;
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
        if (slackAt(setup, place) > best.slackPs + LEAST_SLACK_GAIN_PS) {
          best = { list: fanins, place, slackPs: slackAt(setup, place) };
        }
        signal = fanins[place];
      }
      places.set(best.list, (places.get(best.list) ?? new Set<number>()).add(best.place));
    }),
  );
  for (const [list, chosen] of places) {
    for (const place of chosen) {
      const signal = list[place];
      const buffered =
        buffers.get(signal) ?? appendGate(netlist, { ...bufferOn(netlist, cell, signal), isHoldBuffer: true });
      buffers.set(signal, buffered);
      list[place] = buffered;
    }
  }
  sortAndSweep(netlist);
}

/** A copy in which each pin that read a hold buffer reads that buffer's source. */
export function withoutHoldBuffers(start: PricedNetlist): PricedNetlist {
  const netlist = copyPriced(start);
  const first = firstGate(netlist);
  for (const list of pinLists(netlist)) {
    for (const [place, signal] of list.entries()) {
      const driver = signal < first ? undefined : netlist.gates[signal - first];
      if (driver?.isHoldBuffer) list[place] = driver.fanins[0];
    }
  }
  sortAndSweep(netlist);
  return netlist;
}
