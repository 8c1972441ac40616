import type { CellMatch, CellType } from '../../cells/family.js';
import type { VariationModel } from '../../cells/variation.js';
import type { TileDefects } from '../../fabric/chip.js';
import { range } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { Random } from '../../base/random.js';
import { cachedByTable } from '../../logic/table-cache.js';
import type { TruthTable } from '../../logic/truth-table.js';

/** Which cells may stand on the tiles of a particular chip that are not sound. */
export interface SiteRules {
  restricted: ReadonlySet<number>;
  /** How a cell must be wired to work on a restricted tile, if it can. */
  fit(cell: number, tile: number): CellMatch | undefined;
}

const PIN_CHOICES_TRIED = 24;

/**
 * With `useAltered`, an altered tile takes any cell that some choice of its pins still computes. That choice is right
 * on a sound tile too.
 */
export function siteRules(
  { cells }: CellNetlist,
  type: CellType,
  { model, byTile }: TileDefects,
  useAltered: boolean,
): SiteRules {
  const fitsOf = cachedByTable(() => new Map<number, CellMatch | undefined>());
  const waysOf = cachedByTable((table) => type.allMatches?.(table) ?? [type.match(table) as CellMatch]);
  return {
    restricted: new Set(byTile.keys()),
    fit(cell, tile) {
      const { table } = cells[cell];
      const parameters = byTile.get(tile);
      if (!useAltered || !model || !(parameters instanceof Float64Array)) return undefined;
      const fits = fitsOf(table);
      if (!fits.has(tile)) {
        fits.set(tile, findWiring(table, waysOf(table), type.pinCount, model, parameters, new Random(tile, 6)));
      }
      return fits.get(tile);
    },
  };
}

function findWiring(
  table: TruthTable,
  ways: CellMatch[],
  pinCount: number,
  model: VariationModel,
  parameters: Float64Array,
  random: Random,
): CellMatch | undefined {
  for (const way of ways) {
    for (let attempt = 0; attempt < PIN_CHOICES_TRIED; attempt++) {
      const free = random.shuffle(range(pinCount));
      const pins = way.connections.map(
        (connection) =>
          free.splice(
            free.findIndex((pin) => (connection.pins >> pin) & 1),
            1,
          )[0],
      );
      const { control, ties } = way.configure(pins);
      const patternOf = (row: number): number =>
        ties.reduce<number>(
          (bits, tie, pin) =>
            bits | ((pins.includes(pin) ? (row >> way.connections[pins.indexOf(pin)].variable) & 1 : tie) << pin),
          0,
        );
      if (
        range(2 ** table.variables).every((row) => model.output(control, patternOf(row), parameters) === table.get(row))
      ) {
        return {
          connections: way.connections.map(({ variable }, index) => ({ variable, pins: 1 << pins[index] })),
          configure: () => ({ control, ties }),
        };
      }
    }
  }
  return undefined;
}

/**
 * Puts as many of the given cells as possible, up to `wanted`, on restricted tiles that they fit: a bipartite matching
 * by augmenting paths.
 */
export function matchRestricted(cells: readonly number[], rules: SiteRules, wanted: number): Map<number, number> {
  const tileOf = new Map<number, number>();
  for (const start of rules.restricted) {
    if (tileOf.size >= wanted) break;
    const reachedFrom = new Map<number, number>();
    const leftBy = new Map<number, number>();
    const queue = [start];
    let free: number | undefined;
    for (let index = 0; index < queue.length && free === undefined; index++) {
      for (const cell of cells) {
        if (reachedFrom.has(cell) || !rules.fit(cell, queue[index])) continue;
        reachedFrom.set(cell, queue[index]);
        const taken = tileOf.get(cell);
        if (taken === undefined) {
          free = cell;
          break;
        }
        leftBy.set(taken, cell);
        queue.push(taken);
      }
    }
    for (let cell = free; cell !== undefined; cell = leftBy.get(reachedFrom.get(cell) as number)) {
      tileOf.set(cell, reachedFrom.get(cell) as number);
    }
  }
  return tileOf;
}
