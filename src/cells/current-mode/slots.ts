import { type Bit, bitLength, range, sum } from '../../base/arrays.js';
import { type Component, commonDenominator } from '../../threshold/components.js';

/**
 * How a tile's bits record its components: each slot is a mask of pins, the denominator less one, the numerator's size,
 * and its sign.
 */
export class SlotLayout {
  readonly bitCount: number;
  /** Of each field within a slot. */
  private readonly widths: number[];
  private readonly offsets: number[];
  private readonly slotBits: number;

  constructor(
    readonly pins: number,
    readonly fractions: number,
    budget: number,
    readonly slots: number,
  ) {
    this.widths = [pins, bitLength(fractions - 1), bitLength(budget), 1];
    this.slotBits = sum(this.widths);
    this.offsets = this.widths.map((_, field) => sum(this.widths.slice(0, field)));
    this.bitCount = slots * this.slotBits;
  }

  encode(components: readonly Component[]): Bit[] {
    return range(this.slots).flatMap((slot) => {
      const { inputs = 0, numerator = 0, denominator = 1 } = components.at(slot) ?? {};
      return [inputs, denominator - 1, Math.abs(numerator), Number(numerator < 0)].flatMap((value, field) =>
        range(this.widths[field]).map((bit) => ((value >> bit) & 1) as Bit),
      );
    });
  }

  /** A denominator past the largest passes no current. */
  decode(control: ArrayLike<number>): Component[] {
    return range(this.slots).flatMap((slot) => {
      const [inputs, lessOne, size, negative] = this.readFields(slot, (start, width) =>
        range(width).reduce((value, bit) => value | (control[start + bit] << bit), 0),
      );
      return size === 0 || lessOne >= this.fractions
        ? []
        : [{ inputs, numerator: negative ? -size : size, denominator: lessOne + 1 }];
    });
  }

  verilog(): string {
    const unit = commonDenominator(this.fractions);
    const lines = range(this.slots).flatMap((slot) => {
      const [mask, lessOne, size, negative] = this.readFields(slot, (start, width) =>
        width === 0 ? "1'b0" : `control[${start + width - 1}:${start}]`,
      );
      const scale = range(this.fractions)
        .map((index) => `${lessOne} == ${index} ? 24'd${unit / (index + 1)} : `)
        .join('');
      return [
        `wire [23:0] size${slot} = (${mask} & ~pin) != ${this.pins}'d0 ? 24'd0 : ${size} * (${scale}24'd0);`,
        `wire [23:0] current${slot} = ${negative} ^ (${mask} == ${this.pins}'d0) ? -size${slot} : size${slot};`,
      ];
    });
    const currents = range(this.slots).map((slot) => `current${slot}`);
    return [...lines, `wire [23:0] net = ${currents.join(' + ')};`, "assign value = !net[23] && net != 24'd0;"].join(
      '\n',
    );
  }

  private readFields<Value>(slot: number, read: (start: number, width: number) => Value): Value[] {
    return this.widths.map((width, field) => read(slot * this.slotBits + this.offsets[field], width));
  }
}
