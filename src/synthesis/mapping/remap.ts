import { Aig, type Literal } from '../../logic/aig.js';
import { range } from '../../base/arrays.js';
import { tableToAig } from '../../logic/cover.js';
import { firstGate, type Gate, rootSignals } from '../../logic/netlist.js';
import type { Random } from '../../base/random.js';
import type { StageControl } from '../../base/stage.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { leastLevels, levelOf, readyLevel, selectByAreaFlow, type Selection } from './area-flow.js';
import type { Candidates } from './candidates.js';
import { type ChoiceGraph, type GivenCut, orderChoices } from './choices.js';
import { coverNetlist } from './cover-netlist.js';
import { CoverSearch } from './cover-search.js';
import type { Prices } from './cover-state.js';
import { enumerateCandidates } from './cuts.js';
import type { GateLibrary } from '../library.js';
import type { LevelledNetlist } from '../resubstitution/levelled-editor.js';

export interface RemapOptions extends StageControl {
  cuts: number;
  moves: number;
  /** How many ways to split each gate into ANDs. */
  splits: number;
}

/** Reordering a wider table costs more than it brings. */
const WIDEST_SHUFFLED = 9;

const templateOf = cachedByTable((table) => {
  const aig = new Aig(table.variables);
  return { aig, root: tableToAig(aig, table, aig.inputs()) };
});

/**
 * Splits every gate into ANDs, in orders that all gates share, so that gates with inputs in common get nodes in common.
 * Each gate stays on offer as it is.
 */
function splitGates({ netlist, levels }: LevelledNetlist, splits: number, random: Random): ChoiceGraph {
  const first = firstGate(netlist);
  const aig = new Aig(first);
  const literals = aig.inputs();
  const given = new Map<number, GivenCut>();
  const alternatives = new Map<number, Literal[]>();
  // The first order is by level, so that a late signal is split off first.
  const ranks = range(splits).map((split) =>
    Float64Array.from(levels, (level) => (split === 0 ? level : 0) + 2 * random.fraction()),
  );
  const build = ({ fanins, table }: Gate, rank: Float64Array): Literal => {
    const order =
      fanins.length > WIDEST_SHUFFLED
        ? range(fanins.length)
        : range(fanins.length).sort((one, other) => rank[fanins[one]] - rank[fanins[other]]);
    const template = templateOf(fanins.length > WIDEST_SHUFFLED ? table : table.select(order));
    return aig.copyFrom(
      template.aig,
      order.map((variable) => literals[fanins[variable]]),
      [template.root],
    )[0];
  };
  netlist.gates.forEach((gate, index) => {
    const literal = literals[literals.push(build(gate, ranks[0])) - 1];
    const inputs = gate.fanins.map((fanin) => literals[fanin]);
    if (
      !aig.isAnd(literal >> 1) ||
      given.has(literal >> 1) ||
      inputs.some((input) => input < 2 || input >> 1 >= literal >> 1)
    ) {
      return;
    }
    const leaves = [...new Set(inputs.map((input) => input >> 1))].sort((one, other) => one - other);
    const places = inputs.map((input) => leaves.indexOf(input >> 1));
    const table = gate.table
      .flip(inputs.reduce((mask, input, variable) => mask | ((input & 1) << variable), 0))
      .remap(leaves.length, places);
    given.set(literal >> 1, {
      leaves,
      table: literal & 1 ? table.not() : table,
      inverted: inputs.reduce((mask, input, variable) => mask | ((input & 1) << places[variable]), 0),
      level: levels[first + index],
    });
    const others = ranks.slice(1).flatMap((rank) => {
      const newest = aig.nodeCount;
      const other = build(gate, rank);
      return other >> 1 >= newest ? [other ^ (literal & 1)] : [];
    });
    if (others.length > 0) alternatives.set(literal >> 1, others);
  });
  return { ...orderChoices({ aig, roots: rootSignals(netlist).map((root) => literals[root]) }, alternatives), given };
}

/**
 * The given gates at their given levels, as far as they have survived; nothing if what stands in for the others is too
 * deep.
 */
function givenSelection(candidates: Candidates, fallback: Selection): Selection | undefined {
  const { graph } = candidates;
  const choices = fallback.choices.map((choice, node) => candidates.given.get(node) ?? choice);
  const earliest = new Int32Array(choices.length);
  for (const node of graph.order) earliest[node] = levelOf(candidates, earliest, choices[node]);
  if (graph.roots.some((root) => readyLevel(candidates, earliest, 2 * (root & ~1) + (root & 1)) > fallback.depth)) {
    return undefined;
  }
  const levels = earliest.slice();
  for (const node of graph.order) {
    levels[node] = Math.max(levelOf(candidates, levels, choices[node]), graph.given?.get(node)?.level ?? 0);
  }
  return { choices, depth: fallback.depth, levels };
}

/**
 * Maps a mapped netlist again, starting from itself. New cuts run across its gates and through them, so gates merge,
 * split and share parts.
 */
export function remap(
  start: LevelledNetlist,
  library: GateLibrary,
  prices: Prices,
  random: Random,
  options: RemapOptions,
): LevelledNetlist | undefined {
  const candidates = enumerateCandidates(splitGates(start, options.splits, random), library, {
    ...options,
    fitting: options.cuts,
    spare: options.cuts >> 1,
  });
  const least = leastLevels(candidates);
  if (least.depth > start.depth) return undefined;
  const fallback = selectByAreaFlow(candidates, start.depth);
  const selection = givenSelection(candidates, fallback);
  const search = new CoverSearch(candidates, least.levels, selection ?? fallback, prices, random.word() >>> 1);
  if (!selection || prices.buffer === 0) search.recoverArea();
  search.improve(options.moves, options);
  return coverNetlist(
    start.netlist,
    candidates,
    { choices: search.state.choices, levels: search.state.levels, depth: start.depth },
    prices,
  );
}
