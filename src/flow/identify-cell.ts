import { type Bit, range } from '../base/arrays.js';
import { type CellSetting, type CellType, firstFreePins } from '../cells/family.js';
import type { Target } from '../cells/target.js';
import type { NamedFunction } from '../formats/function.js';
import type { TruthTable } from '../logic/truth-table.js';

export type CellAnswer =
  | {
      found: true;
      arch: string;
      cost: number;
      /** A variable's name, `0` or `1` for each pin. */
      pins: Record<string, string>;
      control: Bit[];
      setting: string;
    }
  | { found: false; arch: string; reason: string };

/** How one cell of an architecture is wired and set to compute a function. */
export function identifyCell({ names, table }: NamedFunction, { cell, architecture }: Target): CellAnswer {
  const arch = architecture.name;
  const support = table.support();
  const reduced = { names: support.map((variable) => names[variable]), table: table.select(support) };
  const wiring = wireFunction(reduced.table, cell);
  if (!wiring) return { found: false, arch, reason: `no single cell of ${arch} computes it${hintFor(reduced, cell)}` };

  const { control, ties, variables } = wiring;
  const pins = variables.map((variable, pin): [string, string] => [
    cell.pinNames?.[pin] ?? `p${pin}`,
    variable === undefined ? String(ties[pin]) : reduced.names[variable],
  ]);
  const cost = cell.cost(reduced.table) as number;
  return { found: true, arch, cost, pins: Object.fromEntries(pins), control, setting: cell.describe(control) };
}

/** A cell's setting for a function, and the variable on each pin that is not tied. Nothing if it does not fit. */
export function wireFunction(
  table: TruthTable,
  cell: CellType,
): (CellSetting & { variables: (number | undefined)[] }) | undefined {
  const match = table.variables <= cell.mostInputs ? cell.match(table) : undefined;
  if (!match) return undefined;
  const chosen = firstFreePins(match);
  const variableOn = new Map(chosen.map((pin, connection) => [pin, match.connections[connection].variable]));
  return { ...match.configure(chosen), variables: range(cell.pinCount).map((pin) => variableOn.get(pin)) };
}

function hintFor({ names, table }: NamedFunction, cell: CellType): string {
  if (names.length > cell.mostInputs) return `: it has ${names.length} inputs, and a cell takes ${cell.mostInputs}`;
  const mask = cell.phasings?.(table).at(0)?.inverted ?? 0;
  const inverted = names.filter((_, variable) => (mask >> variable) & 1);
  return inverted.length > 0 ? `; one would with ${inverted.join(', ')} inverted first` : '';
}
