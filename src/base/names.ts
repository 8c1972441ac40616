import { distance } from 'fastest-levenshtein';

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

  /** The same for names as a format spells them. One that had to change never takes the name of one that had not. */
  claimSpelled(names: readonly string[], spell: (name: string) => string): string[] {
    const wanted = names.map((name) => spell(name));
    const kept = wanted.map((name, index) => (name === names[index] && !this.taken.has(name) ? this.claim(name) : ''));
    const others = this.claimAll(wanted.filter((_, index) => !kept[index])).reverse();
    return kept.map((name) => name || (others.pop() as string));
  }
}

/** Whether a name is the wanted one, but for underscores in place of awkward characters and a number at its end. */
export function isSpellingOf(written: string, wanted: string): boolean {
  if (written === wanted) return true;
  const stem = wanted || '_';
  const isSpelled = (character: string, place: number): boolean =>
    written[place] === character || (written[place] === '_' && /\W/.test(character));
  return stem.split('').every(isSpelled) && /^(_\d+)*$/.test(written.slice(stem.length));
}

/** Longer names are compared by their start, which bounds the work. */
const COMPARED_CHARACTERS = 100;

/** A name may be cut short to this many characters, or run on after them, and still be recognised. */
const SHORTEST_STEM = 3;

/** Whether about a third of the characters at most are wrong, two are swapped, or one name starts with the other. */
function isNear(first: string, second: string, edits: number): boolean {
  const [shorter, longer] = first.length <= second.length ? [first, second] : [second, first];
  if (edits <= Math.floor((longer.length + 1) / 3)) return true;
  if (shorter.length >= SHORTEST_STEM && longer.startsWith(shorter)) return true;
  const sorted = (name: string): string => Array.from(name).sort().join('');
  return edits === 2 && sorted(first) === sorted(second);
}

/** `; did you mean "x"?` for the closest of the valid names, or nothing if none is near. */
export function suggestion(mistyped: string, valid: Iterable<string>): string {
  const comparable = (name: string): string => name.slice(0, COMPARED_CHARACTERS).toLowerCase();
  const typed = comparable(mistyped);
  let best: { name: string; edits: number } | undefined;
  for (const name of valid) {
    const edits = distance(typed, comparable(name));
    if ((!best || edits < best.edits) && isNear(typed, comparable(name), edits)) best = { name, edits };
  }
  return best ? `; did you mean "${best.name}"?` : '';
}
