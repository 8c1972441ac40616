import { type ThresholdGate, weightCost, weightsToTable } from '../../logic/threshold-network.js';
import { makeLiteral } from '../literals.js';
import { decompose, runPart } from './decision-list.js';
import { type Change, PassEditor } from './pass-editor.js';
import { weightReducer, WIDEST_TABLE } from './least-weights.js';
import { type Form, formToGate, inPhase } from './positive-form.js';
import type { Pass, PassRules } from './rules.js';

/** The search for small weights is longer for a gate itself than for each of the many parts that are only tried. */
const LOWERING_STEPS = { gate: 2e6, part: 20_000 };
/** Of a gate's suffixes, and of its runs. */
const MOST_PARTS = 24;

/** The caller's own choice, which knows that a signed threshold can be cheaper than the least positive one. */
function exactGate(form: Form, rules: PassRules): ThresholdGate[] {
  if (form.terms.length === 0 || form.terms.length > Math.min(WIDEST_TABLE, rules.fanin)) return [];
  const gate = formToGate(form);
  const table = weightsToTable(gate);
  const support = table.support();
  const found = rules.gateOf(table.select(support));
  return found && !found.products ? [{ ...found, fanins: support.map((variable) => gate.fanins[variable]) }] : [];
}

/**
 * Gives every gate small weights, and splits it in two for as long as that pays. The OR and AND splits of Lin et al.
 * (2014, 2017) cut its decision list after the first run; here any suffix or run may become a gate, in either phase.
 */
export const rewire: Pass = (source, rules) => {
  const network = new PassEditor(source, rules);
  const reduceGate = weightReducer(rules, LOWERING_STEPS.gate);
  const reducePart = weightReducer(rules, LOWERING_STEPS.part);
  const queue = network.order();
  for (const signal of queue) {
    const given = network.formOf(signal);
    const old = network.gates[signal];
    if (!given || !old) continue;
    const form = reduceGate(given);
    // At an equal price, smaller weights leave more room for later merges.
    for (const gate of [formToGate(form), ...exactGate(form, rules)]) {
      const isLighter = weightCost(gate) < weightCost(network.gates[signal] ?? old);
      network.attempt([[signal, gate]], isLighter ? 0 : undefined);
    }
    if (form.terms.length < 3) continue;
    const { runs, suffixes } = decompose(form);
    const parts = [
      ...suffixes.slice(1, MOST_PARTS),
      ...runs.slice(0, MOST_PARTS).map((run) => runPart(form, run)),
    ].filter((part) => part.form.terms.length < form.terms.length);
    const added = network.nextSignal;
    const splits = parts.flatMap((part) =>
      [0, 1].map((inverted): Change => [
        [added, formToGate(inPhase(reducePart(part.form), inverted))],
        [signal, formToGate(reducePart(part.around(makeLiteral(added, inverted))))],
      ]),
    );
    if (network.attemptBest(splits)) queue.push(signal, added);
  }
  return network.toNetwork();
};
