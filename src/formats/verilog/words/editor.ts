import { mapValues, maximum, range, sum } from '../../../base/arrays.js';
import type { YosysBit, YosysBits, YosysModule } from '../json-netlist.js';

export const INTEGER_BITS = 32;

export function repeatBit(bit: YosysBit, width: number): YosysBits {
  return new Array<YosysBit>(width).fill(bit);
}

/** Cuts a word to a width, or extends it with zeros or with its sign. */
export function resized(bits: YosysBits, width: number, isSigned: boolean): YosysBits {
  const fill = isSigned ? (bits.at(-1) ?? '0') : '0';
  return range(width).map((place) => bits[place] ?? fill);
}

export function constantBits(value: number, width: number): YosysBits {
  return range(width).map((place) => String((BigInt(value) >> BigInt(place)) & 1n));
}

export function largestValue(bits: YosysBits): number {
  return sum(bits.map((bit, place) => (bit === '0' ? 0 : 2 ** place)));
}

export function isAllZero(bits: YosysBits): boolean {
  return bits.every((bit) => bit === '0');
}

/** Adds cells that work on whole words to a module. Yosys turns them into gates later. */
export class WordEditor {
  isChanged = false;
  /** The `src` attribute of the cells that are added. */
  source: string | undefined;
  private lastNet: number;
  private addedCount = 0;

  constructor(readonly module: YosysModule) {
    const named = Object.values(module.netnames).flatMap(({ bits }) => bits);
    this.lastNet = maximum(
      named.filter((bit) => typeof bit === 'number'),
      1,
    );
  }

  newNets(width: number): YosysBits {
    const first = this.lastNet + 1;
    this.lastNet += width;
    return range(width).map((place) => first + place);
  }

  remove(name: string): void {
    this.isChanged = true;
    delete this.module.cells[name];
  }

  addCell(type: string, numbers: Record<string, number>, connections: Record<string, YosysBits>): void {
    this.isChanged = true;
    this.addedCount++;
    this.module.cells[`$limen$${this.addedCount}`] = {
      type,
      parameters: mapValues(numbers, (value) => value.toString(2).padStart(INTEGER_BITS, '0')),
      attributes: this.source === undefined ? {} : { src: this.source },
      connections,
      port_directions: mapValues(connections, (_, pin) => (pin === 'Y' || pin === 'Q' ? 'output' : 'input')),
    };
  }

  /** Drives nets that exist already. */
  connect(targets: YosysBits, values: YosysBits): void {
    this.addCell('$pos', { A_SIGNED: 0, A_WIDTH: values.length, Y_WIDTH: targets.length }, { A: values, Y: targets });
  }

  unary(type: string, operand: YosysBits, width: number): YosysBits {
    const result = this.newNets(width);
    this.addCell(type, { A_SIGNED: 0, A_WIDTH: operand.length, Y_WIDTH: width }, { A: operand, Y: result });
    return result;
  }

  binary(
    type: string,
    [left, right]: [YosysBits, YosysBits],
    width: number,
    signs = { A_SIGNED: 0, B_SIGNED: 0 },
  ): YosysBits {
    const result = this.newNets(width);
    const widths = { A_WIDTH: left.length, B_WIDTH: right.length, Y_WIDTH: width };
    this.addCell(type, { ...signs, ...widths }, { A: left, B: right, Y: result });
    return result;
  }

  not(bits: YosysBits): YosysBits {
    return isAllZero(bits) ? repeatBit('1', bits.length) : this.unary('$not', bits, bits.length);
  }

  and(left: YosysBits, right: YosysBits): YosysBits {
    if (isAllZero(left) || isAllZero(right)) return repeatBit('0', left.length);
    if (right.every((bit) => bit === '1')) return left;
    return this.binary('$and', [left, right], left.length);
  }

  andNot(left: YosysBits, right: YosysBits): YosysBits {
    return this.and(left, this.not(right));
  }

  or(left: YosysBits, right: YosysBits): YosysBits {
    if (isAllZero(left)) return right;
    return isAllZero(right) ? left : this.binary('$or', [left, right], left.length);
  }

  xor(left: YosysBits, right: YosysBits): YosysBits {
    return this.binary('$xor', [left, right], left.length);
  }

  /** One bit, which is 1 if any of these is. */
  any(bits: YosysBits): YosysBits {
    return isAllZero(bits) ? ['0'] : this.unary('$reduce_or', bits, 1);
  }

  equal(left: YosysBits, right: YosysBits): YosysBits {
    return this.binary('$eq', [left, right], 1);
  }

  /** One bit that is 0, but `x` if any of these is. It costs no gate. */
  doubt(bits: YosysBits): YosysBits {
    return this.unary('$reduce_xor', this.xor(bits, bits), 1);
  }

  mux([select]: YosysBits, whenLow: YosysBits, whenHigh: YosysBits): YosysBits {
    if (select === '0' || whenLow.every((bit, place) => bit === whenHigh[place])) return whenLow;
    if (select === '1') return whenHigh;
    const result = this.newNets(whenLow.length);
    this.addCell('$mux', { WIDTH: result.length }, { A: whenLow, B: whenHigh, S: [select], Y: result });
    return result;
  }
}
