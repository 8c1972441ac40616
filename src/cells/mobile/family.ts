import { z } from 'zod';
import { type Bit, range, sum } from '../../base/arrays.js';
import { irredundantCover } from '../../logic/cover.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { TruthTable } from '../../logic/truth-table.js';
import type { Phasing } from '../../synthesis/library.js';
import { type CellMatch, defineFamily, type InnerGate } from '../family.js';
import { mobileCircuit } from './circuit.js';
import {
  elementGates,
  HALF_CONTROLS,
  HALF_PINS,
  type InputReader,
  PHASES,
  pinNames,
  readGateInput,
} from './element.js';
import { diodesOf, elementFigures, elementSize, mobileFiguresSchema } from './figures.js';
import { stackFunction } from './gates.js';
import { expectedSwitchingArea } from './switching-area.js';
import { mobileVariation } from './variation.js';
import { connectedPins, HIGH, type Wiring, wiringsOf } from './wirings.js';

/** The programmable logic elements of Zheng (2008): four stages of RTD/HFET MOBILE gates, on four clocks. */
export const mobileFamily = defineFamily({
  name: 'mobile',
  parameters: { inputs: z.literal([3, 4]) },
  figures: mobileFiguresSchema,
  create({ inputs }, device) {
    const layout = elementGates(inputs);
    const gates = layout.map((gate): InnerGate => ({ ...gate, table: stackFunction(device.gates[gate.kind]) }));
    const names = pinNames(inputs);
    const wirings = cachedByTable((table) => wiringsOf(table, inputs));
    const plainWirings = (table: TruthTable): Wiring[] =>
      table.variables > names.length ? [] : wirings(table).filter(({ inverted }) => inverted === 0);
    const stacks = layout.map(({ kind }) => device.gates[kind]);
    const size = elementSize(layout, device.gates);
    return {
      pinCount: names.length,
      pinNames: names,
      mostInputs: names.length,
      controlBits: HALF_CONTROLS * (inputs - 2),
      register: 'always',
      phased: { phases: PHASES, gates },
      cost: (table) => (plainWirings(table).length > 0 ? 1 : undefined),
      phasings: (table) => mergedPhasings(table.variables, wirings(table)),
      match(table) {
        const options = plainWirings(table);
        return options.length > 0 ? matchOf(options, table.variables) : undefined;
      },
      variation: ({ variation }, conditions) => variation && mobileVariation(layout, stacks, variation, conditions),
      circuit: (figures, control, options) => mobileCircuit(layout, control, diodesOf(figures), options),
      evaluate: (control, pins) => evaluateGates(gates, control, pins),
      verilog: () => gatesVerilog(gates),
      describe: (control) => `c1..c${control.length} = ${Array.from(control).join(' ')}`,
      figures: (figures, control, pinOnes) =>
        elementFigures(size, figures, pinOnes && expectedSwitchingArea(layout, device.gates, control, pinOnes)),
    };
  },
});

function evaluateGates(gates: readonly InnerGate[], control: ArrayLike<number>, pins: ArrayLike<number>): number {
  const values: number[] = [];
  const words: InputReader<number> = {
    pin: (pin) => pins[pin],
    gate: (gate) => values[gate],
    control: (bit) => -control[bit],
  };
  for (const { table, inputs } of gates) {
    values.push(table.evaluate(inputs.map((input) => readGateInput(input, words))));
  }
  return values[values.length - 1];
}

/** Each gate is its truth table, indexed by its inputs. */
function gatesVerilog(gates: readonly InnerGate[]): string {
  const nets: InputReader<string> = {
    pin: (pin) => `pin[${pin}]`,
    gate: (gate) => `${gates[gate].name}_y`,
    control: (bit) => `control[${bit}]`,
  };
  const lines = gates.flatMap(({ name, table, inputs }) => {
    const rows = 2 ** table.variables;
    const values = range(rows).map((row) => Number(table.get(row)));
    const index = inputs.map((input) => readGateInput(input, nets)).reverse();
    return [
      `wire [${rows - 1}:0] ${name}_rows = ${rows}'b${values.reverse().join('')};`,
      `wire ${name}_y = ${name}_rows[{${index.join(', ')}}];`,
    ];
  });
  return [...lines, `assign value = ${nets.gate(gates.length - 1)};`].join('\n');
}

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
