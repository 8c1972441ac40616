import { InputError } from '../../base/errors.js';
import { firstGate } from '../../logic/netlist.js';
import { Random } from '../../base/random.js';
import { type Effort, withDefaults } from '../../base/stage.js';
import type { ThresholdNetwork } from '../../logic/threshold-network.js';
import { networkToDesign } from '../../logic/convert.js';
import { type Approximation, countErrors, upperErrorRate } from '../../verify/error-rate.js';
import { networkPrice, type PassRules } from '../passes/rules.js';
import { assignPhases } from '../passes/phases.js';
import { assemble, sortByLevel } from './assemble.js';
import { searchSteps } from './search.js';
import { UndoableEditor } from './undoable-editor.js';

export type { Approximation };

export interface ApproximateOptions {
  /** The share of uniform random vectors on which any output or next state may be wrong. */
  errorRate: number;
  /** That the bound holds, where it is not exact. @default 0.99 */
  confidence?: number;
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
}

export interface ApproximateResult {
  network: ThresholdNetwork;
  approximation: Approximation;
}

const approximateDefaults = { confidence: 0.99, seed: 1, effort: 'normal' as Effort };

/** Up to this many inputs and registers, errors are counted on every vector. */
const MOST_EXACT_INPUTS = 20;
/** A low rate gets a larger sample, in which a network at the bound would show about `wantedErrors`. */
const SAMPLE = { vectors: { fast: 2 ** 16, normal: 2 ** 18, high: 2 ** 20 }, mostVectors: 2 ** 22, wantedErrors: 1000 };

export const STATE_WARNING =
  'the error rate is that of the logic between the registers, over random inputs and states: ' +
  'errors can build up in the state';

export function checkErrorBound({ errorRate, confidence = approximateDefaults.confidence }: ApproximateOptions): void {
  if (!(errorRate >= 0 && errorRate <= 1)) throw new InputError(`the error rate is from 0 to 1, not ${errorRate}`);
  if (!(confidence >= 0.5 && confidence < 1)) {
    throw new InputError(`the confidence is at least 0.5 and below 1, not ${confidence}`);
  }
}

/** Trades errors for price (Lai et al.). Ports and registers stay, and neither the price nor the depth rises. */
export function approximate(
  network: ThresholdNetwork,
  rules: PassRules,
  options: ApproximateOptions,
): ApproximateResult {
  checkErrorBound(options);
  const { errorRate: bound, confidence, seed, effort } = withDefaults(approximateDefaults, options);
  let best: ApproximateResult = {
    network,
    approximation: { bound, measuredRate: 0, upperRate: 0, confidence: 1, vectors: 0, exact: true },
  };
  const exact = firstGate(network) <= MOST_EXACT_INPUTS;
  const vectors = Math.min(
    SAMPLE.mostVectors,
    Math.max(SAMPLE.vectors[effort], Math.ceil(SAMPLE.wantedErrors / bound)),
  );
  if (bound === 0 || (!exact && upperErrorRate({ errors: 0, vectors }, confidence) > bound)) return best;

  const { stepCount, networkAfter } = searchNetworks(network, rules, { errorRate: bound, seed, effort });

  // All the steps are tried first, and then a bisection. Each try has its own vectors and an equal part of the risk, so
  // that all their bounds hold together.
  const reference = networkToDesign(network);
  const mostTries = 1 + Math.ceil(Math.log2(stepCount));
  let passed = 0;
  let failed = stepCount + 1;
  for (let attempt = 1; attempt <= mostTries && failed - passed > 1; attempt++) {
    rules.signal?.throwIfAborted();
    const count = attempt === 1 ? stepCount : (passed + failed) >> 1;
    const candidate = networkAfter(count);
    const sample = exact ? undefined : { vectors, random: new Random(seed, attempt) };
    const measured = countErrors(reference, networkToDesign(candidate), sample);
    const measuredRate = measured.errors / measured.vectors;
    const upperRate = exact ? measuredRate : upperErrorRate(measured, 1 - (1 - confidence) / mostTries);
    if (upperRate > bound) {
      failed = count;
      continue;
    }
    passed = count;
    if (networkPrice(candidate, rules) < networkPrice(best.network, rules)) {
      const approximation = {
        bound,
        measuredRate,
        upperRate,
        confidence: exact ? 1 : confidence,
        vectors: measured.vectors,
        exact,
      };
      best = { network: candidate, approximation };
    }
  }
  return best;
}

/** Searches for steps that each lower the price, and gives the network after any number of them. */
function searchNetworks(
  network: ThresholdNetwork,
  rules: PassRules,
  options: Required<Omit<ApproximateOptions, 'confidence'>>,
): { stepCount: number; networkAfter: (count: number) => ThresholdNetwork } {
  const sorted = sortByLevel(network);
  const editor = new UndoableEditor(sorted, rules);
  const start = [...editor.gates];
  const steps = searchSteps(editor, options, rules);
  const networkAfter = (count: number): ThresholdNetwork => {
    const slots = [...start];
    for (const [signal, gate] of steps.slice(0, count).flat()) slots[signal] = gate;
    const plain = assemble(sorted, slots);
    const phased = assignPhases(plain);
    return networkPrice(phased, rules) < networkPrice(plain, rules) ? phased : plain;
  };
  return { stepCount: steps.length, networkAfter };
}
