import { type Bit, range } from '../base/arrays.js';
import { runAbc } from '../engines/abc.js';
import { parseAigerLogic, writeAiger } from '../formats/netlists/aiger.js';
import { Aig, FALSE, invert, type Logic, TRUE } from '../logic/aig.js';
import { type Design, logicOf } from '../logic/design.js';
import type { Warmup } from './warmup.js';

export type ModelCheck =
  { status: 'equal' } | { status: 'undecided'; reason: string } | { status: 'different'; cycle: number };

/**
 * Compares two designs whose registers do not correspond, by ABC's signal correspondence and property-directed
 * reachability.
 */
export async function modelCheck(
  designs: readonly [Design, Design],
  warmup: Warmup,
  seconds: number,
): Promise<ModelCheck> {
  const { logic, resets } = sequentialMiter(designs, warmup);
  const { log, read } = await runAbc(
    ['read /miter.aig', 'scorr', 'dc2', 'write_aiger /reduced.aig', `pdr -T ${Math.ceil(seconds)}`],
    { 'miter.aig': writeAiger(logic, resets) },
  );
  const failure = /was asserted in frame (\d+)/.exec(log);
  if (failure) return { status: 'different', cycle: Number(failure[1]) };
  const reduced = read('reduced.aig');
  const left = reduced && parseAigerLogic(reduced).roots;
  if (log.includes('Property proved') || left?.[0] === FALSE) return { status: 'equal' };
  // With no register left, reachability has nothing to do: any difference shows at once.
  if (left?.length === 1) return { status: 'different', cycle: warmup.results };
  return { status: 'undecided', reason: whyUndecided(log, seconds) };
}

/** Only ABC's own word that it ran out of time counts as that. */
export function whyUndecided(log: string, seconds: number): string {
  if (/Reached timeout/.test(log)) return `model checking did not finish in ${seconds} s`;
  const complaint = /(?:ERROR|Error): .*/.exec(log)?.[0] ?? 'it gave no cause';
  return `the model checker stopped early, without an answer (${complaint})`;
}

/** One output that is 1 in a cycle in which the designs differ, then the next value of every register. */
function sequentialMiter(
  designs: readonly [Design, Design],
  { results, unknowns }: Warmup,
): { logic: Logic; resets: Bit[] } {
  const inputCount = designs[0].inputs.length;
  const outputCount = designs[0].outputs.length;
  const parts = [...designs, ...unknowns];
  const initials = parts.flatMap(({ registers }) => registers.map(({ initial }) => initial ?? 0));
  const resets = [...initials, ...range(results).map((): Bit => 0)];
  const aig = new Aig(inputCount + resets.length);
  const inputs = aig.inputs().slice(0, inputCount);
  const unclaimed = aig.inputs().slice(inputCount);
  const copies = parts.map((design) => {
    const state = unclaimed.splice(0, design.registers.length);
    return aig.copyFrom(design.aig, [...inputs, ...state], logicOf(design).roots);
  });
  // The registers left over shift in a 1 that ends the warm-up.
  const counter = [TRUE, ...unclaimed];
  const [first, second, ...unknownCopies] = copies;
  const mismatches = range(outputCount).map((output) => {
    const excused = aig.and(invert(counter[results]), aig.orAll(unknownCopies.map((copy) => copy[output])));
    return aig.and(invert(excused), aig.xor(first[output], second[output]));
  });
  const nexts = [...copies.flatMap((copy) => copy.slice(outputCount)), ...counter.slice(0, results)];
  return { logic: { aig, roots: [aig.orAll(mismatches), ...nexts] }, resets };
}
