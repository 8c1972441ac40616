import type { TruthTable } from './truth-table.js';

interface Entry<Value> {
  table: TruthTable;
  value: Value;
  next: Entry<Value> | undefined;
}

/** Some 100 MB of tables. */
const MOST_WORDS = 1 << 24;
const WORDS_PER_ENTRY = 60;

/** A cache keyed by function. It forgets everything once it has grown large, since wide tables take kilobytes each. */
export class TableCache<Value> {
  private readonly buckets = new Map<number, Entry<Value>>();
  private words = 0;

  find(table: TruthTable): Entry<Value> | undefined {
    let entry = this.buckets.get(table.hash());
    while (entry && !entry.table.equals(table)) entry = entry.next;
    return entry;
  }

  add(table: TruthTable, value: Value): Value {
    this.words += table.words.length + WORDS_PER_ENTRY;
    if (this.words > MOST_WORDS) {
      this.buckets.clear();
      this.words = 0;
    }
    this.buckets.set(table.hash(), { table, value, next: this.buckets.get(table.hash()) });
    return value;
  }
}

/** Remembers an answer for each function. */
export function cachedByTable<Answer>(compute: (table: TruthTable) => Answer): (table: TruthTable) => Answer {
  const cache = new TableCache<Answer>();
  return (table) => {
    const known = cache.find(table);
    return known ? known.value : cache.add(table, compute(table));
  };
}

/** Gives one object for equal tables. A large netlist has few functions, and a table takes some 200 bytes. */
export function tableSharer(): (table: TruthTable) => TruthTable {
  return cachedByTable((table) => table);
}
