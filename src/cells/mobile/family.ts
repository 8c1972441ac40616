import { z } from 'zod';
import { quantity } from '../../device/device.js';
import { type Bit, range, sum } from '../../base/arrays.js';
import { irredundantCover } from '../../logic/cover.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { TruthTable } from '../../logic/truth-table.js';
import type { Phasing } from '../../synthesis/library.js';
import { type CellMatch, defineFamily, type InnerGate } from '../family.js';
import { mobileCircuit } from './circuit.js';
import { elementGates, HALF_CONTROLS, HALF_PINS, pinNames } from './element.js';
import { meanSwitchingArea, stackFunction, stackSchema } from './gates.js';
import { mobileVariation, mobileVariationSchema } from './variation.js';
import { connectedPins, HIGH, type Wiring, wiringsOf } from './wirings.js';

/** 1 kA/cm2 is 10 uA/um2. */
const MICROAMPS_PER_UM2 = 10;

const figuresSchema = z.strictObject({
  unitAreaUm2: quantity,
  peakVoltageV: quantity,
  peakDensityKaPerCm2: quantity,
  capacitanceFfPerUm2: quantity,
  clockV: quantity,
  phasePs: quantity,
  conductionShare: quantity,
  transistorAreaUm2: quantity,
  transistorCapacitanceFf: quantity,
  layoutOverhead: quantity,
  variation: mobileVariationSchema.optional(),
  gates: z.strictObject({
    source: z.enum(['published', 'derived', 'simulated']),
    note: z.string().min(1),
    andXor: stackSchema('andXor'),
    xorNor: stackSchema('xorNor'),
    bufInv: stackSchema('bufInv'),
    mux: stackSchema('mux'),
    buf: stackSchema('buf'),
  }),
});

/** The programmable logic elements of Zheng (2008): four stages of RTD/HFET MOBILE gates, on four clocks. */
export const mobileFamily = defineFamily({
  name: 'mobile',
  parameters: { inputs: z.literal([3, 4]) },
  figures: figuresSchema,
  create({ inputs }, device) {
    const layout = elementGates(inputs);
    const gates = layout.map((gate): InnerGate => ({ ...gate, table: stackFunction(device.gates[gate.kind]) }));
    const names = pinNames(inputs);
    const wirings = cachedByTable((table) => wiringsOf(table, inputs));
    const plainWirings = (table: TruthTable): Wiring[] =>
      table.variables > names.length ? [] : wirings(table).filter(({ inverted }) => inverted === 0);
    const stacks = layout.map(({ kind }) => device.gates[kind]);
    const areas = stacks.flatMap(({ above, below }) => [...above, ...below]);
    const transistors = areas.flatMap(([, ...branches]) => branches).filter((area) => area > 0).length;
    const rtdUnits = sum(areas.flat());
    const switchingUnits = sum(stacks.map(meanSwitchingArea));
    const chargingFj = ({ unitAreaUm2, capacitanceFfPerUm2, transistorCapacitanceFf, clockV }: typeof device): number =>
      (rtdUnits * unitAreaUm2.value * capacitanceFfPerUm2.value + transistors * transistorCapacitanceFf.value) *
      clockV.value ** 2;
    return {
      pinCount: names.length,
      pinNames: names,
      mostInputs: names.length,
      controlBits: HALF_CONTROLS * (inputs - 2),
      register: 'always',
      phased: { phases: 4, gates },
      cost: (table) => (plainWirings(table).length > 0 ? 1 : undefined),
      phasings: (table) => mergedPhasings(table.variables, wirings(table)),
      match(table) {
        const options = plainWirings(table);
        return options.length > 0 ? matchOf(options, table.variables) : undefined;
      },
      variation: ({ variation }, conditions) => variation && mobileVariation(layout, stacks, variation, conditions),
      circuit(figures, control, options) {
        const unitAreaUm2 = figures.unitAreaUm2.value;
        const clockV = figures.clockV.value;
        const phasePs = figures.phasePs.value;
        const peakUa = unitAreaUm2 * figures.peakDensityKaPerCm2.value * MICROAMPS_PER_UM2;
        const capacitances = {
          capacitanceFfPerUm2: figures.capacitanceFfPerUm2.value,
          transistorCapacitanceFf: figures.transistorCapacitanceFf.value,
        };
        const diodes = {
          unitAreaUm2,
          clockV,
          phasePs,
          peakUa,
          peakV: figures.peakVoltageV.value,
          ...capacitances,
          localSigma: figures.variation?.localSigma.value ?? 0,
          stacks: figures.gates,
        };
        // An ideal ramp gives the charge of the capacitances back, so what it delivers is conduction.
        const fullBiasFj = (switchingUnits * peakUa * clockV * 4 * phasePs) / 1000;
        return {
          ...mobileCircuit(layout, control, diodes, options),
          figuresFrom: ({ energyFj }) => ({ conductionShare: energyFj / fullBiasFj }),
        };
      },
      evaluate(control, pins) {
        const values: number[] = [];
        for (const gate of gates) {
          values.push(
            gate.table.evaluate(
              gate.inputs.map((input) =>
                'pin' in input ? pins[input.pin] : 'gate' in input ? values[input.gate] : -control[input.control],
              ),
            ),
          );
        }
        return values[values.length - 1];
      },
      verilog() {
        const net = (input: InnerGate['inputs'][number]): string =>
          'pin' in input
            ? `pin[${input.pin}]`
            : 'gate' in input
              ? gates[input.gate].name + '_y'
              : `control[${input.control}]`;
        const lines = gates.flatMap(({ name, table, inputs: sources }) => [
          `wire [${2 ** table.variables - 1}:0] ${name}_rows = ${2 ** table.variables}'h${table.toString().slice(2)};`,
          `wire ${name}_y = ${name}_rows[{${sources.map(net).reverse().join(', ')}}];`,
        ]);
        return [...lines, `assign value = ${net({ gate: gates.length - 1 })};`].join('\n');
      },
      describe: (control) => `c1..c${control.length} = ${Array.from(control).join(' ')}`,
      figures(figures) {
        const rtdUm2 = rtdUnits * figures.unitAreaUm2.value;
        const volts = figures.clockV.value;
        return {
          areaUm2: (rtdUm2 + transistors * figures.transistorAreaUm2.value) * (1 + figures.layoutOverhead.value),
          // An element that is not clocked has no supply.
          leakageNw: 0,
          delayPs: figures.phasePs.value,
          setupPs: 0,
          clockToOutputPs: 0,
          inputEnergyFj: 0,
          clockEnergyFj: chargingFj(figures),
          biasUw:
            switchingUnits *
            figures.unitAreaUm2.value *
            figures.peakDensityKaPerCm2.value *
            MICROAMPS_PER_UM2 *
            volts *
            figures.conductionShare.value,
        };
      },
    };
  },
});

/** The same input phases in as few entries as will do: often every phase has some wiring, and one entry says so. */
function mergedPhasings(variables: number, wirings: Phasing[]): Phasing[] {
  if (wirings.length <= 1) return wirings.map(({ fixed, inverted }) => ({ fixed, inverted }));
  const allowed = TruthTable.fromRows(variables, (phases) =>
    wirings.some(({ fixed, inverted }) => (phases & fixed) === inverted),
  );
  const maskOf = (cube: string, wanted: string): number =>
    sum(range(variables).map((variable) => (wanted.includes(cube[variable]) ? 1 << variable : 0)));
  return irredundantCover(allowed).map((cube) => ({ fixed: maskOf(cube, '01'), inverted: maskOf(cube, '1') }));
}

/** The two pins of a first-stage gate are interchangeable; a select pin has no partner. */
function partnerOf(pin: number): number {
  const within = pin % HALF_PINS;
  return within === HALF_PINS - 1 || pin === 2 * HALF_PINS ? pin : pin - within + (within ^ 1);
}

function matchOf(options: Wiring[], variables: number): CellMatch {
  const fewest = Math.min(...options.map(connectedPins));
  const lean = options.filter((option) => connectedPins(option) === fewest);
  const connectionsOf = ({ pins }: Wiring): CellMatch['connections'] =>
    pins.flatMap((variable, pin) => (variable < 0 ? [] : [{ variable, pins: (1 << pin) | (1 << partnerOf(pin)) }]));
  // A pair is two signals, two equal constants, or a signal and a low, so no constant has to follow a swap.
  const settingOf = ({ pins, control }: Wiring): ReturnType<CellMatch['configure']> => ({
    control,
    ties: pins.map((pin): Bit => (pin === HIGH ? 1 : 0)),
  });
  if (variables !== 1) return { connections: connectionsOf(lean[0]), configure: () => settingOf(lean[0]) };
  const entrances = lean.map((option) => connectionsOf(option)[0].pins);
  return {
    connections: [{ variable: 0, pins: entrances.reduce((all, pins) => all | pins) }],
    configure: ([pin]) => settingOf(lean[entrances.findIndex((pins) => (pins >> pin) & 1)]),
  };
}
