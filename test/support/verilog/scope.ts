import { range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';

export class Dice extends Random {
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Calls one of the makers. Each has a weight, and a weight of 0 rules it out. */
  choose<Result>(makers: [weight: number, make: () => Result][]): Result {
    return this.pick(makers.flatMap(([weight, make]) => range(weight).map(() => make)))();
  }

  several<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return range(this.between(least, most)).map((index) => make(index));
  }
}

/** The indices of a vector, or of one dimension of a memory. */
export interface Span {
  low: number;
  size: number;
  ascends: boolean;
}

export interface Variable {
  name: string;
  bits: Span;
  isSigned: boolean;
  /** It never holds an `x`. */
  isKnown: boolean;
  /** Those of a memory. */
  dimensions: Span[];
}

/** A function or a task. */
export interface Routine {
  name: string;
  inputCount: number;
}

/** What an expression may be made of. */
export interface Scope {
  dice: Dice;
  variables: Variable[];
  /** Loop counters and genvars, which count from 0 to 3 at most. */
  counters: string[];
  functions: Routine[];
  tasks: Routine[];
  widest: number;
  /** How many more multipliers, dividers and powers the design may have. They take most of the time. */
  budget: { dearOperators: number };
  /** No memory, no power, and no `x` that is tested: Limen leaves such a design to Yosys. */
  isPlain: boolean;
  /** The value must hold no `x`. Registers get only such values, since hardware cannot store one. */
  mustBeKnown: boolean;
  newName: (prefix: string) => string;
}

export function known(scope: Scope): Scope {
  return { ...scope, mustBeKnown: true };
}

/** For what is only tested, as by `if`, so that an `x` in it goes no further. */
export function tested(scope: Scope): Scope {
  return { ...scope, mustBeKnown: scope.isPlain };
}

export function randomSpan(dice: Dice, size: number): Span {
  return { low: dice.oneIn(3) ? dice.between(-4, 6) : 0, size, ascends: dice.oneIn(4) };
}

export function newVariable({ dice, widest, newName, mustBeKnown }: Scope, prefix: string): Variable {
  const bits = randomSpan(dice, dice.between(1, dice.oneIn(2) ? widest : Math.min(widest, 6)));
  return { name: newName(prefix), bits, isSigned: dice.below(5) < 2, isKnown: mustBeKnown, dimensions: [] };
}

function spanText({ low, size, ascends }: Span): string {
  const high = low + size - 1;
  return ascends ? `[${low}:${high}]` : `[${high}:${low}]`;
}

/** What follows `wire`, `reg`, `input` and the like. */
export function declared({ name, bits, isSigned, dimensions }: Variable): string {
  return `${isSigned ? 'signed ' : ''}${spanText(bits)} ${name}${dimensions.map(spanText).join('')}`;
}
