import { loadGlpk, loadHighs } from '../engines/integer-program.js';
import type { PlaceOptions } from '../physical/place/placer.js';
import { chooseLocalClocks, type ClockGoal } from './clocks/local-clocks.js';
import { Decomposer } from './decompose/decompose.js';
import { chooseReplacements, findReplacements, type Replacement, withReplacements } from './decompose/selection.js';
import { type CellPlacement, placeCells } from './standard-cells/cell-placement.js';
import type { Implementation, Implementer } from './standard-cells/implementer.js';
import { cheaper, Remapping } from './standard-cells/remapping.js';
import { unmap } from './standard-cells/unmapped-design.js';

export interface SearchOptions extends PlaceOptions {
  kvffOnly: boolean;
  localClocks?: ClockGoal;
  clockFanout: number;
  clockReachUm?: number;
}

/** Prices hold for small changes and one register at a time, so bolder selections are tried too. */
const URGENCIES = [2, 1, 5];
/** The first mapping of a changed design often misjudges its deadlines. */
const CHANGED_TRIES = 2;
/** The integer programs that decomposition may solve for one design. */
const MOST_PROGRAMS = 400;
/** The longest local clock wire, unless one is given. */
const REACH_IN_PITCHES = 25;

/** The best netlist with local clocks, which is the one it started from if none pays. */
interface LocallyClocked {
  goal: ClockGoal;
  best: Implementation;
  /** The mappings that it took. */
  tries: number;
  optimal: boolean;
  /** The one in which the clocks were chosen. */
  placement: CellPlacement;
}

export interface SearchResult {
  baseline: Implementation;
  globallyClocked: Implementation;
  locallyClocked?: LocallyClocked;
  /** The cheapest of them all. */
  hybrid: Implementation;
}

/** Mapping again gains something by itself, so whatever a result is compared with gets as many mappings as it did. */
export async function search(
  implementer: Implementer,
  first: Implementation,
  mappings: number,
  options: SearchOptions,
): Promise<SearchResult> {
  const baseline = await new Remapping(implementer, first, false).run(mappings);
  const withKvffs = cheaper(baseline.best, implementer.fit(baseline.best.netlist, true));
  let hybrid = await new Remapping(implementer, withKvffs, true).run(mappings);
  const withPnands = options.kvffOnly ? undefined : await addPnands(hybrid.best, implementer, mappings);
  if (withPnands) hybrid = withPnands;
  await baseline.run(mappings + (withPnands?.tries ?? 0));

  let locallyClocked: LocallyClocked | undefined;
  if (options.localClocks) {
    const start = cheaper(baseline.best, hybrid.best);
    locallyClocked = await addLocalClocks(start, implementer, options.localClocks, options);
    await hybrid.run(locallyClocked.tries);
    await baseline.run(locallyClocked.tries);
  }
  const globallyClocked = cheaper(baseline.best, hybrid.best);
  return {
    baseline: baseline.best,
    globallyClocked,
    locallyClocked,
    hybrid: cheaper(globallyClocked, locallyClocked?.best ?? globallyClocked),
  };
}

/** Maps a few selections of PNANDs, and gives the cheapest. Nothing if none beats `start`. */
async function addPnands(
  start: Implementation,
  implementer: Implementer,
  mostSelections: number,
): Promise<Remapping | undefined> {
  const decomposer = new Decomposer(await loadGlpk(), MOST_PROGRAMS);
  const hold = implementer.time(start.netlist, 'hold');
  const replacements = findReplacements(implementer.pricing(start), hold, decomposer);
  // Selections of one size replace the same registers, so only one of them is tried.
  const bySize = new Map<number, Replacement[]>();
  for (const urgency of URGENCIES) {
    const selection = chooseReplacements(replacements, urgency);
    if (selection.length > 0) bySize.set(selection.length, selection);
  }
  let winner: Remapping | undefined;
  for (const selection of [...bySize.values()].slice(0, mostSelections)) {
    const changed = new Remapping(implementer, start, true, withReplacements(start.netlist, selection));
    await changed.run(CHANGED_TRIES);
    if (changed.best.cost < (winner?.best ?? start).cost) winner = changed;
  }
  return winner;
}

async function addLocalClocks(
  start: Implementation,
  implementer: Implementer,
  goal: ClockGoal,
  options: SearchOptions,
): Promise<LocallyClocked> {
  const placement = placeCells(start.netlist, implementer.technology, options);
  const pricing = implementer.pricing(start);
  const solver = await loadHighs();
  const rules = {
    goal,
    fanout: options.clockFanout,
    reachUm: options.clockReachUm ?? REACH_IN_PITCHES * placement.pitchUm,
  };
  const clocked = { goal, best: start, tries: 0, optimal: true, placement };
  for (const borrow of goal === 'slack' ? [true, false] : [false]) {
    const chosen = chooseLocalClocks(pricing, placement, solver, { ...rules, borrow });
    if (!chosen) break;
    clocked.optimal = chosen.optimal;
    // Only borrowed time needs new logic; otherwise the netlist is sure to meet the period as it stands.
    const toBeat = borrow ? start : cheaper(start, implementer.fit(chosen.design, true));
    const remapping = new Remapping(implementer, toBeat, true, unmap(chosen.design));
    if (goal === 'slack') await remapping.run(1);
    if (borrow && remapping.best === start) await remapping.run(1);
    if (remapping.best !== start) return { ...clocked, best: remapping.best, tries: remapping.tries };
  }
  return clocked;
}
