import type { SingleBar } from 'cli-progress';
import type { Progress } from '../base/stage.js';

export const EXIT = Object.freeze({ done: 0, no: 1, badInput: 2, undecided: 3, fault: 70 });

export interface CommonFlags {
  json?: boolean;
}

/** Under `--strict`, a qualified proof counts as a no. */
export function applyStrict({ strict }: { strict?: boolean }, qualifications: readonly unknown[] = []): void {
  if (strict && qualifications.length > 0) process.exitCode = EXIT.no;
}

/** Users' names must not be able to steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

let bar: SingleBar | undefined;

/** Prints a command's result: its report with `--json`, and otherwise the lines for people. */
export function printResult({ json }: CommonFlags, report: unknown, lines: () => string[]): void {
  endProgress();
  process.stdout.write(`${json ? JSON.stringify(report, null, 2) : printable(lines().join('\n'))}\n`);
}

export function printWarnings(warnings: readonly string[]): void {
  endProgress();
  for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`error: ${printable(message)}\n`);
}

const QUIET_MILLISECONDS = 1000;
const LOG_MILLISECONDS = 5000;
const REDRAW_MILLISECONDS = 100;
const BAR_STYLE = { format: '{bar} {value}% {stage}', clearOnComplete: true, linewrap: true, barsize: 30 };

/** A bar on a terminal, and a line every few seconds in a log. Quick commands show nothing. */
export async function showProgress(): Promise<(progress: Progress) => void> {
  const bars = process.stderr.isTTY ? await import('cli-progress') : undefined;
  let due = performance.now() + (bars ? QUIET_MILLISECONDS : LOG_MILLISECONDS);
  return ({ stage, fraction }) => {
    if (performance.now() < due) return;
    due = performance.now() + (bars ? REDRAW_MILLISECONDS : LOG_MILLISECONDS);
    const percent = Math.round(100 * fraction);
    if (!bars) {
      process.stderr.write(`${printable(stage)}: ${percent}%\n`);
      return;
    }
    if (!bar) {
      bar = new bars.SingleBar(BAR_STYLE, bars.Presets.shades_classic);
      bar.start(100, 0, { stage });
    }
    bar.update(percent, { stage: printable(stage) });
    // The bar's own timer cannot fire while a stage holds the thread.
    bar.render();
  };
}

export function endProgress(): void {
  bar?.stop();
  bar = undefined;
}

/** Columns padded to line up; those listed in `rightAligned` hold numbers. */
export function formatTable(
  rows: readonly (readonly string[])[],
  rightAligned: (column: number) => boolean = () => false,
): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const padded = (cell: string, column: number): string =>
    rightAligned(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(padded).join('  ').trimEnd());
}
