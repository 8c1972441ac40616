import { z } from 'zod';
import { type Bit, range } from '../../base/arrays.js';
import { cachedByTable } from '../../logic/table-cache.js';
import type { TruthTable } from '../../logic/truth-table.js';
import {
  type Component,
  commonDenominator,
  formatComponents,
  gateCost,
  moveInputs,
} from '../../threshold/components.js';
import { sharedGateSearch } from '../../threshold/gate-search.js';
import { anyPin, type CellMatch, defineFamily } from '../family.js';
import { branchesOf, currentModeCircuit } from './circuit.js';
import { currentModeCards, currentModeFiguresSchema, gateFigures } from './figures.js';
import { SlotLayout } from './slots.js';
import { currentModeVariation } from './variation.js';
import { type Phasing } from '../../synthesis/library.js';

/** The most inputs of a gate for which product terms are tried. */
const WIDEST_WITH_PRODUCTS = 4;
/** Every phase of the inputs has a price of its own; the mapper is offered this many of the cheapest. */
const PHASINGS_OFFERED = 8;
/** A tile costs its whole area and nearly its whole energy whatever it holds, so fewer cells come first. */
const TILE_PRICE_IN_BUDGETS = 2;

/** Current-mode gates whose weights are transistor sizes, fixed at fabrication (Mozaffari et al., 2018). */
export const currentModeFamily = defineFamily({
  name: 'current-mode',
  parameters: {
    inputs: z.int().min(2).max(8),
    /** The most unit transistors in a tile's weights. */
    transistors: z.int().min(1).max(100),
    fractions: z.int().min(1).max(7).default(1),
    order: z.int().min(1).max(4).default(1),
    deviation: z.number().min(0).max(1).default(0.11),
  },
  figures: currentModeFiguresSchema,
  create({ inputs, transistors, fractions, order, deviation }) {
    const search = sharedGateSearch(
      { order, fractions, deviation },
      { budget: transistors, widestWithProducts: WIDEST_WITH_PRODUCTS },
    );
    const slots = fractions > 1 || order > 1 ? 2 * inputs + 2 : inputs + 1;
    const layout = new SlotLayout(inputs, fractions, transistors, slots);
    const pinNames = range(inputs).map((pin) => `p${pin}`);
    // With ties ruled out, the complement is the same gate with every sign turned.
    const unsignedGateOf = (table: TruthTable): Component[] | undefined => {
      const components = table.variables <= inputs ? search.find(table.get(0) ? table.not() : table) : undefined;
      return components && components.length <= layout.slots ? components : undefined;
    };
    const gateOf = (table: TruthTable): Component[] | undefined => {
      const sign = table.get(0) ? -1 : 1;
      return unsignedGateOf(table)?.map((component) => ({ ...component, numerator: sign * component.numerator }));
    };
    const cost = (table: TruthTable): number | undefined => {
      const components = unsignedGateOf(table);
      return components && gateCost(components);
    };
    return {
      pinCount: inputs,
      mostInputs: inputs,
      unate: order === 1,
      controlBits: layout.bitCount,
      register: 'always',
      fixedAtFabrication: true,
      cost,
      tilePrice: TILE_PRICE_IN_BUDGETS * transistors,
      phasings: cachedByTable((table) => (search.mayFit(table) ? cheapestPhasings(table, cost) : [])),
      match(table) {
        const components = gateOf(table);
        return components && matchOf(components, table.variables, layout);
      },
      variation: ({ variation }, conditions) => variation && currentModeVariation(layout, variation, conditions),
      evaluate: (control, pins) => compareCurrents(layout, control, pins),
      verilog: () => layout.verilog(),
      describe: (control) => formatComponents(layout.decode(control), pinNames, '>'),
      transistors: (control) => branchesOf(layout.decode(control)),
      circuit(figures, control, options) {
        const cards = currentModeCards(figures);
        return cards && currentModeCircuit(branchesOf(layout.decode(control)), inputs, cards, options);
      },
      figures: (figures, control) => gateFigures(figures, { pins: inputs, transistors }, layout.decode(control)),
    };
  },
});

/** The cheapest few, and the plain one. */
function cheapestPhasings(table: TruthTable, cost: (table: TruthTable) => number | undefined): Phasing[] {
  return range(2 ** table.variables)
    .map((inverted) => ({ inverted, price: cost(table.flip(inverted)) ?? Infinity }))
    .filter(({ price }) => price < Infinity)
    .sort((first, second) => first.price - second.price)
    .filter(({ inverted }, rank) => rank < PHASINGS_OFFERED || inverted === 0)
    .map(({ inverted }) => ({ fixed: anyPin(table.variables), inverted }));
}

function matchOf(components: Component[], variables: number, layout: SlotLayout): CellMatch {
  return {
    connections: range(variables).map((variable) => ({ variable, pins: anyPin(layout.pins) })),
    configure: (pins) => ({
      control: layout.encode(moveInputs(components, pins)),
      ties: new Array<Bit>(layout.pins).fill(0),
    }),
  };
}

/** For 32 sets of pin values at once, whether the net current is positive. Currents are counted in whole fractions. */
function compareCurrents(layout: SlotLayout, control: ArrayLike<number>, pins: ArrayLike<number>): number {
  const unit = commonDenominator(layout.fractions);
  const nets = new Int32Array(32);
  for (const { inputs: mask, numerator, denominator } of layout.decode(control)) {
    const current = ((mask === 0 ? -numerator : numerator) * unit) / denominator;
    let conducting = -1;
    for (let pin = 0; pin < layout.pins; pin++) if ((mask >> pin) & 1) conducting &= pins[pin];
    for (let lane = 0; lane < 32; lane++) if ((conducting >>> lane) & 1) nets[lane] += current;
  }
  return nets.reduce((word, net, lane) => word | (Number(net > 0) << lane), 0);
}
