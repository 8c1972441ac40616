import { listNames } from '../base/errors.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import type { Design } from '../logic/design.js';

/** Something that a proof took for granted, or left out. */
export interface Qualification {
  kind: 'ports-by-position' | 'initial-values-ignored' | 'warm-up' | 'sampled-reset' | 'unnamed-pads';
  /** One sentence, without its full stop. */
  detail: string;
}

/** What any proof about this design or array takes for granted. */
export function qualificationsOf(side: Design | CellNetlist): Qualification[] {
  if ('cells' in side) {
    if (!side.unnamedPads?.length) return [];
    const detail = `the array reads pads that have no name (${side.unnamedPads.join(', ')}), and they are taken as 0`;
    return [{ kind: 'unnamed-pads', detail }];
  }
  if (!side.sampledResets?.length) return [];
  const detail = `the asynchronous reset of ${listNames(side.sampledResets)} is sampled on the clock`;
  return [{ kind: 'sampled-reset', detail }];
}

/** A verdict such as `proved`, with what qualifies it. */
export function qualifiedVerdict(verdict: string, qualifications: readonly Qualification[] = []): string {
  if (qualifications.length === 0) return verdict;
  return `${verdict}, with qualifications: ${qualifications.map(({ detail }) => detail).join('; ')}`;
}
