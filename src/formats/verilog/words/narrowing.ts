import { numberParameter, type YosysBit, type YosysBits, type YosysCell } from '../json-netlist.js';
import { INTEGER_BITS, isAllZero, repeatBit, resized, type WordEditor } from './editor.js';

/** The bits that a result needs, given those of the operands as signed numbers. */
const RESULT_BITS = new Map<string, (left: number, right: number) => number>([
  ['$add', (left, right) => Math.max(left, right) + 1],
  ['$sub', (left, right) => Math.max(left, right) + 1],
  ['$neg', (left) => left + 1],
  ['$mul', (left, right) => left + right],
]);

/**
 * Arithmetic on indices has an integer's width, though most of its bits only repeat the sign. Building those takes most
 * of Yosys's time, so they are cut off. This must come after `x` has been resolved.
 */
export function narrowIntegers(editor: WordEditor): void {
  const narrower = new Narrower(editor);
  // A narrow result lets its readers be narrowed in the next round.
  let wide = Object.entries(editor.module.cells).filter(([, { connections }]) =>
    Object.values(connections).some(({ length }) => length >= INTEGER_BITS),
  );
  for (let before = Infinity; wide.length < before;) {
    before = wide.length;
    wide = wide.filter(([name, cell]) => !narrower.narrow(name, cell));
  }
}

function signedWidth(bits: YosysBits): number {
  return bits.findLastIndex((bit) => bit !== bits.at(-1)) + 2;
}

class Narrower {
  /** Nets that only copy another. */
  private readonly originals = new Map<YosysBit, YosysBit>();

  constructor(private readonly editor: WordEditor) {}

  /** False if nothing is gained yet. */
  narrow(name: string, cell: YosysCell): boolean {
    const { A: left = [], B: right = [], Y: result = [] } = cell.connections;
    const isSigned = numberParameter(cell, 'A_SIGNED') === 1;
    const operands = (width: number): YosysBits[] =>
      [left, right].map((bits) => resized(this.resolved(bits), width, isSigned));
    const build = (width: number, inputs: YosysBits[], resultWidth: number): YosysBits => {
      const [first, second] = inputs.map((bits) => bits.slice(0, width));
      this.editor.source = cell.attributes.src;
      if (cell.type === '$neg') return this.editor.unary(cell.type, first, resultWidth);
      const signs = { A_SIGNED: Number(isSigned), B_SIGNED: Number(isSigned) };
      return this.editor.binary(cell.type, [first, second], resultWidth, signs);
    };

    const resultBits = RESULT_BITS.get(cell.type);
    if (resultBits) {
      const inputs = operands(result.length);
      const width = resultBits(signedWidth(inputs[0]), signedWidth(inputs[1]));
      if (width >= result.length) return false;
      this.substitute(name, result, resized(build(width, inputs, width), result.length, true));
    } else if (/^\$[lg][te]$/.test(cell.type)) {
      const inputs = operands(Math.max(left.length, right.length));
      const width = Math.max(...inputs.map(signedWidth));
      if (width >= inputs[0].length) return false;
      this.substitute(name, result, [...build(width, inputs, 1), ...repeatBit('0', result.length - 1)]);
    } else if (cell.type === '$pos' || (cell.type === '$or' && isAllZero(right))) {
      this.substitute(name, result, operands(result.length)[0]);
    } else {
      return /^\$shiftx?$/.test(cell.type) && this.narrowDistance(cell);
    }
    return true;
  }

  private narrowDistance(cell: YosysCell): boolean {
    const distance = this.resolved(cell.connections.B);
    const width = signedWidth(distance);
    if (numberParameter(cell, 'B_SIGNED') === 0 || width >= distance.length) return false;
    cell.connections.B = distance.slice(0, width);
    cell.parameters.B_WIDTH = width.toString(2).padStart(INTEGER_BITS, '0');
    return true;
  }

  private resolved(bits: YosysBits): YosysBits {
    return bits.map((bit) => {
      let original = bit;
      while (this.originals.has(original)) original = this.originals.get(original) as YosysBit;
      return original;
    });
  }

  private substitute(name: string, result: YosysBits, values: YosysBits): void {
    this.editor.remove(name);
    this.editor.connect(result, values);
    for (const [place, bit] of result.entries()) {
      const [value] = this.resolved([values[place]]);
      // A net in a combinational loop may copy itself.
      if (value !== bit && typeof bit === 'number') this.originals.set(bit, value);
    }
  }
}
