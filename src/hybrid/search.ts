import { loadGlpk, loadHighs } from '../engines/integer-program.js';
import type { PlaceOptions } from '../physical/place/placer.js';
import { unmap } from './standard-cells/unmapped-design.js';
import { type CellPlacement, placeCells } from './standard-cells/cell-placement.js';
import { Decomposer } from './decompose/decompose.js';
import type { Implementation, Implementer } from './standard-cells/implementer.js';
import { chooseLocalClocks, type ClockGoal } from './clocks/local-clocks.js';
import { cheaper, Remapping } from './standard-cells/remapping.js';
import { chooseReplacements, findReplacements, withReplacements } from './decompose/selection.js';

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
const MOST_PROGRAMS = 400;
const REACH_IN_PITCHES = 25;

interface Clocked {
  best: Implementation;
  tries: number;
  optimal: boolean;
  placement: CellPlacement;
}

/** Mapping again gains something by itself, so whatever a result is compared with gets as many mappings as it did. */
export async function search(
  implementer: Implementer,
  first: Implementation,
  mappings: number,
  options: SearchOptions,
): Promise<{ baseline: Implementation; globallyClocked: Implementation; clocked?: Clocked }> {
  const baseline = await new Remapping(implementer, first, false).run(mappings);
  let hybrid = await new Remapping(
    implementer,
    cheaper(baseline.best, implementer.fit(baseline.best.netlist, true)),
    true,
  ).run(mappings);
  let tries = mappings;
  if (!options.kvffOnly) {
    const start = hybrid.best;
    const replacements = findReplacements(
      implementer.pricing(start),
      implementer.time(start.netlist, 'hold'),
      new Decomposer(await loadGlpk(), MOST_PROGRAMS),
    );
    const selections = new Map(
      URGENCIES.map((urgency) => chooseReplacements(replacements, urgency)).map((selection) => [
        selection.length,
        selection,
      ]),
    );
    for (const selection of [...selections.values()].filter(({ length }) => length > 0).slice(0, mappings)) {
      const changed = await new Remapping(implementer, start, true, withReplacements(start.netlist, selection)).run(
        CHANGED_TRIES,
      );
      if (changed.best.cost < hybrid.best.cost) [hybrid, tries] = [changed, mappings + changed.tries];
    }
  }
  await baseline.run(tries);
  const clocked =
    options.localClocks && (await addLocalClocks(cheaper(baseline.best, hybrid.best), implementer, options));
  if (clocked) await hybrid.run(clocked.tries);
  if (clocked) await baseline.run(clocked.tries);
  return { baseline: baseline.best, globallyClocked: cheaper(baseline.best, hybrid.best), clocked };
}

async function addLocalClocks(
  start: Implementation,
  implementer: Implementer,
  options: SearchOptions,
): Promise<Clocked> {
  const placement = placeCells(start.netlist, implementer.technology, options);
  const pricing = implementer.pricing(start);
  const solver = await loadHighs();
  const rules = {
    goal: options.localClocks as ClockGoal,
    fanout: options.clockFanout,
    reachUm: options.clockReachUm ?? REACH_IN_PITCHES * placement.pitchUm,
  };
  const clocked = { best: start, tries: 0, optimal: true, placement };
  for (const borrow of rules.goal === 'slack' ? [true, false] : [false]) {
    const chosen = chooseLocalClocks(pricing, placement, solver, { ...rules, borrow });
    if (!chosen) break;
    clocked.optimal = chosen.optimal;
    // Only borrowed time needs new logic; otherwise the netlist is sure to meet the period as it stands.
    const remapping = new Remapping(
      implementer,
      borrow ? start : cheaper(start, implementer.fit(chosen.design, true)),
      true,
      unmap(chosen.design),
    );
    if (rules.goal === 'slack') await remapping.run(1);
    if (borrow && remapping.best === start) await remapping.run(1);
    if (remapping.best !== start) return { ...clocked, best: remapping.best, tries: remapping.tries };
  }
  return clocked;
}
