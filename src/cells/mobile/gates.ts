import { z } from 'zod';
import { range, sum } from '../../base/arrays.js';
import { TruthTable, variableWord } from '../../logic/truth-table.js';

/** What each gate must compute (Zheng, 2008, Table 3.1). The last input of a programmable gate is its control bit. */
export const GATE_KINDS = {
  andXor: { inputs: 3, logic: (first, second, control) => (first & second & ~control) | ((first ^ second) & control) },
  xorNor: {
    inputs: 3,
    logic: (first, second, control) => ((first ^ second) & ~control) | (~(first | second) & control),
  },
  bufInv: { inputs: 2, logic: (data, control) => data ^ control },
  mux: { inputs: 3, logic: (first, second, select) => (first & ~select) | (second & select) },
  buf: { inputs: 1, logic: (data) => data },
} satisfies Record<string, { inputs: number; logic: (...words: number[]) => number }>;

export type GateKind = keyof typeof GATE_KINDS;

/**
 * Elements in series between the clock and ground, above and below the output. Each is an RTD's area, then for each
 * input the area of the RTD that this input switches in beside it, in unit areas.
 */
export interface RtdStack {
  above: number[][];
  below: number[][];
}

export function effectiveArea([own, ...branches]: readonly number[], row: number): number {
  return branches.reduce((total, area, input) => total + area * ((row >> input) & 1), own);
}

/**
 * As the clock rises, the element with the least area switches first and takes the voltage. Positive if that one is
 * below the output, which is then high.
 */
export function switchingLead({ above, below }: RtdStack, row: number): number {
  const least = (elements: number[][]): number => Math.min(...elements.map((element) => effectiveArea(element, row)));
  return least(above) - least(below);
}

export function stackFunction(stack: RtdStack): TruthTable {
  return TruthTable.fromRows(stack.above[0].length - 1, (row) => switchingLead(stack, row) > 0);
}

/** The area of the element that switches, whose current the clock must supply. */
export function switchingArea({ above, below }: RtdStack, row: number): number {
  return Math.min(...[...above, ...below].map((element) => effectiveArea(element, row)));
}

/** Over all inputs. */
export function meanSwitchingArea(stack: RtdStack): number {
  const rows = range(2 ** (stack.above[0].length - 1));
  return sum(rows.map((row) => switchingArea(stack, row))) / rows.length;
}

/** Areas closer than this are a tie. */
const LEAST_LEAD = 1e-9;
const MOST_IN_SERIES = 3;

/** A device's areas for one gate. They are refused unless they make the gate that the element needs, without a tie. */
export function stackSchema(kind: GateKind): z.ZodType<RtdStack> {
  const { inputs, logic } = GATE_KINDS[kind];
  const wanted = TruthTable.fromWords(3, (word) =>
    logic(variableWord(0, word), variableWord(1, word), variableWord(2, word)),
  );
  const elements = z
    .array(
      z
        .array(z.number().nonnegative())
        .length(inputs + 1)
        .refine(([own]) => own > 0, 'the RTD in the stack needs an area'),
    )
    .min(1)
    .max(MOST_IN_SERIES);
  return z.strictObject({ above: elements, below: elements }).superRefine((stack, context) => {
    const wrong = range(2 ** inputs).find(
      (row) => !(switchingLead(stack, row) * (wanted.get(row) ? 1 : -1) > LEAST_LEAD),
    );
    if (wrong !== undefined) {
      const levels = range(inputs).map((input) => (wrong >> input) & 1);
      context.addIssue({
        code: 'custom',
        message: `these areas do not give ${wanted.get(wrong)} for the inputs ${levels.join(', ')}`,
      });
    }
  });
}
