export type Bit = 0 | 1;

export function range(count: number): number[] {
  // Several times quicker than `Array.from`.
  const numbers: number[] = [];
  for (let index = 0; index < count; index++) numbers.push(index);
  return numbers;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Unlike `Math.max(...values)`, safe for millions of values. */
export function maximum(values: Iterable<number>, floor = 0): number {
  let most = floor;
  for (const value of values) if (value > most) most = value;
  return most;
}

export function countBits(word: number): number {
  let count = word - ((word >>> 1) & 0x55555555);
  count = (count & 0x33333333) + ((count >>> 2) & 0x33333333);
  return Math.imul((count + (count >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The place of a word's lowest set bit. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** How many bits it takes to write a whole number; none for 0. */
export function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

/** Moves the low bits of `bits`, in order, to the places of the set bits of `mask`. */
export function spreadBits(bits: number, mask: number): number {
  let spread = 0;
  for (let rest = bits, places = mask; rest !== 0 && places !== 0; rest >>>= 1, places &= places - 1) {
    if (rest & 1) spread |= places & -places;
  }
  return spread;
}

/** A copy with room for at least `needed` entries, or the array itself if it has the room. */
export function grown(array: Int32Array, needed: number): Int32Array {
  if (needed <= array.length) return array;
  const larger = new Int32Array(Math.max(needed, 2 * array.length));
  larger.set(array);
  return larger;
}

/** Lists packed end to end: list `i` is `items[start[i] .. start[i + 1])`. */
export interface PackedLists {
  start: Int32Array;
  items: Int32Array;
}

/** Packs the pairs that `visit` emits. It is called twice, and must emit the same pairs both times. */
export function packLists(listCount: number, visit: (emit: (list: number, item: number) => void) => void): PackedLists {
  const start = new Int32Array(listCount + 1);
  visit((list) => {
    start[list + 1]++;
  });
  for (let list = 0; list < listCount; list++) start[list + 1] += start[list];
  const items = new Int32Array(start[listCount]);
  const next = start.slice();
  visit((list, item) => {
    items[next[list]++] = item;
  });
  return { start, items };
}

export function listAt({ start, items }: PackedLists, list: number): Int32Array {
  return items.subarray(start[list], start[list + 1]);
}

/** Every way to take one value for each key. The last key changes fastest. */
export function combinations<Value>(choices: Readonly<Record<string, readonly Value[]>>): Record<string, Value>[] {
  let points: Record<string, Value>[] = [{}];
  for (const [key, values] of Object.entries(choices)) {
    points = points.flatMap((point) => values.map((value) => ({ ...point, [key]: value })));
  }
  return points;
}

export function mapValues<Value, Mapped>(
  record: Readonly<Record<string, Value>>,
  change: (value: Value, key: string) => Mapped,
): Record<string, Mapped> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

/** The items under their keys, both in order of first appearance. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
