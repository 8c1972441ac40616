import { runAbc } from '../engines/abc.js';
import { parseAigerLogic, writeAiger } from '../formats/aiger.js';
import { Aig, type Logic } from '../logic/aig.js';
import type { Effort } from '../logic/stage.js';

const RESYNTHESISE = 'balance; rewrite; refactor; balance; rewrite; rewrite -z; balance; refactor -z; rewrite -z; balance';
const COMPRESS = 'balance -l; resub -K 6 -l; rewrite -l; resub -K 6 -N 2 -l; refactor -l; resub -K 8 -l; balance -l; resub -K 8 -N 2 -l; rewrite -z -l; resub -K 10 -N 2 -l; refactor -z -l; balance -l';
const FLATTEN = 'dch; if -g -K 6; strash';
const RESTRUCTURE = 'dch; if -a -K 6; mfs2; strash; dc2';

interface Recipe {
  /** Whether it starts from the design as read, or from the recipe before. */
  fresh: boolean;
  script: string;
  /** The most AND nodes for which it is worth its time at normal effort. */
  mostNodes: number;
}

const RECIPES: Recipe[] = [
  { fresh: true, script: RESYNTHESISE, mostNodes: Infinity },
  { fresh: false, script: `ifraig; dc2; ${COMPRESS}`, mostNodes: 60_000 },
  { fresh: false, script: `${RESTRUCTURE}; ${RESTRUCTURE}; ${COMPRESS}`, mostNodes: 8000 },
  { fresh: false, script: `${FLATTEN}; ${RESYNTHESISE}`, mostNodes: 30_000 },
  { fresh: false, script: `${FLATTEN}; ${FLATTEN}; dc2; ${RESYNTHESISE}`, mostNodes: 3000 },
];

const SIZE_FACTOR: Record<Effort, number> = { fast: 0.03, normal: 1, high: 5 };

/** Collapsing to two levels forgets a poor structure altogether, but only few inputs keep that small. */
const COLLAPSE: Recipe = { fresh: true, script: `collapse; sop; fx; strash; dc2; ${COMPRESS}; ${RESTRUCTURE}; ${COMPRESS}`, mostNodes: 2000 };
const MOST_COLLAPSED_INPUTS = 14;

/** Structures of the same logic that ABC finds, some small and some shallow. The last is the logic as given. */
export async function optimizeLogic(logic: Logic, effort: Effort): Promise<Logic[]> {
  const aig = new Aig(logic.aig.inputCount);
  const original = { aig, roots: aig.copyFrom(logic.aig, aig.inputs(), logic.roots) };
  if (aig.andCount === 0) return [original];
  const recipes = [...RECIPES, ...(aig.inputCount <= MOST_COLLAPSED_INPUTS ? [COLLAPSE] : [])].filter(({ mostNodes }) => aig.andCount <= mostNodes * SIZE_FACTOR[effort]);
  const commands = recipes.flatMap(({ fresh, script }, index) => [...(fresh ? ['read /given.aig'] : []), script, `write_aiger /result${index}.aig`]);
  let result = await runAbc(commands, { 'given.aig': writeAiger(original) });
  // ABC aborts on some degenerate logic, and then nothing that it wrote survives. Its plainest script still gets a turn.
  if (!result.succeeded) result = await runAbc(commands.slice(0, 3), { 'given.aig': writeAiger(original) });
  const structures = recipes.flatMap((_, index) => {
    const bytes = result.read(`result${index}.aig`);
    return bytes ? [parseAigerLogic(bytes)] : [];
  });
  return [...structures, original];
}
