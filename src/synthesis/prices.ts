import { IDENTITY } from '../logic/truth-table.js';
import type { GateLibrary } from './library.js';

/**
 * What a mapping pays for beside its gates. Every search prices the wait of a signal through the functions of this
 * file, and none reads `buffer` or `heldInputs` itself.
 */
export interface Prices {
  /** Of one balancing buffer; 0 where there are none, or they are not counted. */
  readonly buffer: number;
  readonly inverter: number;
  /** The first this many inputs stay on their pads, and need no buffers there. */
  readonly heldInputs: number;
  /** The levels for which they stay. @default Infinity */
  readonly heldLevels?: number;
  /** A cell holds its value for this many levels, and so does each buffer. */
  readonly phases: number;
}

export const GATES_ONLY: Prices = { buffer: 0, inverter: 0, heldInputs: 0, phases: 1 };

export function libraryPrices(library: GateLibrary, countBuffers: boolean, heldInputs: number, phases = 1): Prices {
  return {
    buffer: countBuffers ? (library.cost(IDENTITY) as number) : 0,
    inverter: library.cost(IDENTITY.not()) as number,
    heldInputs,
    phases,
  };
}

/** Whether any wait has a price. If none has, levels only put the gates in order. */
export function chargesForWaits(prices: Prices): boolean {
  return prices.buffer > 0;
}

/** Whether this signal pays to wait. Signals are numbered as in a netlist, inputs first. */
export function paysToWait(prices: Prices, signal: number): boolean {
  return chargesForWaits(prices) && (signal >= prices.heldInputs || prices.heldLevels !== undefined);
}

/**
 * The buffers that a signal pays for, if it is made at level `made` and its last reader takes it at level `lastRead`,
 * which is one below that reader's own. All readers share one chain.
 */
export function buffersToWait(prices: Prices, signal: number, made: number, lastRead: number): number {
  if (!paysToWait(prices, signal)) return 0;
  return Math.max(0, Math.ceil((lastRead - lastHeld(prices, signal, made)) / prices.phases));
}

/** The last level at which a further reader finds such a signal without a further buffer. */
export function carriedUntil(prices: Prices, signal: number, made: number, lastRead: number): number {
  if (!paysToWait(prices, signal)) return Infinity;
  return lastHeld(prices, signal, made) + prices.phases * buffersToWait(prices, signal, made, lastRead);
}

function lastHeld({ heldInputs, heldLevels = Infinity, phases }: Prices, signal: number, made: number): number {
  return (signal < heldInputs ? heldLevels : made + phases) - 1;
}

/** Counts are whole numbers, so callers add and subtract them first and round only here. */
export function priceOfBuffers(prices: Prices, buffers: number): number {
  return prices.buffer * buffers;
}
