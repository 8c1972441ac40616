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
import { anyPin, type Branch, defineFamily } from '../family.js';
import { currentModeCircuit } from './circuit.js';
import { SlotLayout } from './slots.js';
import { currentModeVariation, currentModeVariationSchema } from './variation.js';

/** A straight line in the number of unit transistors. */
const line = z.strictObject({ base: quantity, perTransistor: quantity });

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
  figures: z.strictObject({
    areaUm2: line,
    powerUw: line,
    delayPs: line,
    measuredPeriodPs: quantity,
    inputEnergyFj: quantity,
    leakageNwPerUm2: quantity,
    variation: currentModeVariationSchema.optional(),
  }),
  create({ inputs, transistors, fractions, order, deviation }) {
    const search = new GateSearch({ order, fractions, deviation }, { budget: transistors, widestWithProducts: 4 });
    const layout = new SlotLayout(
      inputs,
      fractions,
      transistors,
      fractions > 1 || order > 1 ? 2 * inputs + 2 : inputs + 1,
    );
    const unit = commonDenominator(fractions);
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
      layout.decode(control).map(({ inputs: mask, numerator, denominator }) => {
        const length = Math.max(1, countBits(mask));
        return {
          gates: pinNames.filter((_, pin) => (mask >> pin) & 1),
          side: numerator > 0 === (mask !== 0) ? 'positive' : 'negative',
          series: Math.max(length, denominator),
          width: Math.abs(numerator) * Math.max(1, length / denominator),
        };
      });
    return {
      pinCount: inputs,
      mostInputs: inputs,
      unate: order === 1,
      controlBits: layout.bitCount,
      register: 'always',
      fixedAtFabrication: true,
      cost,
      phasings(table) {
        // Every phase has a price of its own; the mapper is offered the cheapest few, and the plain one.
        if (!search.mayFit(table)) return [];
        const priced = range(2 ** table.variables)
          .map((inverted) => ({ inverted, price: cost(table.flip(inverted)) ?? Infinity }))
          .filter(({ price }) => price < Infinity);
        return priced
          .sort((first, second) => first.price - second.price)
          .filter(({ inverted }, rank) => rank < 8 || inverted === 0)
          .map(({ inverted }) => ({ fixed: anyPin(table.variables), inverted }));
      },
      match(table) {
        const components = gateOf(table);
        return (
          components && {
            connections: range(table.variables).map((variable) => ({ variable, pins: anyPin(inputs) })),
            configure: (pins) => ({
              control: layout.encode(moveInputs(components, pins)),
              ties: new Array<Bit>(inputs).fill(0),
            }),
          }
        );
      },
      variation: ({ variation }, conditions) => variation && currentModeVariation(layout, variation, conditions),
      evaluate(control, pins) {
        const nets = new Int32Array(32);
        for (const { inputs: mask, numerator, denominator } of layout.decode(control)) {
          const active = range(inputs).reduce((lanes, pin) => ((mask >> pin) & 1 ? lanes & pins[pin] : lanes), -1);
          for (let lane = 0; lane < 32; lane++) {
            nets[lane] += (((active >>> lane) & 1) * (mask === 0 ? -numerator : numerator) * unit) / denominator;
          }
        }
        return nets.reduce((word, net, lane) => word | (Number(net > 0) << lane), 0);
      },
      verilog: () => layout.verilog(),
      describe: (control) => formatComponents(layout.decode(control), pinNames, '>'),
      transistors: branchesOf,
      circuit: ({ variation }, control, options) =>
        variation && currentModeCircuit(branchesOf(control), variation, options),
      figures(figures, control) {
        const count = gateCost(layout.decode(control));
        const at = ({ base, perTransistor }: z.output<typeof line>): number => base.value + perTransistor.value * count;
        return {
          areaUm2: at(figures.areaUm2),
          leakageNw: at(figures.areaUm2) * figures.leakageNwPerUm2.value,
          delayPs: 0,
          setupPs: 0,
          clockToOutputPs: at(figures.delayPs),
          inputEnergyFj: figures.inputEnergyFj.value,
          clockEnergyFj: (at(figures.powerUw) * figures.measuredPeriodPs.value) / 1000,
        };
      },
    };
  },
});
