import { runAbc } from '../engines/abc.js';
import { parseAigerLogic, writeAiger } from '../formats/netlists/aiger.js';
import { Aig, FALSE, type Literal, TRUE } from '../logic/aig.js';
import { range } from '../base/arrays.js';
import { type Design, logicOf } from '../logic/design.js';

export type ModelCheck = { status: 'equal' } | { status: 'undecided' } | { status: 'different'; cycle: number };

/**
 * Compares two designs whose registers do not correspond, by ABC's signal correspondence and property-directed
 * reachability.
 */
export async function modelCheck(
  designs: readonly [Design, Design],
  warmup: number,
  seconds: number,
): Promise<ModelCheck> {
  const inputCount = designs[0].inputs.length;
  const outputCount = designs[0].outputs.length;
  const resets = [
    ...designs.flatMap(({ registers }) => registers.map(({ initial }) => initial ?? 0)),
    ...range(warmup).map(() => 0),
  ];
  const aig = new Aig(inputCount + resets.length);
  const inputs = aig.inputs().slice(0, inputCount);
  const unclaimed = aig.inputs().slice(inputCount);
  const copy = (design: Design): Literal[] => {
    const state = unclaimed.splice(0, design.registers.length);
    return aig.copyFrom(design.aig, [...inputs, ...state], logicOf(design).roots);
  };
  const first = copy(designs[0]);
  const second = copy(designs[1]);
  // The registers left over shift in a 1 that arms the comparison after the warm-up.
  const arming = [TRUE, ...unclaimed];
  const mismatch = aig.and(
    arming[warmup],
    aig.orAll(range(outputCount).map((output) => aig.xor(first[output], second[output]))),
  );
  const roots = [mismatch, ...first.slice(outputCount), ...second.slice(outputCount), ...arming.slice(0, warmup)];

  const { log, read } = await runAbc(
    ['read /miter.aig', 'scorr', 'dc2', 'write_aiger /reduced.aig', `pdr -T ${Math.ceil(seconds)}`],
    { 'miter.aig': writeAiger({ aig, roots }, resets) },
  );
  const failure = /was asserted in frame (\d+)/.exec(log);
  if (failure) return { status: 'different', cycle: Number(failure[1]) };
  const reduced = read('reduced.aig');
  const left = reduced && parseAigerLogic(reduced).roots;
  if (log.includes('Property proved') || left?.[0] === FALSE) return { status: 'equal' };
  // With no register left, reachability has nothing to do: any difference shows at once.
  return left?.length === 1 ? { status: 'different', cycle: warmup } : { status: 'undecided' };
}
