import { InfeasibleError } from '../../base/errors.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import { verifyEquivalence } from '../../verify/equivalence.js';
import type { Qualification } from '../../verify/qualification.js';
import { designData } from '../stages/stage-inputs.js';
import { reuseAsyncStage } from '../stages/stage-store.js';
import { controlOf, type StoreControl } from './stage-options.js';

export interface Proof {
  /** False if the proof reached its limit, and only simulation speaks for the result. */
  isProved: boolean;
  qualifications: Qualification[];
  warnings: string[];
}

export class FailedProof extends InfeasibleError {}

/** Proves an array against its design. One that fails is never handed on. */
export function proveArray(design: Design, array: CellNetlist, options: StoreControl): Promise<Proof> {
  return reuseAsyncStage(
    options.stages,
    'proof',
    () => ({ cells: [], data: [designData(design), array] }),
    () => proveAfresh(design, array, options),
  );
}

async function proveAfresh(design: Design, array: CellNetlist, options: StoreControl): Promise<Proof> {
  const verdict = await verifyEquivalence(design, array, controlOf(options));
  const { result, counterexample, reason } = verdict;
  if (result === 'different' || verdict.imbalance) {
    const detail = counterexample
      ? `output "${counterexample.output}" is wrong in cycle ${counterexample.cycle}`
      : reason;
    throw new FailedProof(
      `the result failed its proof, and is withheld: ${detail}. This is a fault in Limen or in the cell family`,
    );
  }
  const unproved = reason ? [`not proved: ${reason}`] : [];
  return {
    isProved: result === 'equivalent',
    qualifications: verdict.qualifications,
    warnings: [...verdict.warnings, ...unproved],
  };
}
