import { mapValues, range } from '../../../base/arrays.js';
import { InputError } from '../../../base/errors.js';
import {
  isStorage,
  numberParameter,
  pinsOf,
  type SourceLocator,
  type YosysBit,
  type YosysBits,
  type YosysCell,
  type YosysModule,
} from '../json-netlist.js';
import { largestValue, repeatBit, type WordEditor } from './editor.js';
import { alignedOperands, type Operands, unknownResult } from './unknown-rules.js';

// Hardware has no `x`, but in simulation three things turn one into a definite answer: `if` takes its else, a case item
// does not match, and `===` tells it from 0 and 1. Where an `x` can reach one of these, this adds the logic that says
// when it does. An `x` that reaches an output or a register is 0.

/** Whether the case statement at a `src` attribute takes an `x` in its subject for a wildcard. */
export type WildcardTest = (source?: string) => boolean;

const isUnknownConstant = (bit: YosysBit): boolean => bit === 'x' || bit === 'z';
const isExactComparison = (name: string, { type }: YosysCell): boolean =>
  type === '$eqx' || type === '$nex' || (type === '$eq' && /\$procmux\$\d+_CMP\d+$/.test(name));
const isBranch = (name: string, { type }: YosysCell): boolean => /^\$p?mux$/.test(type) && /\$procmux\$\d+$/.test(name);

export function resolveUnknowns(editor: WordEditor, isWildcard: WildcardTest, locate: SourceLocator): void {
  const cells = Object.entries(editor.module.cells).filter(([, cell]) => cell.connections.Y && !isStorage(cell));
  const tracker = new UnknownTracker(editor, cells);
  const maskedWords = new Map<YosysCell, YosysBits>();
  for (const [name, cell] of cells) {
    editor.source = cell.attributes.src;
    const { A: subject = [], S: selects = [] } = cell.connections;
    if (isExactComparison(name, cell) && pinsOf(cell, 'input').some((bit) => tracker.mayBeUnknown(bit))) {
      if (cell.type === '$eq' && isWildcard(cell.attributes.src)) {
        const cause = 'this casex can be given an x, which matches everything in simulation and nothing in hardware';
        throw new InputError(`${cause}; use casez`, locate(cell.attributes.src?.split('|').at(-1)));
      }
      editor.remove(name);
      editor.connect(cell.connections.Y, exactComparison(editor, cell, tracker.operandsOf(cell)));
    } else if (isBranch(name, cell) && selects.some((bit) => tracker.mayBeUnknown(bit))) {
      cell.connections.S = editor.andNot(selects, tracker.unknownBits(selects));
      editor.isChanged = true;
    } else if (cell.type === '$shift' && cell.connections.B.some((bit) => tracker.mayBeUnknown(bit))) {
      // Such a cell moves the mask or the data of a write to a part, and a write to an unknown place does nothing.
      const isLost = editor.any(tracker.unknownBits(cell.connections.B));
      maskedWords.set(cell, editor.andNot(subject, repeatBit(isLost[0], subject.length)));
    }
  }
  tracker.finish();
  // The tracker knows only the nets that were there before.
  for (const [cell, word] of maskedWords) cell.connections.A = word;
  if (editor.isChanged) groundUnknowns(editor.module);
}

function exactComparison(editor: WordEditor, cell: YosysCell, operands: Operands): YosysBits {
  const width = Math.max(operands.A.value.length, operands.B.value.length);
  const sides = alignedOperands(cell, operands, width);
  const [left, right] = sides.map(({ value, unknown }) => {
    const floats = value.map((bit) => (bit === 'z' ? '1' : '0'));
    const known = value.map((bit) => (isUnknownConstant(bit) ? '0' : bit));
    return [...editor.andNot(known, unknown), ...unknown, ...floats];
  });
  const equal = editor.equal(left, right);
  return cell.type === '$nex' ? editor.not(equal) : equal;
}

/** Leaves Yosys no `x` to be clever with. A `z` that is driven onto a net stays, to be refused. */
function groundUnknowns({ cells }: YosysModule): void {
  for (const cell of Object.values(cells)) {
    const passesFloating = /^\$(p?mux|pos|buf|tribuf)$/.test(cell.type);
    const ground = (bit: YosysBit): YosysBit => (bit === 'x' || (bit === 'z' && !passesFloating) ? '0' : bit);
    cell.connections = mapValues(cell.connections, (bits) => bits.map(ground));
  }
}

/** Knows which nets can be `x`, and builds, for those that are asked about, the logic that says when. */
class UnknownTracker {
  private readonly drivers = new Map<YosysBit, YosysCell>();
  /** For each cell that has been asked about, the nets that say which bits of its result are `x`. */
  private readonly flags = new Map<YosysCell, Map<YosysBit, YosysBit>>();
  private readonly suspects = new Set<YosysBit>();

  constructor(
    private readonly editor: WordEditor,
    cells: [string, YosysCell][],
  ) {
    const readers = new Map<YosysBit, YosysCell[]>();
    const pending = new Set<YosysCell>();
    for (const [name, cell] of cells) {
      if (isExactComparison(name, cell)) continue;
      pending.add(cell);
      for (const bit of cell.connections.Y) this.drivers.set(bit, cell);
      for (const bit of pinsOf(cell, 'input')) {
        if (!readers.has(bit)) readers.set(bit, []);
        readers.get(bit)?.push(cell);
      }
    }
    const branches = new Set(cells.filter(([name, cell]) => isBranch(name, cell)).map(([, cell]) => cell));
    for (const cell of pending) {
      pending.delete(cell);
      for (const bit of this.suspectResults(cell, branches.has(cell))) {
        if (this.suspects.has(bit)) continue;
        this.suspects.add(bit);
        for (const reader of readers.get(bit) ?? []) pending.add(reader);
      }
    }
  }

  mayBeUnknown(bit: YosysBit): boolean {
    return isUnknownConstant(bit) || this.suspects.has(bit);
  }

  /** The nets are driven by `finish`. */
  unknownBits(bits: YosysBits): YosysBits {
    return bits.map((bit) => {
      if (!this.suspects.has(bit)) return isUnknownConstant(bit) ? '1' : '0';
      const driver = this.drivers.get(bit) as YosysCell;
      if (!this.flags.has(driver)) {
        const results = driver.connections.Y;
        const nets = this.editor.newNets(results.length);
        this.flags.set(driver, new Map(results.map((result, place) => [result, nets[place]])));
      }
      return this.flags.get(driver)?.get(bit) as YosysBit;
    });
  }

  operandsOf({ connections, port_directions: directions = {} }: YosysCell): Operands {
    const inputs = Object.entries(connections).filter(([pin]) => directions[pin] === 'input');
    return Object.fromEntries(inputs.map(([pin, value]) => [pin, { value, unknown: this.unknownBits(value) }]));
  }

  /** Building one cell's logic asks about its inputs, which adds to the map that is being walked. */
  finish(): void {
    for (const [cell, nets] of this.flags) {
      this.editor.source = cell.attributes.src;
      this.editor.connect([...nets.values()], unknownResult(this.editor, cell, this.operandsOf(cell)));
    }
  }

  private suspectResults(cell: YosysCell, isResolved: boolean): YosysBits {
    const { A: left = [], B: right = [], S: selects = [], Y: results } = cell.connections;
    const isSuspect = (bit: YosysBit): boolean => this.mayBeUnknown(bit);
    if (/^\$p?mux$/.test(cell.type) && (isResolved || !selects.some(isSuspect))) {
      const places = new Set(
        [left, right]
          .flatMap((bits) => range(bits.length).filter((place) => isSuspect(bits[place])))
          .map((place) => place % results.length),
      );
      return results.filter((_, place) => places.has(place));
    }
    if (cell.type === '$shift') return left.some(isSuspect) ? results : [];
    if (/^\$(not|pos|buf|and|or|xor|xnor)$/.test(cell.type)) {
      // Past its end, an operand may repeat its sign.
      const reaches = (bits: YosysBits, place: number): boolean => isSuspect(bits[Math.min(place, bits.length - 1)]);
      return results.filter((_, place) => reaches(left, place) || reaches(right, place));
    }
    return makesUnknown(cell) || pinsOf(cell, 'input').some(isSuspect) ? results : [];
  }
}

/** Whether a cell can give `x` from known inputs: a selection past the end, or a division by 0. */
function makesUnknown(cell: YosysCell): boolean {
  const { A: word, B: right, Y: result } = cell.connections;
  if (/^\$(div|mod)/.test(cell.type)) return !right.includes('1');
  if (cell.type !== '$shiftx') return false;
  const mayBeNegative = numberParameter(cell, 'B_SIGNED') === 1 && right.at(-1) !== '0';
  return mayBeNegative || largestValue(right) + result.length > word.length;
}
