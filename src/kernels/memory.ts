// A kernel's memory only grows, and is given back whole when the host drops the kernel. No access is checked.

/** The host throws. */
declare function outOfMemory(): void;

const PAGE_BITS = 16;
const CACHE_LINE = 64;
const VECTOR_BYTES = 16;
/** Memory grows by at least this many pages and this part of itself, since each step takes the engine a while. */
const LEAST_GROWTH = 32;
const GROWTH_PART = 8;
const MOST_PAGES = 0xffff;

let top: u64 = __heap_base;

/** Zeroed memory. A piece of whole cache lines starts on one. */
export function allocate(count: u32, bytesEach: u32): usize {
  const bytes = u64(count) * bytesEach;
  const mask = u64(bytesEach % (CACHE_LINE / 2) === 0 ? CACHE_LINE : VECTOR_BYTES) - 1;
  const start = (top + mask) & ~mask;
  top = start + bytes;
  const pages = (top >> PAGE_BITS) + 1;
  if (pages > u64(MOST_PAGES)) outOfMemory();
  const missing = i32(pages) - memory.size();
  if (missing > 0) grow(missing);
  return usize(start);
}

function grow(missing: i32): void {
  const wanted = max(missing, max(LEAST_GROWTH, memory.size() / GROWTH_PART));
  if (memory.grow(min(wanted, MOST_PAGES - memory.size())) < 0) outOfMemory();
}

/** Numbers in a row. */
@unmanaged
export class Numbers<Value> {
  [key: number]: Value;

  static of<Value>(count: i32): Numbers<Value> {
    return changetype<Numbers<Value>>(allocate(count, sizeof<Value>()));
  }

  @inline
  @operator('[]')
  get(index: i32): Value {
    return load<Value>(changetype<usize>(this) + usize(index) * sizeof<Value>());
  }

  @inline
  @operator('[]=')
  set(index: i32, value: Value): void {
    store<Value>(changetype<usize>(this) + usize(index) * sizeof<Value>(), value);
  }

  /** The same numbers, counted from another first one. */
  @inline
  from(index: i32): Numbers<Value> {
    return changetype<Numbers<Value>>(changetype<usize>(this) + usize(index) * sizeof<Value>());
  }
}

/** Records in a row, which lie in place. */
@unmanaged
export class Records<Item> {
  [key: number]: Item;

  static of<Item>(count: i32): Records<Item> {
    return changetype<Records<Item>>(allocate(count, u32(offsetof<Item>())));
  }

  @inline
  @operator('[]')
  get(index: i32): Item {
    return changetype<Item>(changetype<usize>(this) + usize(index) * offsetof<Item>());
  }

  copyFrom(other: Records<Item>, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), usize(count) * offsetof<Item>());
  }
}

/** The record that follows this one in its row. */
export function after<Item>(item: Item): Item {
  return changetype<Item>(changetype<usize>(item) + offsetof<Item>());
}

/** Stands for a record that is not there, or not there yet. */
export function none<Item>(): Item {
  return changetype<Item>(0);
}
