import { groupBy } from '../base/arrays.js';
import type { Metric, Metrics } from './metrics.js';

/** What the means do not cover. */
export interface LeftOut {
  /** Those that built nothing. They have no means, and do not narrow those of the others. */
  configurations: string[];
  /** Left out of every mean, with the configurations that did not build them. */
  designs: { design: string; seeds: number[]; configurations: string[] }[];
  /** Means that do not exist, since for these designs the figure or the baseline's is zero or missing. */
  means: { metric: Metric; configurations: string[]; designs: string[] }[];
}

/** One design under one seed. Rows are compared only within a case. */
interface Case {
  design: string;
  seed: number;
}

interface CaseRow extends Case {
  configuration: string;
  status: string;
  metrics: Metrics;
  normalised: Partial<Record<Metric, number>>;
}

export function caseOf({ seed, design }: Case): string {
  return `${seed} ${design}`;
}

function distinct<Value>(values: readonly Value[]): Value[] {
  return [...new Set(values)];
}

/** The rows of the cases that every configuration built, but for those configurations that built nothing. */
export function commonCases(rows: readonly CaseRow[]): { shared: Set<CaseRow> } & Omit<LeftOut, 'means'> {
  const all = distinct(rows.map(({ configuration }) => configuration));
  const working = new Set(rows.filter(({ status }) => status === 'done').map(({ configuration }) => configuration));
  const shared = new Set<CaseRow>();
  const gaps: (Case & { lacking: string[] })[] = [];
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
  shared: readonly CaseRow[],
  summary: readonly { configuration: string; runs: number; means: Metrics }[],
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
