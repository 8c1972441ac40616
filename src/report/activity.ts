import type { ActivityFields } from '../flow/energy.js';
import { listNames } from '../base/errors.js';
import { formatNumber } from './units.js';

/** Such as `400 vectors of speech.vcd, ...`. Nothing for the results of earlier versions. */
export function describeActivity({ activity, activitySource: source }: Partial<ActivityFields>): string | undefined {
  if (source === undefined || activity === undefined) return undefined;
  const rate = `at activity ${formatNumber(activity)}`;
  if (source.kind === 'random') {
    return `random inputs ${rate}${source.resets ? `, with ${listNames(source.resets)} released` : ''}`;
  }
  const sampling = source.clock === undefined ? '' : `, on ${source.clock}`;
  const place =
    source.kind === 'vcd' ? ` (${source.scope ? `scope ${source.scope}` : 'outside any scope'}${sampling})` : '';
  const vectors = source.file === undefined ? 'given vectors' : `vectors of ${source.file}`;
  return `${source.vectors} ${vectors}${place} ${rate}`;
}
