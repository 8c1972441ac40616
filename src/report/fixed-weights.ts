import { labelOf, type Row } from '../experiments/comparison.js';
import type { StoredReport } from '../experiments/metrics.js';
import { FIXED_WEIGHTS, hasFixedWeights } from '../flow/run/hardware-fields.js';

interface LabelledReport {
  label: string;
  report: StoredReport;
}

/** A sweep may have many configurations of one architecture, and a note has room for about this many names. */
const MOST_NAMED = 4;

export function labelledReports(rows: readonly Row[]): LabelledReport[] {
  return rows.flatMap((row) => (row.status === 'done' ? [{ label: labelOf(row), report: row }] : []));
}

/** One line that names the arrays whose cells are not programmable, if there are any. */
export function fixedWeightNotes(runs: readonly LabelledReport[]): string[] {
  const fixed = runs.filter(({ report }) => hasFixedWeights(report));
  if (fixed.length === 0) return [];
  const labels = new Set(fixed.map(({ label }) => label));
  const names = labels.size <= MOST_NAMED ? labels : new Set(fixed.map(({ report }) => report.arch));
  return [`${[...names].join(', ')}: ${FIXED_WEIGHTS}; only the routing is programmable.`];
}
