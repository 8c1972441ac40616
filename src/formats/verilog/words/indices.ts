import { bitLength } from '../../../base/arrays.js';
import { InputError } from '../../../base/errors.js';
import {
  isConstantBit,
  numberParameter,
  pinsOf,
  type SourceLocator,
  type YosysBit,
  type YosysBits,
  type YosysCell,
} from '../json-netlist.js';
import { largestValue, repeatBit, resized, type WordEditor } from './editor.js';

// Completes what `withSoundSelects` began in the text.

/** Of the multiplexer that guards an index. It is 1 if the array has only one dimension. */
export const GUARD_ATTRIBUTE = 'limen_guard';
/** Of an array that is declared with `reg`. */
export const VARIABLE_ATTRIBUTE = 'limen_variable';
/** An index that is out of range has this bit set. */
export const MISSING_INDEX_BIT = 30;
/** It has this one too if the array starts below 0. The bits under it count the words of one that starts at 0. */
export const NEGATIVE_BOUND_BIT = 29;
/** A position in a memory's word is a signed number of this width, which Yosys is told is unsigned. */
export const POSITION_BITS = 35;

const PART_WRITE = /\$shl\$.*:0\$\d+$/;

export function resolveIndices(editor: WordEditor, locate: SourceLocator): void {
  const cells = Object.entries(editor.module.cells);
  const guards = cells.filter(([, { attributes }]) => attributes[GUARD_ATTRIBUTE] !== undefined);
  const read = new Set(guards.length > 0 ? cells.flatMap(([, cell]) => pinsOf(cell, 'input')) : []);
  for (const [name, guard] of guards) {
    // Yosys keeps the whole address of a memory, and only the low bits for an array that it has made registers of.
    resolveGuard(editor, [name, guard], read.has(guard.connections.Y[MISSING_INDEX_BIT]), locate);
  }
  fillUnsetWords(editor);
  for (const [name, cell] of cells) {
    const { B: distance = [] } = cell.connections;
    editor.source = cell.attributes.src;
    if (cell.type === '$shl' && PART_WRITE.test(name) && distance.length === POSITION_BITS) {
      editor.remove(name);
      editor.connect(cell.connections.Y, shifted(editor, cell, editor.unary('$neg', distance, POSITION_BITS)));
    } else if (cell.type === '$shift' && distance.length === POSITION_BITS + 1) {
      editor.remove(name);
      editor.connect(cell.connections.Y, shifted(editor, cell, distance.slice(0, POSITION_BITS)));
    }
  }
}

/** To the right, or to the left if the distance is negative. Yosys takes minutes over a distance this wide. */
function shifted(editor: WordEditor, cell: YosysCell, distance: YosysBits): YosysBits {
  const { A: word, Y: result } = cell.connections;
  const extended = resized(word, Math.max(word.length, result.length), numberParameter(cell, 'A_SIGNED') === 1);
  const usefulBits = bitLength(extended.length);
  const sign = distance[distance.length - 1];
  const beyond = distance.slice(usefulBits);
  const isTooFar = editor.any(editor.xor(beyond, repeatBit(sign, beyond.length)));
  // A write to an unknown place does nothing.
  const isNear = editor.binary('$eqx', [editor.or(isTooFar, editor.doubt(distance)), ['0']], 1);
  const near = editor.and(extended, repeatBit(isNear[0], extended.length));
  const signs = { A_SIGNED: 0, B_SIGNED: 1 };
  return editor.binary('$shift', [near, [...distance.slice(0, usefulBits), sign]], result.length, signs);
}

function resolveGuard(
  editor: WordEditor,
  [name, guard]: [string, YosysCell],
  keepsWholeAddress: boolean,
  locate: SourceLocator,
): void {
  const { A: missing, B: index, Y: address } = guard.connections;
  const isFlat = parseInt(guard.attributes[GUARD_ATTRIBUTE] ?? '', 2) === 1;
  const isNegative = missing[NEGATIVE_BOUND_BIT] === '1';
  if (isFlat && isNegative && !keepsWholeAddress) throw lostWordsError(locate, guard.attributes.src);
  const cannotMiss = largestValue(index) < largestValue(missing.slice(0, NEGATIVE_BOUND_BIT));
  editor.source = guard.attributes.src;
  editor.remove(name);
  if (isFlat && (keepsWholeAddress || cannotMiss)) editor.connect(address, index);
  else editor.connect(address, editor.mux(guard.connections.S, ['x', ...missing.slice(1)], index));
}

/**
 * Where Yosys makes registers of an array, it makes them from index 0 on, and lets a read choose among all. A variable
 * that nothing sets is 0, like any register without a first value. A wire that nothing drives is `x` to such a read.
 */
function fillUnsetWords(editor: WordEditor): void {
  const { module } = editor;
  const cells = Object.values(module.cells);
  const inputs = Object.values(module.ports).flatMap(({ direction, bits }) => (direction === 'output' ? [] : bits));
  const driven = new Set([...inputs, ...cells.flatMap((cell) => pinsOf(cell, 'output'))]);
  const floating = new Set<YosysBit>();
  for (const [name, { bits, attributes }] of Object.entries(module.netnames)) {
    const unset = /\[\d+\]$/.test(name) ? bits.filter((bit) => !isConstantBit(bit) && !driven.has(bit)) : [];
    if (unset.length > 0 && attributes[VARIABLE_ATTRIBUTE] !== undefined) {
      editor.connect(unset, repeatBit('0', unset.length));
      for (const bit of unset) driven.add(bit);
    } else if (name.replace(/\d+\]$/, '0]') in module.netnames) {
      for (const bit of unset) floating.add(bit);
    }
  }
  const marked = (bit: YosysBit): YosysBit => (floating.has(bit) && !driven.has(bit) ? 'x' : bit);
  for (const [name, { connections }] of Object.entries(module.cells)) {
    if (!editor.isChanged || !/\$procmux\$\d+$/.test(name)) continue;
    connections.A = connections.A.map(marked);
    connections.B = connections.B.map(marked);
  }
}

function lostWordsError(locate: SourceLocator, source?: string): InputError {
  return new InputError(
    'this array has negative indices, which cannot be built here; number it from 0',
    locate(source),
  );
}
