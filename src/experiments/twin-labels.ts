/** As much of a job's row as its label depends on. */
interface LabelledRow {
  arch: string;
  configuration: string;
  label?: string;
  isLookupTable?: boolean;
  /** Absent in a row without a result. */
  pipeline?: { latency: number };
  retimedDepth?: number;
}

/** What became of an array that was to be pipelined. Only one with added latency is. */
export type TwinForm = 'pipelined' | 'retimed' | 'unpipelined';

export const TWIN_SUFFIX = '-pipelined';

/** Nothing for a row that has no result, or whose name does not promise a pipeline. */
export function twinFormOf(row: LabelledRow): TwinForm | undefined {
  if (!row.pipeline || row.isLookupTable === false || !row.arch.endsWith(TWIN_SUFFIX)) return undefined;
  if (row.pipeline.latency > 0) return 'pipelined';
  return row.retimedDepth === undefined ? 'unpipelined' : 'retimed';
}

/** One label for some rows of a configuration. That of a twin ends in the form that they share, or else in `best`. */
export function labelOfRows(rows: readonly LabelledRow[]): string {
  const [{ arch, label, configuration }] = rows;
  const given = label ?? configuration;
  const forms = [...new Set(rows.flatMap((row) => twinFormOf(row) ?? []))];
  if (forms.length === 0) return given;
  const stem = arch.slice(0, -TWIN_SUFFIX.length);
  if (!given.startsWith(stem)) return given;
  // A stored row has the label of its own form already.
  const ending = given.slice(stem.length).replace(/^-(pipelined|retimed|unpipelined)/, '');
  return `${stem}-${forms.length === 1 ? forms[0] : 'best'}${ending}`;
}
