import { numberParameter, type YosysBits, type YosysCell } from '../json-netlist.js';
import { constantBits, isAllZero, repeatBit, resized, type WordEditor } from './editor.js';

export const POWER_ATTRIBUTE = 'limen_power';

/** Builds each `**`, which Yosys cannot, by squaring and multiplying. */
export function expandPowers(editor: WordEditor): void {
  for (const [name, cell] of Object.entries(editor.module.cells)) {
    if (isPowerOfMinusTwo(cell)) cell.connections.A = constantBits(-2, 2);
    else if (cell.type !== '$pow') continue;
    editor.remove(name);
    editor.source = cell.attributes.src;
    const { A: base, B: exponent, Y: result } = cell.connections;
    // One `x` in an operand spoils all of a power.
    const [doubt] = editor.doubt([...base, ...exponent]);
    editor.connect(result, editor.xor(powerOf(editor, cell), repeatBit(doubt, result.length)));
  }
}

/** Yosys takes a base of two bits for 2, whatever its sign, and makes a shift of the power. */
function isPowerOfMinusTwo(cell: YosysCell): boolean {
  const wasPower = cell.type === '$shl' && cell.attributes[POWER_ATTRIBUTE] !== undefined;
  return wasPower && cell.connections.A.length === 2 && numberParameter(cell, 'A_SIGNED') === 1;
}

function powerOf(editor: WordEditor, cell: YosysCell): YosysBits {
  const { A: base, B: exponent, Y: result } = cell.connections;
  const width = result.length;
  const isBaseSigned = numberParameter(cell, 'A_SIGNED') === 1;
  const one = constantBits(1, width);
  const isTwo = base.join() === constantBits(2, base.length).join() && base.length > (isBaseSigned ? 2 : 1);
  const power = isTwo
    ? editor.binary('$shl', [one, exponent], width)
    : repeatedProduct(editor, resized(base, width, isBaseSigned), exponent);
  const sign = exponent.slice(-1);
  if (numberParameter(cell, 'B_SIGNED') === 0 || isAllZero(sign)) return power;

  // Under a negative exponent only 1 and -1 give anything but 0, and 0 has no value (IEEE 1364-2005, Table 5-6).
  const wide = resized(base, base.length + 1, isBaseSigned);
  const baseIs = (value: number): YosysBits => editor.equal(wide, constantBits(value, wide.length));
  const ofMinusOne = editor.mux(exponent.slice(0, 1), one, repeatBit('1', width));
  const ofOthers = editor.mux(baseIs(0), repeatBit('0', width), repeatBit('x', width));
  const reciprocal = editor.mux(baseIs(1), editor.mux(baseIs(-1), ofOthers, ofMinusOne), one);
  return editor.mux(sign, power, reciprocal);
}

function repeatedProduct(editor: WordEditor, base: YosysBits, exponent: YosysBits): YosysBits {
  const one = constantBits(1, base.length);
  const multiply = (left: YosysBits, right: YosysBits): YosysBits =>
    left === one ? right : editor.binary('$mul', [left, right], base.length);
  const used = exponent.slice(0, exponent.findLastIndex((bit) => bit !== '0') + 1);
  let product = one;
  let square = base;
  for (const [place, bit] of used.entries()) {
    if (place > 0) square = multiply(square, square);
    if (bit !== '0') product = multiply(product, editor.mux([bit], one, square));
  }
  return product;
}
