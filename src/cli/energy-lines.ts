import type { ActivityFields } from '../flow/energy.js';
import { describeActivity } from '../report/activity.js';
import { formatEnergy, formatShare } from '../report/units.js';

/** Smaller parts of a figure would be shown as 0%. */
const LEAST_SHOWN_SHARE = 0.005;

export function describeParts(parts: Record<string, number>, total: number): string {
  return Object.entries(parts)
    .filter(([, value]) => value >= LEAST_SHOWN_SHARE * total)
    .map(([part, value]) => `${part} ${formatShare(value / total)}`)
    .join(', ');
}

/** The lines of a summary, each with its title, that give an energy and what it was measured under. */
export function energyLines(
  energyFj: number,
  parts: Record<string, number>,
  fields: Partial<ActivityFields>,
): [title: string, text: string][] {
  const glitches = fields.glitchShare ? `; glitches take ${formatShare(fields.glitchShare)} of the energy` : '';
  return [
    ['energy', `${formatEnergy(energyFj)} per result: ${describeParts(parts, energyFj)}`],
    ['activity', `${describeActivity(fields)}${glitches}`],
  ];
}
