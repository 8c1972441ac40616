import { firstFreePins } from '../cells/family.js';
import type { Target } from '../cells/target.js';
import type { NamedFunction } from '../formats/function.js';
import { type Bit, range } from '../base/arrays.js';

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
  const support = table.support();
  const reduced = table.select(support);
  const match = support.length <= cell.mostInputs ? cell.match(reduced) : undefined;
  if (!match) {
    const phasing = support.length <= cell.mostInputs ? cell.phasings?.(reduced).at(0) : undefined;
    const inverted = support
      .filter((_, variable) => ((phasing?.inverted ?? 0) >> variable) & 1)
      .map((variable) => names[variable]);
    const hint =
      inverted.length > 0
        ? `; one would with ${inverted.join(', ')} inverted first`
        : support.length > cell.mostInputs
          ? `: it has ${support.length} inputs, and a cell takes ${cell.mostInputs}`
          : '';
    return {
      found: false,
      arch: architecture.name,
      reason: `no single cell of ${architecture.name} computes it${hint}`,
    };
  }
  const chosen = firstFreePins(match);
  const { control, ties } = match.configure(chosen);
  const sourceOf = (pin: number): string =>
    chosen.includes(pin) ? names[support[match.connections[chosen.indexOf(pin)].variable]] : String(ties[pin]);
  const pins = Object.fromEntries(
    range(cell.pinCount).map((pin) => [cell.pinNames?.[pin] ?? `p${pin}`, sourceOf(pin)]),
  );
  return {
    found: true,
    arch: architecture.name,
    cost: cell.cost(reduced) as number,
    pins,
    control,
    setting: cell.describe(control),
  };
}
