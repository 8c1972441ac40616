import type { Implementation, Implementer } from './implementer.js';
import { unmap, type UnmappedDesign } from './unmapped-design.js';

/** The factor by which the mapper's deadlines tighten after a miss. */
const DEADLINE_STEP = 1.04;
/** The last of every so many tries uses ABC's other way of finding structures. */
const OTHER_CHOICES_EVERY = 3;

export function cheaper(one: Implementation, other: Implementation): Implementation {
  return other.cost < one.cost ? other : one;
}

/**
 * Maps a netlist into its slack again and again, each time from the structure that the last try left, and keeps the
 * cheapest.
 */
export class Remapping {
  tries = 0;
  private stretch = 1;

  /** `unmapped`, if given, is a changed design that is to beat `best`. */
  constructor(
    private readonly implementer: Implementer,
    public best: Implementation,
    private readonly kvffs: boolean,
    private unmapped: UnmappedDesign = unmap(best.netlist),
  ) {}

  /** The deadlines tighten after a miss, and loosen after a netlist that met the period and was no cheaper. */
  async run(tries: number): Promise<this> {
    for (let left = tries; left > 0; left--, this.tries++) {
      const found = await this.implementer.remap(this.unmapped, {
        like: this.best,
        stretch: this.stretch,
        otherChoices: (this.tries + 1) % OTHER_CHOICES_EVERY === 0,
        kvffs: this.kvffs,
      });
      if (!found) break;
      if (found.cost === Infinity) this.stretch /= DEADLINE_STEP;
      else {
        this.stretch = found.cost < this.best.cost ? Math.sqrt(this.stretch) : this.stretch * Math.sqrt(DEADLINE_STEP);
        this.unmapped = unmap(found.netlist);
        this.best = cheaper(this.best, found);
      }
    }
    return this;
  }
}
