import type { Random } from '../../base/random.js';
import { remembered } from '../../base/recent.js';
import { fillNormal, normal } from '../../base/statistics.js';
import type { Conditions, VariationModel } from '../../cells/variation.js';
import { variationModelsOf } from '../../fabric/chip.js';
import type { ConfiguredCell, DecodedArray } from '../../fabric/decode.js';
import type { Gate } from '../../logic/netlist.js';
import type { TruthTable } from '../../logic/truth-table.js';
import { DIE_REACH } from './breaking-draws.js';
import { CellTrials } from './cell-trials.js';
import { SiteTrials } from './site-trials.js';

/** A place whose hardware varies. In a folded array it serves a cell in each context. */
interface Site {
  model: VariationModel;
  /** Shared by the sites of its kind. */
  parameters: Float64Array;
  cells: { cell: number; trials: CellTrials }[];
  trials: SiteTrials;
}

interface WholeChip {
  /** The function of each cell that fails. */
  altered: Map<number, TruthTable>;
  delayFactors: Float64Array;
}

/** Equal for cells of one kind that are set and wired alike. */
function settingKey(kind: number, { fanins, table }: Gate, { control, pins }: ConfiguredCell): string {
  const wiring = pins.map(({ signal }) => (signal < 0 ? `tied${signal}` : fanins.indexOf(signal)));
  return `${kind} ${control.join()} ${wiring.join()} ${table.variables} ${table.toString()};`;
}

/** Draws made copies of one configured array. */
export class ChipSampler {
  /** Beside the array's cells, for those that vary. */
  private readonly cellTrials: (CellTrials | undefined)[] = [];
  private readonly sites: Site[];
  /** Those of the sites, side by side: most trials read nothing else. */
  private readonly chances: Float64Array;

  constructor(
    private readonly array: DecodedArray,
    conditions: Conditions,
  ) {
    const { netlist, cells, bitstream } = array;
    const { target, tile, graph } = bitstream.fabric;
    const models = variationModelsOf(target, conditions);
    const parameters = models.map((model) => new Float64Array(model?.parameterCount ?? 0));
    const bySite = new Map<number, Omit<Site, 'trials'> & { settings: string }>();
    // Many cells are alike, buffers above all, and are prepared once.
    const knownCells = new Map<string, CellTrials>();
    const knownSites = new Map<string, SiteTrials>();
    cells.forEach((configured, cell) => {
      const { kind } = tile.slots[configured.slot ?? 0];
      const model = models[kind];
      if (!model) return;
      const gate = netlist.cells[cell];
      const setting = settingKey(kind, gate, configured);
      const trials = remembered(knownCells, setting, () => new CellTrials(model, gate, configured));
      this.cellTrials[cell] = trials;
      const place = graph.siteOf(configured);
      const site = bySite.get(place) ?? { model, parameters: parameters[kind], cells: [], settings: '' };
      site.cells.push({ cell, trials });
      site.settings += setting;
      bySite.set(place, site);
    });
    this.sites = [...bySite]
      .sort(([first], [second]) => first - second)
      .map(([, { model, parameters, cells: served, settings }]) => ({
        model,
        parameters,
        cells: served,
        trials: remembered(
          knownSites,
          settings,
          () =>
            new SiteTrials(
              model,
              served.map(({ trials }) => trials),
            ),
        ),
      }));
    this.chances = Float64Array.from(this.sites, ({ trials }) => trials.chance);
  }

  rareFailure(cell: number, samples: number, random: Random): { rate: number; standardError: number } {
    return this.cellTrials[cell]?.rareFailure(samples, random) ?? { rate: 0, standardError: 0 };
  }

  /** Draws every parameter of one chip, so that it can be timed and simulated. */
  wholeChip(random: Random): WholeChip {
    const configured = this.array.cells;
    const chip: WholeChip = { altered: new Map(), delayFactors: new Float64Array(configured.length).fill(1) };
    const die = normal(random);
    for (const { model, parameters, cells } of this.sites) {
      parameters[0] = die;
      fillNormal(random, parameters, 1);
      for (const { cell, trials } of cells) {
        chip.delayFactors[cell] = model.delayFactor(configured[cell].control, parameters);
        if (trials.fails(parameters)) chip.altered.set(cell, trials.tableAt(parameters));
      }
    }
    return chip;
  }

  /** Draws as much of one chip as tells which cells fail. Adds 1 to the count of each, and returns their number. */
  countFailures(random: Random, failures: Int32Array): number {
    const { sites, chances } = this;
    const die = normal(random);
    const isUsualDie = Math.abs(die) <= DIE_REACH;
    let failed = 0;
    for (let site = 0; site < sites.length; site++) {
      const point = random.fraction();
      if (isUsualDie && point >= chances[site]) continue;
      const { cells, trials } = sites[site];
      if (!trials.draw(point, die, random)) continue;
      for (let index = 0; index < cells.length; index++) {
        if (!trials.fails(index)) continue;
        failures[cells[index].cell]++;
        failed++;
      }
    }
    return failed;
  }
}
