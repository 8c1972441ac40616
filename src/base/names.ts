/** Hands out names that differ from each other: a name that is taken gets the suffix `_1`, `_2`, ... */
export class UniqueNames {
  private readonly taken: Set<string>;
  private readonly lastSuffix = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  claim(wanted: string): string {
    let name = wanted;
    let suffix = this.lastSuffix.get(wanted) ?? 0;
    while (this.taken.has(name)) name = `${wanted}_${++suffix}`;
    if (suffix > 0) this.lastSuffix.set(wanted, suffix);
    this.taken.add(name);
    return name;
  }

  /** Claims a list at once, so that a suffix never takes a name that a later entry asks for. */
  claimAll(wanted: readonly string[]): string[] {
    const firstRound = wanted.map((name) => (this.taken.has(name) ? undefined : this.claim(name)));
    return firstRound.map((name, index) => name ?? this.claim(wanted[index]));
  }
}

function editDistance(first: string, second: string): number {
  let row = Array.from({ length: second.length + 1 }, (_, index) => index);
  for (let index = 0; index < first.length; index++) {
    const next = [index + 1];
    for (let other = 0; other < second.length; other++) {
      next.push(Math.min(next[other] + 1, row[other + 1] + 1, row[other] + Number(first[index] !== second[other])));
    }
    row = next;
  }
  return row[second.length];
}

/** `; did you mean "x"?` for the closest of the valid names, or nothing if there are none. */
export function suggestion(mistyped: string, valid: Iterable<string>): string {
  let best: { name: string; distance: number } | undefined;
  for (const name of valid) {
    const distance = editDistance(mistyped.slice(0, 100).toLowerCase(), name.slice(0, 100).toLowerCase());
    if (!best || distance < best.distance) best = { name, distance };
  }
  return best ? `; did you mean "${best.name}"?` : '';
}
