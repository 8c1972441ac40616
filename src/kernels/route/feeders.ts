// The nodes from which the present sink is entered: those that feed one of its pins, or a tile input that does.
import { after, none, Numbers, Records } from '../memory';
import { firstTileInput, HELD, isTileInput, nodes } from './nodes';
import { ANY_WAY, Sink } from './trees';

/** A tile input that a feeder drives. */
@unmanaged
export class Entrance {
  input: i32;
  next: Entrance;
}

@unmanaged
export class Feeder {
  node: i32;
  /** The mask of the sink's pins that it feeds itself. */
  pins: i32;
  firstEntrance: Entrance;
}

/** They count from 1. */
export let feeders = none<Records<Feeder>>();
let feederCount = 0;
let firstEntrance = none<Entrance>();
let freeEntrance = none<Entrance>();
/** The fan-ins of the nodes from the first tile input on. */
let faninStart = none<Numbers<i32>>();
let fanins = none<Numbers<i32>>();

/** The least price of a pin that is still to be had. */
export let cheapestPin: f32 = 0;
export let fastestPinPs: f64 = 0;
/** The least price and delay of the tile inputs that lead to the sink. Every way from outside pays them. */
export let entryPrice: f32 = 0;
export let entryPs: f32 = 0;

/** `most` bounds the fan-ins of all the inputs and pins of one tile together. */
export function setFanins(start: Numbers<i32>, items: Numbers<i32>, most: i32): void {
  faninStart = start.from(-firstTileInput);
  fanins = items.from(-start[0]);
  feeders = Records.of<Feeder>(most + 1);
  firstEntrance = Records.of<Entrance>(most)[0];
}

/** Marks the nodes that lead to a pin of the sink that the tree does not hold yet. */
export function markFeeders(sink: Sink): void {
  cheapestPin = Infinity;
  fastestPinPs = Infinity;
  entryPrice = Infinity;
  entryPs = Infinity;
  freeEntrance = firstEntrance;
  for (let pins = sink.pins; pins !== 0; pins &= pins - 1) {
    const pin = sink.firstNode + ctz(pins);
    if (nodes[pin].delayPs < fastestPinPs) fastestPinPs = nodes[pin].delayPs;
    if (nodes[pin].visit === HELD) continue;
    if (nodes[pin].price < cheapestPin) cheapestPin = nodes[pin].price;
    for (let index = faninStart[pin], end = faninStart[pin + 1]; index < end; index++) {
      const fanin = fanins[index];
      if (sink.via !== ANY_WAY && fanin !== sink.via) continue;
      if (nodes[fanin].feeder === 0 && isTileInput(fanin)) markEntrances(fanin);
      feederOf(fanin).pins |= pins & -pins;
    }
  }
  if (entryPrice === Infinity) {
    entryPrice = 0;
    entryPs = 0;
  }
}

export function clearFeeders(): void {
  for (; feederCount > 0; feederCount--) nodes[feeders[feederCount].node].feeder = 0;
}

function markEntrances(input: i32): void {
  if (nodes[input].price < entryPrice) entryPrice = nodes[input].price;
  if (f32(nodes[input].delayPs) < entryPs) entryPs = f32(nodes[input].delayPs);
  for (let index = faninStart[input], end = faninStart[input + 1]; index < end; index++) {
    const feeder = feederOf(fanins[index]);
    freeEntrance.input = input;
    freeEntrance.next = feeder.firstEntrance;
    feeder.firstEntrance = freeEntrance;
    freeEntrance = after(freeEntrance);
  }
}

function feederOf(number: i32): Feeder {
  const node = nodes[number];
  if (node.feeder !== 0) return feeders[node.feeder];
  feederCount++;
  node.feeder = u16(feederCount);
  const feeder = feeders[feederCount];
  feeder.node = number;
  feeder.pins = 0;
  feeder.firstEntrance = none<Entrance>();
  return feeder;
}
