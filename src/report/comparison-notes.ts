import { groupBy } from '../base/arrays.js';
import type { Comparison } from '../experiments/comparison.js';
import { describeOptions } from '../flow/run/settings.js';
import { describeActivity } from './activity.js';
import { labeller, METRIC_FORMS } from './tables.js';

/** What a reader must know beside the means: how they were made, what they are divided by, and what they leave out. */
export function comparisonNotes(comparison: Comparison): string[] {
  return [
    ...settingNotes(comparison),
    ...activityNotes(comparison),
    ...baselineNotes(comparison),
    ...leftOutNotes(comparison),
  ];
}

function describeSeeds(seeds: readonly number[]): string {
  return `${seeds.length > 1 ? 'seeds' : 'seed'} ${seeds.join(', ')}`;
}

function seedsOf({ rows }: Comparison): number[] {
  return [...new Set(rows.map(({ seed }) => seed))];
}

function settingNotes(comparison: Comparison): string[] {
  const groups = groupBy(comparison.rows, describeOptions);
  return [...groups].map(([options, rows]) => {
    const designs = [...new Set(rows.map(({ design }) => design))];
    const subject = groups.size > 1 ? `${designs.join(', ')}: made` : 'Made';
    return `${subject} with ${describeSeeds(seedsOf(comparison))}; ${options || 'the options were not recorded'}.`;
  });
}

export function activityNotes({ rows }: Comparison): string[] {
  const measured = rows.filter((row) => row.status === 'done').filter(describeActivity);
  const groups = groupBy(measured, describeActivity);
  const notes = [...groups].map(([activity, members]) => {
    const designs = [...new Set(members.map(({ design }) => design))];
    return `${groups.size > 1 ? `${designs.join(', ')}: energy` : 'Energy'} is for ${activity}.`;
  });
  const hasGlitches = measured.some(({ glitchShare }) => glitchShare);
  return [...notes, ...(hasGlitches ? ['"Glitches" is the share of the energy that they take.'] : [])];
}

function baselineNotes(comparison: Comparison): string[] {
  const { rows, baseline, failedBaseline } = comparison;
  const label = labeller(comparison);
  const notes: string[] = [];
  if (failedBaseline !== undefined) {
    notes.push(`The baseline was to be ${label(failedBaseline)}, which built nothing; it is ${label(baseline)}.`);
  }
  if (rows.find(({ configuration }) => configuration === baseline)?.isLookupTable === false) {
    const reason = rows.some(({ isLookupTable }) => isLookupTable) ? '' : '; none is among those compared';
    notes.push(`The baseline, ${label(baseline)}, is not a LUT array${reason}.`);
  }
  return notes;
}

function leftOutNotes(comparison: Comparison): string[] {
  const { leftOut, summary } = comparison;
  if (!leftOut) return [];
  const label = labeller(comparison);
  const list = (configurations: string[]): string => configurations.map(label).join(', ');
  const seedCount = seedsOf(comparison).length;
  const notes = leftOut.designs.map(({ design, seeds, configurations }) => {
    const subject = seeds.length < seedCount ? `${design} with ${describeSeeds(seeds)}` : design;
    return `Left out of every mean: ${subject}, which gave no result on ${list(configurations)}.`;
  });
  if (leftOut.configurations.length > 0) {
    notes.push(`Left out of the means and rankings, having built nothing: ${list(leftOut.configurations)}.`);
  }
  if (summary.every(({ runs }) => runs === 0)) notes.push('No design was built by all, so there are no means.');
  for (const { metric, configurations, designs } of leftOut.means) {
    const cause = `it or the baseline's is zero or missing for ${designs.join(', ')}`;
    notes.push(`${METRIC_FORMS[metric].title} has no mean on ${list(configurations)}: ${cause}.`);
  }
  return notes;
}
