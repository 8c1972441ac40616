import { type Bit, range } from '../../base/arrays.js';
import { type Component, commonDenominator } from '../../threshold/components.js';

/**
 * How a tile's bits record its components: each slot is a mask of pins, the denominator less one, the numerator's size,
 * and its sign.
 */
export class SlotLayout {
  readonly bitCount: number;
  private readonly widths: number[];
  private readonly slotBits: number;

  constructor(
    private readonly pins: number,
    private readonly fractions: number,
    budget: number,
    readonly slots: number,
  ) {
    this.widths = [pins, 32 - Math.clz32(fractions - 1), 32 - Math.clz32(budget), 1];
    this.slotBits = this.widths.reduce((total, width) => total + width);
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
    let position = 0;
    return range(this.slots).flatMap(() => {
      const [inputs, lessOne, size, negative] = this.widths.map((width) =>
        range(width).reduce((value, bit) => value | (control[position++] << bit), 0),
      );
      return size === 0 || lessOne >= this.fractions
        ? []
        : [{ inputs, numerator: negative ? -size : size, denominator: lessOne + 1 }];
    });
  }

  verilog(): string {
    const unit = commonDenominator(this.fractions);
    const lines = range(this.slots).flatMap((slot) => {
      let position = slot * this.slotBits;
      const [mask, lessOne, size, negative] = this.widths.map((width) =>
        width === 0 ? "1'b0" : `control[${(position += width) - 1}:${position - width}]`,
      );
      const scale = range(this.fractions)
        .map((index) => `${lessOne} == ${index} ? 24'd${unit / (index + 1)} : `)
        .join('');
      return [
        `wire [23:0] size${slot} = (${mask} & ~pin) != ${this.pins}'d0 ? 24'd0 : ${size} * (${scale}24'd0);`,
        `wire [23:0] current${slot} = ${negative} ^ (${mask} == ${this.pins}'d0) ? -size${slot} : size${slot};`,
      ];
    });
    return [
      ...lines,
      `wire [23:0] net = ${range(this.slots)
        .map((slot) => `current${slot}`)
        .join(' + ')};`,
      "assign value = !net[23] && net != 24'd0;",
    ].join('\n');
  }
}
