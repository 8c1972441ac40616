import { z } from 'zod';
import { type Bit, range } from '../../base/arrays.js';
import { InputError } from '../../base/errors.js';
import { quantity, signedQuantity } from '../../device/device.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { heavierWirings, majorityMatcher, type MajorityWiring } from '../../threshold/majority.js';
import { cardsOf } from '../cmos-block.js';
import { anyPin, type CellMatch, defineFamily } from '../family.js';
import { pnandCircuit } from './circuit.js';
import { pnandVariation, pnandVariationSchema } from './variation.js';

const latch = z.strictObject({ areaUm2: quantity, setupPs: signedQuantity, clockToOutputPs: quantity }).optional();

/** The device's energy and leakage are those of the seven-input block. */
const REFERENCE_INPUTS = 7;

/** A PNAND wired as a majority gate, with a programmable inverter on each pin. Control bit `i` inverts pin `i`. */
export const pnandFamily = defineFamily({
  name: 'pnand',
  parameters: { inputs: z.literal([3, 5, 7, 9]) },
  figures: z.strictObject({
    delayPs: quantity,
    inputEnergyFj: quantity,
    clockEnergyFj: quantity,
    leakageNw: quantity,
    pinAreaUm2: quantity,
    pnand3: latch,
    pnand5: latch,
    pnand7: latch.unwrap(),
    pnand9: latch,
    variation: pnandVariationSchema.optional(),
  }),
  create({ inputs }) {
    const needed = (inputs + 1) / 2;
    const wiringOf = cachedByTable(majorityMatcher(inputs));
    return {
      pinCount: inputs,
      mostInputs: inputs,
      unate: true,
      controlBits: inputs,
      register: 'always',
      cost: (table) => (wiringOf(table) ? 1 : undefined),
      match(table) {
        const wiring = wiringOf(table);
        return wiring && matchOf(wiring, inputs);
      },
      allMatches(table) {
        const wiring = wiringOf(table);
        return wiring ? heavierWirings(table, wiring, inputs).map((other) => matchOf(other, inputs)) : [];
      },
      variation: ({ variation }, conditions) => variation && pnandVariation(inputs, variation, conditions),
      circuit: ({ variation }, control, options) => variation && pnandCircuit(control, cardsOf(65, variation), options),
      evaluate(control, pins) {
        // Entry k has a bit for each set of values in which at least k of the pins so far vote 1.
        const atLeast = new Int32Array(needed + 1).fill(-1, 0, 1);
        for (let pin = 0; pin < inputs; pin++) {
          for (let count = needed; count > 0; count--) {
            atLeast[count] |= atLeast[count - 1] & (pins[pin] ^ -control[pin]);
          }
        }
        return atLeast[needed];
      },
      verilog() {
        const votes = range(inputs).map((pin) => `{3'd0, vote[${pin}]}`);
        return [
          `wire [${inputs - 1}:0] vote = pin ^ control;`,
          `assign value = ${votes.join(' + ')} >= 4'd${needed};`,
        ].join('\n');
      },
      describe(control) {
        const votes = range(inputs).map((pin) => `${control[pin] ? '!' : ''}p${pin}`);
        return `${needed} of (${votes.join(', ')})`;
      },
      figures(figures) {
        const own = figures[`pnand${inputs}`];
        if (!own) throw new InputError(`the device has no figures for "pnand${inputs}"`);
        const areaUm2 = own.areaUm2.value + inputs * figures.pinAreaUm2.value;
        const referenceUm2 = figures.pnand7.areaUm2.value + REFERENCE_INPUTS * figures.pinAreaUm2.value;
        return {
          areaUm2,
          leakageNw: figures.leakageNw.value * (areaUm2 / referenceUm2 || 1),
          delayPs: figures.delayPs.value,
          setupPs: own.setupPs.value,
          clockToOutputPs: own.clockToOutputPs.value,
          inputEnergyFj: figures.inputEnergyFj.value,
          clockEnergyFj: figures.clockEnergyFj.value * (own.areaUm2.value / figures.pnand7.areaUm2.value || 1),
        };
      },
    };
  },
});

function matchOf({ weights, inverted, ones }: MajorityWiring, inputs: number): CellMatch {
  const connections = weights.flatMap((weight, variable) =>
    range(weight).map(() => ({ variable, pins: anyPin(inputs) })),
  );
  return {
    connections,
    configure(pins) {
      const control = new Array<Bit>(inputs).fill(0);
      for (const [index, pin] of pins.entries()) control[pin] = ((inverted >> connections[index].variable) & 1) as Bit;
      const high = range(inputs)
        .filter((pin) => !pins.includes(pin))
        .slice(0, ones);
      return { control, ties: range(inputs).map((pin) => (high.includes(pin) ? 1 : 0)) };
    },
  };
}
