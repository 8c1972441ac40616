import { InputError } from '../../base/errors.js';
import { checkMeasurable, loadWorkload } from '../../flow/workload.js';
import type { Workload } from '../../formats/workload/workload.js';
import type { Failure } from '../comparison.js';
import type { DesignEntry } from '../design-variants.js';
import { designFrom, type DesignSnapshot } from './design-snapshot.js';
import { digestOf } from './job-key.js';

/** A design with the vectors that its jobs are priced under, and the warnings of both readers. */
export interface LoadedDesign {
  snapshot: DesignSnapshot;
  workload?: Workload;
  warnings: string[];
}

/** Vectors are read afresh each time, and what they hold goes into the jobs' keys. */
export async function withWorkload(read: LoadedDesign, { inputs }: DesignEntry): Promise<LoadedDesign | Failure> {
  const { snapshot, warnings } = read;
  try {
    const workload = inputs && (await loadWorkload(designFrom(snapshot), inputs));
    if (!workload) return { snapshot, warnings };
    checkMeasurable(workload);
    // The warnings name a path, which the job's key does not cover.
    return { snapshot, workload: { ...workload, warnings: [] }, warnings: [...warnings, ...workload.warnings] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { status: 'bad-input', reason: error.message };
  }
}

export function designDigest(read: LoadedDesign | Failure): string {
  if ('status' in read) return digestOf([JSON.stringify(read)]);
  const { snapshot, workload } = read;
  const vectors = workload ? [JSON.stringify(workload.source), new Uint8Array(workload.vectors.words.buffer)] : [];
  return digestOf([JSON.stringify(snapshot), ...vectors]);
}
