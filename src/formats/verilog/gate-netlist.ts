import type { Bit } from '../../base/arrays.js';
import { InputError, type SourceLocation } from '../../base/errors.js';
import { FALSE, TRUE } from '../../logic/aig.js';
import { type Clock, DesignBuilder, type GateLogic, type ReadResult } from '../netlists/design-builder.js';
import { YOSYS_GATES } from '../netlists/yosys-cells.js';
import { bitName, netLabels, type SourceLocator, type YosysCell, type YosysModule } from './json-netlist.js';

/** What Yosys says of its nets, by their keys. */
interface NetFacts {
  labelOf: (key: string) => string;
  initials: Map<string, Bit>;
}

const GATES = new Map<string, [pins: readonly string[], logic: GateLogic]>([
  ...YOSYS_GATES,
  // The order of the pins decides that of the graph's nodes, and so the bits that a seed gives.
  ['$_MUX_', [['S', 'A', 'B'], (aig, [select, low, high]) => aig.mux(select, low, high)]],
]);

/** Reads a flat module of Yosys's one-bit gates and flip-flops. */
export function designOfGates(module: YosysModule, name: string, locate: SourceLocator): ReadResult {
  const { file = name } = locate();
  const nets = netFactsOf(module);
  const builder = new DesignBuilder(file, nets.labelOf);
  builder.addGate('low', [], () => FALSE, { file });
  builder.addGate('high', [], () => TRUE, { file });

  for (const [portName, port] of Object.entries(module.ports)) {
    const location = locate(module.netnames[portName]?.attributes.src);
    if (port.direction === 'inout') {
      throw new InputError(`port "${portName}" is inout; an array has only inputs and outputs`, location);
    }
    port.bits.forEach((bit, index) => {
      if (bit === 'z') throw new InputError(`port "${portName}" is tri-state, which is not supported`, location);
      if (port.direction === 'input') builder.addInput(keyOf(bit), location);
      else builder.addOutput(bitName(portName, port, index), keyOf(bit), location);
    });
  }
  for (const cell of Object.values(module.cells)) addCell(builder, cell, nets, locate(cell.attributes.src));
  return builder.finish(name);
}

function netFactsOf(module: YosysModule): NetFacts {
  const labels = netLabels(module);
  const initials = new Map<string, Bit>();
  for (const { bits, attributes } of Object.values(module.netnames)) {
    for (const [index, bit] of bits.entries()) {
      const initial = attributes.init?.at(-1 - index);
      if (initial === '0' || initial === '1') initials.set(keyOf(bit), Number(initial) as Bit);
    }
  }
  return { labelOf: (key) => labels.get(Number(key)) ?? `$${key}`, initials };
}

function addCell(
  builder: DesignBuilder,
  { type, connections }: YosysCell,
  { labelOf, initials }: NetFacts,
  location: SourceLocation,
): void {
  const net = (pin: string): string => keyOf(connections[pin][0]);
  const gate = GATES.get(type);
  if (gate) {
    const [pins, logic] = gate;
    if (pins.some((pin) => connections[pin][0] === 'z')) {
      throw new InputError(`"${labelOf(net('Y'))}" is tri-state, which is not supported`, location);
    }
    builder.addGate(net('Y'), pins.map(net), logic, location);
  } else if (type === '$_DFF_P_' || type === '$_DFF_N_') {
    const clock: Clock = { net: net('C'), edge: type === '$_DFF_P_' ? 'rising' : 'falling' };
    builder.addRegister(net('Q'), net('D'), { initial: initials.get(net('Q')), clock }, location);
  } else if (type === '$_FF_') {
    // Yosys drops a clock that is constant, and its name with it.
    throw new InputError(`the clock of "${labelOf(net('Q'))}" is constant; clock it from an input`, location);
  } else if (/^\$_(DLATCH|SR)/.test(type)) {
    throw new InputError(
      `"${labelOf(net('Q'))}" is a level-sensitive latch; ` +
        'only edge-triggered registers are supported (is it assigned on every path?)',
      location,
    );
  } else if (/tribuf|TBUF/.test(type)) {
    throw new InputError(`"${labelOf(net('Y'))}" is tri-state, which is not supported`, location);
  } else if (type !== '$scopeinfo') {
    throw new InputError(`a cell of type "${type}" has no logic that can be built`, location);
  }
}

/** Yosys numbers nets and spells constants; an unknown value is taken as 0. */
function keyOf(bit: number | string): string {
  if (typeof bit === 'number') return String(bit);
  return bit === '1' ? 'high' : 'low';
}
