// A register that has moved forwards over a gate holds that gate's function of the former registers. Its name says
// which, so that the prover has an invariant to check and needs nothing but the bitstream.
import { z } from 'zod';
import { TruthTable } from './truth-table.js';

/** A register of the design by its name, or a function of some. */
export type RegisterFormula = string | { table: TruthTable; operands: RegisterFormula[] };

/** A function is written as its table and then its operands. */
type Written = string | [string, ...Written[]];

const writtenSchema: z.ZodType<Written> = z.union([
  z.string(),
  z.tuple(
    [z.string().regex(/^0x[0-9a-f]+$/)],
    z.lazy(() => writtenSchema),
  ),
]);
/** What follows the list is the turn of a stream, and holds for every operand. */
const MOVED_NAME = /^moved (\[.*\])([^\]]*)$/s;

export function movedRegisterName(table: TruthTable, operands: readonly string[]): string {
  return `moved ${JSON.stringify([table.toString(), ...operands.map((name) => parseName(name)?.written ?? name)])}`;
}

/** What a register's name claims that it holds, if it makes a claim. */
export function movedRegisterFormula(name: string): RegisterFormula | undefined {
  const parsed = parseName(name);
  return parsed && formulaOf(parsed.written, parsed.turn);
}

function parseName(name: string): { written: Written; turn: string } | undefined {
  const match = MOVED_NAME.exec(name);
  try {
    return match ? { written: writtenSchema.parse(JSON.parse(match[1])), turn: match[2] } : undefined;
  } catch {
    // A design may give its own registers any names.
    return undefined;
  }
}

function formulaOf(written: Written, turn: string): RegisterFormula | undefined {
  if (typeof written === 'string') return written + turn;
  const [digits, ...rest] = written;
  const operands = rest.flatMap((operand) => formulaOf(operand, turn) ?? []);
  if (operands.length < rest.length || operands.length > TruthTable.MOST_VARIABLES) return undefined;
  const digitOf = (row: number): number => parseInt(digits.charAt(digits.length - 1 - (row >> 2)), 16);
  return { table: TruthTable.fromRows(operands.length, (row) => (digitOf(row) >> (row & 3)) & 1), operands };
}
