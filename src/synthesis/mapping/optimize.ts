import { runAbc } from '../../engines/abc.js';
import { parseAigerLogic, writeAiger } from '../../formats/netlists/aiger.js';
import { Aig, type Logic, logicDepth } from '../../logic/aig.js';
import type { Effort } from '../../base/stage.js';

const RESYNTHESISE =
  'balance; rewrite; refactor; balance; rewrite; rewrite -z; balance; refactor -z; rewrite -z; balance';
const COMPRESS =
  'balance -l; resub -K 6 -l; rewrite -l; resub -K 6 -N 2 -l; refactor -l; resub -K 8 -l; balance -l; ' +
  'resub -K 8 -N 2 -l; rewrite -z -l; resub -K 10 -N 2 -l; refactor -z -l; balance -l';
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
const COLLAPSE: Recipe = {
  fresh: true,
  script: `collapse; sop; fx; strash; dc2; ${COMPRESS}; ${RESTRUCTURE}; ${COMPRESS}`,
  mostNodes: 2000,
};
const MOST_COLLAPSED_INPUTS = 14;

/**
 * To keep the depth, ABC updates the levels of all that follows each change. Past this product of nodes and levels that
 * takes many minutes.
 */
const MOST_LEVEL_UPDATES = 1e9;
const LEVEL_BLIND: Recipe = { fresh: true, script: 'balance; rewrite -l; refactor -l; balance', mostNodes: Infinity };

function recipesFor(logic: Logic, effort: Effort): Recipe[] {
  const { andCount, inputCount } = logic.aig;
  if (andCount * logicDepth(logic) > MOST_LEVEL_UPDATES) return [LEVEL_BLIND];
  const recipes = inputCount <= MOST_COLLAPSED_INPUTS ? [...RECIPES, COLLAPSE] : RECIPES;
  return recipes.filter(({ mostNodes }) => andCount <= mostNodes * SIZE_FACTOR[effort]);
}

/** Whether the logic gets more than local rewriting, and so may come out in quite another shape. */
export function isRestructured(logic: Logic, effort: Effort): boolean {
  return recipesFor(logic, effort).length > 1;
}

/** Structures of the same logic that ABC finds, some small and some shallow. The last is the logic as given. */
export async function optimizeLogic(logic: Logic, effort: Effort): Promise<Logic[]> {
  const aig = new Aig(logic.aig.inputCount);
  const original = { aig, roots: aig.copyFrom(logic.aig, aig.inputs(), logic.roots) };
  if (aig.andCount === 0) return [original];
  const recipes = recipesFor(original, effort);
  const structures = (await rememberedResults(writeAiger(original), recipes)).map((bytes) => parseAigerLogic(bytes));
  return [
    ...structures.filter((structure) => recipes[0] !== LEVEL_BLIND || logicDepth(structure) <= logicDepth(original)),
    original,
  ];
}

/** A design is often mapped many times over, for other cells, goals or prices, and ABC's work is the same for all. */
const remembered = new Map<string, Buffer[]>();
const MOST_REMEMBERED = 32;
const LARGEST_REMEMBERED_BYTES = 200_000;

async function rememberedResults(aiger: Uint8Array, recipes: readonly Recipe[]): Promise<Buffer[]> {
  if (aiger.length > LARGEST_REMEMBERED_BYTES) return runRecipes(aiger, recipes);
  const key = JSON.stringify(recipes) + Buffer.from(aiger).toString('latin1');
  const results = remembered.get(key) ?? (await runRecipes(aiger, recipes));
  // A map keeps the order of insertion, so its first key is the one that has gone unused for longest.
  remembered.delete(key);
  remembered.set(key, results);
  if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value as string);
  return results;
}

/** The AIGER file that each recipe leaves. */
async function runRecipes(aiger: Uint8Array, recipes: readonly Recipe[]): Promise<Buffer[]> {
  const commands = recipes.map(({ fresh, script }, index) => [
    ...(fresh ? ['read /given.aig'] : []),
    script,
    `write_aiger /result${index}.aig`,
  ]);
  let result = await runAbc(commands.flat(), { 'given.aig': aiger });
  // ABC aborts on some degenerate logic, and then nothing that it wrote survives. Its plainest script still gets a
  // turn.
  if (!result.succeeded) result = await runAbc(commands[0], { 'given.aig': aiger });
  return recipes.flatMap((_, index) => result.read(`result${index}.aig`) ?? []);
}
