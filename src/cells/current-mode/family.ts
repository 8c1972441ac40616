import { z } from 'zod';
import { quantity } from '../../device/device.js';
import { type Bit, countBits, range } from '../../base/arrays.js';
import type { TruthTable } from '../../logic/truth-table.js';
import {
  type Component,
  commonDenominator,
  formatComponents,
  gateCost,
  moveInputs,
} from '../../threshold/components.js';
import { GateSearch } from '../../threshold/gate-search.js';
import { anyPin, type Branch, type CellFigures, type CellMatch, defineFamily } from '../family.js';
import { currentModeCircuit } from './circuit.js';
import { SlotLayout } from './slots.js';
import { currentModeVariation, currentModeVariationSchema } from './variation.js';
import { type Phasing } from '../../synthesis/library.js';

/** A straight line in the number of unit transistors. */
const line = z.strictObject({ base: quantity, perTransistor: quantity });

const figuresSchema = z.strictObject({
  areaUm2: line,
  powerUw: line,
  delayPs: line,
  measuredPeriodPs: quantity,
  inputEnergyFj: quantity,
  leakageNwPerUm2: quantity,
  variation: currentModeVariationSchema.optional(),
});

/** The most inputs of a gate for which product terms are tried. */
const WIDEST_WITH_PRODUCTS = 4;
/** Every phase of the inputs has a price of its own; the mapper is offered this many of the cheapest. */
const PHASINGS_OFFERED = 8;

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
  figures: figuresSchema,
  create({ inputs, transistors, fractions, order, deviation }) {
    const search = new GateSearch(
      { order, fractions, deviation },
      { budget: transistors, widestWithProducts: WIDEST_WITH_PRODUCTS },
    );
    const slots = fractions > 1 || order > 1 ? 2 * inputs + 2 : inputs + 1;
    const layout = new SlotLayout(inputs, fractions, transistors, slots);
    const pinNames = range(inputs).map((pin) => `p${pin}`);
    // With ties ruled out, the complement is the same gate with every sign turned.
    const gateOf = (table: TruthTable): Component[] | undefined => {
      const sign = table.get(0) ? -1 : 1;
      const components = table.variables <= inputs ? search.find(sign < 0 ? table.not() : table) : undefined;
      return components && components.length <= layout.slots
        ? components.map((component) => ({ ...component, numerator: sign * component.numerator }))
        : undefined;
    };
    const cost = (table: TruthTable): number | undefined => {
      const components = gateOf(table);
      return components && gateCost(components);
    };
    const branchesOf = (control: ArrayLike<number>): Branch[] =>
      layout.decode(control).map((component) => branchOf(component, pinNames));
    return {
      pinCount: inputs,
      mostInputs: inputs,
      unate: order === 1,
      controlBits: layout.bitCount,
      register: 'always',
      fixedAtFabrication: true,
      cost,
      phasings: (table) => (search.mayFit(table) ? cheapestPhasings(table, cost) : []),
      match(table) {
        const components = gateOf(table);
        return components && matchOf(components, table.variables, layout);
      },
      variation: ({ variation }, conditions) => variation && currentModeVariation(layout, variation, conditions),
      evaluate: (control, pins) => compareCurrents(layout, control, pins),
      verilog: () => layout.verilog(),
      describe: (control) => formatComponents(layout.decode(control), pinNames, '>'),
      transistors: branchesOf,
      circuit: ({ variation }, control, options) =>
        variation && currentModeCircuit(branchesOf(control), variation, options),
      figures: (figures, control) => figuresOf(figures, gateCost(layout.decode(control))),
    };
  },
});

function branchOf({ inputs: mask, numerator, denominator }: Component, pinNames: readonly string[]): Branch {
  const length = Math.max(1, countBits(mask));
  // A part of the threshold pulls against its sign.
  const pullsUp = mask === 0 ? numerator <= 0 : numerator > 0;
  return {
    gates: pinNames.filter((_, pin) => (mask >> pin) & 1),
    side: pullsUp ? 'positive' : 'negative',
    series: Math.max(length, denominator),
    width: Math.abs(numerator) * Math.max(1, length / denominator),
  };
}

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

function figuresOf(figures: z.output<typeof figuresSchema>, transistors: number): CellFigures {
  const at = ({ base, perTransistor }: z.output<typeof line>): number => base.value + perTransistor.value * transistors;
  return {
    areaUm2: at(figures.areaUm2),
    leakageNw: at(figures.areaUm2) * figures.leakageNwPerUm2.value,
    delayPs: 0,
    setupPs: 0,
    clockToOutputPs: at(figures.delayPs),
    inputEnergyFj: figures.inputEnergyFj.value,
    // A microwatt for a picosecond is a thousandth of a femtojoule.
    clockEnergyFj: (at(figures.powerUw) * figures.measuredPeriodPs.value) / 1000,
  };
}
