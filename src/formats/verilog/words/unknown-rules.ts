import { numberParameter, type YosysBits, type YosysCell } from '../json-netlist.js';
import { isAllZero, repeatBit, resized, type WordEditor } from './editor.js';

// When each bit of an operator's result is `x` (IEEE 1364-2005, clause 5.1), as logic.

/** A word's value, and for each bit whether it is `x`. Where it is, the value means nothing. */
export interface Operand {
  value: YosysBits;
  unknown: YosysBits;
}

/** The input pins of a cell. */
export type Operands = Record<string, Operand>;

function resizedOperand({ value, unknown }: Operand, width: number, isSigned: boolean): Operand {
  return { value: resized(value, width, isSigned), unknown: resized(unknown, width, isSigned) };
}

/** The two operands of a comparison or a bitwise operator, at one width. */
export function alignedOperands(cell: YosysCell, { A: left, B: right }: Operands, width: number): [Operand, Operand] {
  const isSigned = numberParameter(cell, 'A_SIGNED') === 1 && numberParameter(cell, 'B_SIGNED') === 1;
  return [resizedOperand(left, width, isSigned), resizedOperand(right, width, isSigned)];
}

/** For each bit of a cell's result, whether it is `x`. */
export function unknownResult(editor: WordEditor, cell: YosysCell, operands: Operands): YosysBits {
  const rule = RULES.find(([types]) => types.test(cell.type))?.[1] ?? arithmetic;
  return resized(rule(editor, cell, operands), cell.connections.Y.length, false);
}

/** A rule may give one bit where the rest are 0. */
type Rule = (editor: WordEditor, cell: YosysCell, operands: Operands) => YosysBits;

const anyOperand: Rule = (editor, _, operands) => editor.any(Object.values(operands).flatMap(({ unknown }) => unknown));

/** One unknown bit spoils the whole result, and so does a division by 0. */
const arithmetic: Rule = (editor, cell, operands) => {
  const byZero = /^\$(div|mod)/.test(cell.type) ? editor.not(editor.any(operands.B.value)) : ['0'];
  const [isSpoilt] = editor.or(anyOperand(editor, cell, operands), byZero);
  return repeatBit(isSpoilt, cell.connections.Y.length);
};

/** An AND is known where either side is known to be 0, and an OR where either is known to be 1. */
function gate(editor: WordEditor, left: Operand, right: Operand, deciding: 0 | 1): YosysBits {
  const isOpen = ({ value, unknown }: Operand): YosysBits =>
    editor.or(unknown, deciding === 0 ? value : editor.not(value));
  return editor.and(editor.or(left.unknown, right.unknown), editor.and(isOpen(left), isOpen(right)));
}

/** A word as a condition: true if any bit is known to be 1. */
function truth(editor: WordEditor, { value, unknown }: Operand): Operand {
  const isTrue = editor.any(editor.andNot(value, unknown));
  return { value: isTrue, unknown: editor.andNot(editor.any(unknown), isTrue) };
}

const bitwise: Rule = (editor, cell, operands) => {
  const [left, right] = alignedOperands(cell, operands, cell.connections.Y.length);
  if (cell.type === '$and' || cell.type === '$or') return gate(editor, left, right, cell.type === '$and' ? 0 : 1);
  return editor.or(left.unknown, right.unknown);
};

const equality: Rule = (editor, cell, operands) => {
  const [left, right] = alignedOperands(cell, operands, Math.max(operands.A.value.length, operands.B.value.length));
  return truth(editor, { value: editor.xor(left.value, right.value), unknown: editor.or(left.unknown, right.unknown) })
    .unknown;
};

const shift: Rule = (editor, cell, { A: word, B: distance }) => {
  const width = cell.connections.Y.length;
  const signs = { A_SIGNED: numberParameter(cell, 'A_SIGNED'), B_SIGNED: numberParameter(cell, 'B_SIGNED') };
  // A selection is unknown beyond the word's ends, where a shift has zeros.
  const moved =
    cell.type === '$shiftx'
      ? editor.not(
          editor.binary('$shift', [editor.not(word.unknown), distance.value], width, { ...signs, A_SIGNED: 0 }),
        )
      : editor.binary(cell.type, [word.unknown, distance.value], width, signs);
  const isLost = repeatBit(editor.any(distance.unknown)[0], width);
  return cell.type === '$shift' ? editor.andNot(moved, isLost) : editor.or(moved, isLost);
};

/** Under an unknown condition, `?:` keeps the bits on which both sides agree. */
const choice: Rule = (editor, _, { A: low, B: high, S: select }) => {
  const chosen = editor.mux(select.value, low.unknown, high.unknown);
  if (isAllZero(select.unknown)) return chosen;
  const merged = editor.or(editor.or(low.unknown, high.unknown), editor.xor(low.value, high.value));
  return editor.mux(select.unknown, chosen, merged);
};

const caseChoice: Rule = (editor, _, { A: fallback, B: items, S: selects }) => {
  const width = fallback.unknown.length;
  const itemAt = (item: number): YosysBits => items.unknown.slice(item * width, (item + 1) * width);
  return selects.value.reduce(
    (rest: YosysBits, select, item) => editor.mux([select], rest, itemAt(item)),
    fallback.unknown,
  );
};

const RULES: [types: RegExp, rule: Rule][] = [
  [
    /^\$(not|pos|buf)$/,
    (_, cell, { A: word }) => resized(word.unknown, cell.connections.Y.length, numberParameter(cell, 'A_SIGNED') === 1),
  ],
  [/^\$(and|or|xor|xnor)$/, bitwise],
  [/^\$(reduce_or|reduce_bool|logic_not)$/, (editor, _, { A: word }) => truth(editor, word).unknown],
  [/^\$reduce_and$/, (editor, _, { A: word }) => truth(editor, { ...word, value: editor.not(word.value) }).unknown],
  [/^\$logic_and$/, (editor, _, { A: left, B: right }) => gate(editor, truth(editor, left), truth(editor, right), 0)],
  [/^\$logic_or$/, (editor, _, { A: left, B: right }) => gate(editor, truth(editor, left), truth(editor, right), 1)],
  [/^\$(eq|ne)$/, equality],
  [/^\$(lt|le|gt|ge|reduce_xn?or)$/, anyOperand],
  [/^\$(s?sh[lr]|shiftx?)$/, shift],
  [/^\$mux$/, choice],
  [/^\$pmux$/, caseChoice],
];
