import { groupBy } from '../base/arrays.js';
import type { JobLabel, LeftOut, Row, Summary } from './comparison.js';
import type { Metric } from './metrics.js';

/** A case is one design under one seed. Rows are compared only within a case. */
export function caseOf({ seed, design }: JobLabel): string {
  return `${seed} ${design}`;
}

function distinct<Value>(values: readonly Value[]): Value[] {
  return [...new Set(values)];
}

/** The rows of the cases that every configuration built, but for those configurations that built nothing. */
export function commonCases(rows: readonly Row[]): { shared: Set<Row> } & Omit<LeftOut, 'means'> {
  const all = distinct(rows.map(({ configuration }) => configuration));
  const working = new Set(rows.filter(({ status }) => status === 'done').map(({ configuration }) => configuration));
  const shared = new Set<Row>();
  const gaps: (Pick<Row, 'design' | 'seed'> & { lacking: string[] })[] = [];
  for (const own of groupBy(rows, caseOf).values()) {
    const built = own.filter(({ status }) => status === 'done');
    const builders = new Set(built.map(({ configuration }) => configuration));
    const lacking = [...working].filter((configuration) => !builders.has(configuration));
    if (lacking.length > 0) gaps.push({ design: own[0].design, seed: own[0].seed, lacking });
    else for (const row of built) shared.add(row);
  }
  const designs = [...groupBy(gaps, ({ design }) => design)].map(([design, own]) => ({
    design,
    seeds: own.map(({ seed }) => seed),
    configurations: distinct(own.flatMap(({ lacking }) => lacking)),
  }));
  return { shared, configurations: all.filter((configuration) => !working.has(configuration)), designs };
}

/** Which configurations have no mean of a metric that was measured, and which designs are the cause. */
export function missingMeans(
  shared: readonly Row[],
  summary: readonly Summary[],
  metrics: readonly Metric[],
): LeftOut['means'] {
  return metrics.flatMap((metric) => {
    const lacking = summary.filter(({ runs, means }) => runs > 0 && !means[metric]);
    if (lacking.length === 0 || !shared.some((row) => row.metrics[metric])) return [];
    const configurations = lacking.map(({ configuration }) => configuration);
    const causes = shared.filter((row) => !row.normalised[metric] && configurations.includes(row.configuration));
    return [{ metric, configurations, designs: distinct(causes.map(({ design }) => design)) }];
  });
}
