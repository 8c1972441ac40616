/** Text that only the terminal shows in full, such as a figure with its target. */
interface Annotated {
  printed: string;
  written: string;
}

export type Cell = string | number | undefined | Annotated;

/** A column's title. Times depend on the machine and its load, so their columns are usually left out of the page. */
export type Column = string | { terminalOnly: string };

const SIGNIFICANT_DIGITS = 3;

/** Whole numbers stay whole, and others are rounded. */
function figure(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}

export function percent(share: number, decimals = 0): string {
  return `${(100 * share).toFixed(decimals)}%`;
}

/** Our figure, with the published one in brackets. */
export function beside(ours: number, published: number): string {
  return `${figure(ours)} (${figure(published)})`;
}

/** A figure, which the terminal shows beside the most that it should be. */
export function atMost(value: number, most: number): Annotated {
  return { written: figure(value), printed: `${figure(value)} (${value <= most ? 'within' : 'MISSES'} ${most})` };
}

/** A figure, which the terminal shows beside the least that it should be. */
export function atLeast(value: number, least: number): Annotated {
  return { written: figure(value), printed: `${figure(value)} (${value >= least ? 'reaches' : 'MISSES'} ${least})` };
}

function textOf(cell: Cell, form: keyof Annotated): string {
  if (typeof cell === 'number') return figure(cell);
  return typeof cell === 'object' ? cell[form] : (cell ?? '');
}

const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
const header = (titles: string[]): string => `${line(titles)}\n|${'---|'.repeat(titles.length)}`;

/** A Markdown table that is printed as it grows, since a row can take minutes. */
export class Table {
  private readonly rows: Cell[][] = [];

  constructor(
    private readonly title: string,
    private readonly columns: Column[],
    private readonly print: (text: string) => void = console.log,
  ) {
    const titles = columns.map((column) => (typeof column === 'string' ? column : column.terminalOnly));
    print(`\n### ${title}\n\n${header(titles)}`);
  }

  /** Cells that are missing at the end stay empty. */
  row(...cells: Cell[]): void {
    const filled = this.columns.map((_, index) => cells[index]);
    this.rows.push(filled);
    this.print(line(filled.map((cell) => textOf(cell, 'printed'))));
  }

  /** The table for the results page: without targets, and without the columns that are for the terminal only. */
  written(): string {
    const titles = this.columns.filter((column) => typeof column === 'string');
    const rows = this.rows
      .map((cells) => cells.filter((_, index) => typeof this.columns[index] === 'string'))
      .map((cells) => line(cells.map((cell) => textOf(cell, 'written'))));
    return [`${this.title}:`, '', header(titles), ...rows].join('\n');
  }
}
