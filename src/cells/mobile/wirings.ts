import { type Bit, range } from '../../base/arrays.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { TruthTable } from '../../logic/truth-table.js';
import type { Phasing } from '../../synthesis/library.js';
import { HALF_PINS } from './element.js';

const LOW = -1;
export const HIGH = -2;

/** One way to make a function, provided that its inputs arrive in the stated phases. */
export interface Wiring extends Phasing {
  /** A variable, `LOW` or `HIGH` for each pin. */
  pins: number[];
  control: Bit[];
}

const ANY_PHASE = { fixed: 0, inverted: 0 };

/** The ways to make a function in the AND/XOR branch, or in the XOR/NOR branch, with the inverter after it. */
function branchWirings(table: TruthTable, support: number[], isNor: boolean): Wiring[] {
  const [first, second] = support;
  const xor = (pins: number[]): Wiring[] => [{ ...ANY_PHASE, pins, control: [isNor ? 0 : 1, table.get(0) as Bit] }];
  if (support.length <= 1) return xor([first ?? LOW, LOW]);
  const rows = [0, 1 << first, 1 << second, (1 << first) | (1 << second)];
  const ones = rows.filter((row) => table.get(row));
  if (ones.length === 2) return xor(support);
  // The one row that differs from the rest must be 11 for an AND and 00 for a NOR.
  const odd = ones.length === 1 ? ones[0] : (rows.find((row) => !table.get(row)) as number);
  return [
    {
      fixed: rows[3],
      inverted: isNor ? odd : odd ^ rows[3],
      pins: support,
      control: [isNor ? 1 : 0, ones.length === 1 ? 0 : 1],
    },
  ];
}

function* joined(lows: Wiring[], highs: Wiring[], select: number, extraControl: Bit[]): Generator<Wiring> {
  for (const low of lows) {
    for (const high of highs) {
      if (low.fixed & high.fixed & (low.inverted ^ high.inverted)) continue;
      yield {
        fixed: low.fixed | high.fixed,
        inverted: low.inverted | high.inverted,
        pins: [...low.pins, ...high.pins, select],
        control: [...low.control, ...high.control, ...extraControl],
      };
    }
  }
}

export function connectedPins({ pins }: Wiring): number {
  return pins.filter((pin) => pin >= 0).length;
}

/** Of the wirings that need the same phases, the one with the fewest pins to route. */
function leanest(wirings: Wiring[]): Wiring[] {
  const best = new Map<number, Wiring>();
  for (const wiring of wirings) {
    const key = wiring.fixed * 2 ** TruthTable.MOST_VARIABLES + wiring.inverted;
    if (!best.has(key) || connectedPins(wiring) < connectedPins(best.get(key) as Wiring)) best.set(key, wiring);
  }
  return [...best.values()];
}

/**
 * Every way to make a function in three stages: Shannon expansion on the select pin, with a branch for each cofactor.
 */
function allHalfWirings(table: TruthTable): Wiring[] {
  const idle: Wiring[] = [{ ...ANY_PHASE, pins: [LOW, LOW], control: [0, 0] }];
  const support = range(table.variables);
  const wirings =
    table.variables > 2
      ? []
      : [
          ...joined(branchWirings(table, support, false), idle, LOW, [0]),
          ...joined(idle, branchWirings(table, support, true), HIGH, [0]),
        ];
  for (const select of support) {
    const cofactors = [0, 1]
      .map((value) => table.cofactor(select, value))
      .map((part) => ({ part, support: part.support() }));
    if (cofactors.some((cofactor) => cofactor.support.length > 2)) continue;
    for (const swap of [0, 1] as const) {
      const low = cofactors[swap];
      const high = cofactors[1 - swap];
      const lows = branchWirings(low.part, low.support, false);
      const highs = branchWirings(high.part, high.support, true);
      wirings.push(...joined(lows, highs, select, [swap]));
    }
  }
  return wirings;
}

const leanHalfWirings = cachedByTable((table) => leanest(allHalfWirings(table)));

/** `halfWirings` of a function that may ignore some of its variables. */
function halfWiringsWithin(table: TruthTable, halfWirings: (table: TruthTable) => Wiring[]): Wiring[] {
  const support = table.support();
  const spread = (mask: number): number =>
    support.reduce((wide, variable, index) => wide | (((mask >> index) & 1) << variable), 0);
  return halfWirings(table.select(support)).map(({ fixed, inverted, pins, control }) => ({
    fixed: spread(fixed),
    inverted: spread(inverted),
    pins: pins.map((pin) => (pin < 0 ? pin : support[pin])),
    control,
  }));
}

/**
 * The wirings of PLE3 or PLE4 for a function that depends on all its variables.
 * For a single variable they are all listed, so that a buffer can enter by any pin.
 */
export function wiringsOf(table: TruthTable, inputs: 3 | 4): Wiring[] {
  const halfWirings = table.variables <= 1 ? allHalfWirings : leanHalfWirings;
  if (inputs === 3) return table.variables > HALF_PINS ? [] : halfWirings(table);
  const idle: Wiring[] = [{ ...ANY_PHASE, pins: range(HALF_PINS).map(() => LOW), control: [0, 0, 0, 0, 0] }];
  const wirings =
    table.variables > HALF_PINS
      ? []
      : [...joined(halfWirings(table), idle, LOW, []), ...joined(idle, halfWirings(table), HIGH, [])];
  for (let select = 0; select < table.variables; select++) {
    if ([0, 1].some((value) => table.cofactorSupportExceeds(select, value, HALF_PINS))) continue;
    const lows = halfWiringsWithin(table.cofactor(select, 0), halfWirings);
    if (lows.length === 0) continue;
    const highs = halfWiringsWithin(table.cofactor(select, 1), halfWirings);
    // An inverted select would swap the halves, which are alike; the match is made afresh once the phases are known.
    wirings.push(...joined(lows, highs, select, []));
  }
  return table.variables <= 1 ? wirings : leanest(wirings);
}
