import { FALSE, TRUE } from '../../logic/aig.js';
import type { Bit } from '../../base/arrays.js';
import { InputError, type SourceLocation } from '../../base/errors.js';
import { DesignBuilder, type GateLogic, type ReadResult } from '../netlists/design-builder.js';

type Bits = (number | string)[];
type Attributes = Partial<Record<string, string>>;

interface Vector {
  bits: Bits;
  offset?: number;
  upto?: number;
}

interface Module {
  attributes: Attributes;
  ports: Record<string, Vector & { direction: string }>;
  cells: Record<string, { type: string; attributes: Attributes; connections: Record<string, Bits> }>;
  netnames: Record<string, Vector & { hide_name: number; attributes: Attributes }>;
}

const GATES = new Map<string, [pins: string[], logic: GateLogic]>([
  ['$_AND_', [['A', 'B'], (aig, [first, second]) => aig.and(first, second)]],
  ['$_OR_', [['A', 'B'], (aig, [first, second]) => aig.or(first, second)]],
  ['$_XOR_', [['A', 'B'], (aig, [first, second]) => aig.xor(first, second)]],
  ['$_XNOR_', [['A', 'B'], (aig, [first, second]) => aig.xor(first, second) ^ 1]],
  ['$_NOT_', [['A'], (_, [only]) => only ^ 1]],
  ['$_MUX_', [['S', 'A', 'B'], (aig, [select, low, high]) => aig.mux(select, low, high)]],
]);

/** Cells that do nothing in hardware. */
const IGNORED = /^\$(scopeinfo|print|check|assert|assume|cover|specify2|specify3|specrule)$/;

function bitName(name: string, { bits, offset = 0, upto }: Vector, index: number): string {
  return bits.length === 1 ? name : `${name}[${offset + (upto ? bits.length - 1 - index : index)}]`;
}

/**
 * Reads the top module of a flat, gate-level Yosys netlist. `locate` turns a `src` attribute into a place in the user's
 * files.
 */
export function parseYosysJson(text: string, file: string, locate: (source?: string) => SourceLocation): ReadResult {
  const { modules } = JSON.parse(text) as { modules: Record<string, Module> };
  const top = Object.entries(modules).find(([, { attributes }]) => attributes.top !== undefined);
  if (!top) throw new InputError('there is no module with any logic in it', { file });
  const [name, module] = top;

  const labels = new Map<string, string>();
  const initials = new Map<string, Bit>();
  const rank = (netName: string): number =>
    module.ports[netName]?.direction === 'input'
      ? 0
      : module.netnames[netName].hide_name
        ? 3
        : netName.includes('.')
          ? 2
          : 1;
  for (const netName of Object.keys(module.netnames).sort((first, second) => rank(first) - rank(second))) {
    const net = module.netnames[netName];
    net.bits.forEach((bit, index) => {
      if (!labels.has(String(bit))) labels.set(String(bit), bitName(netName, net, index));
      const initial = net.attributes.init?.at(-1 - index);
      if (initial === '0' || initial === '1') initials.set(keyOf(bit), Number(initial) as Bit);
    });
  }
  const labelOf = (key: string): string => labels.get(key) ?? `$${key}`;
  const builder = new DesignBuilder(file, labelOf);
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
  for (const { type, attributes, connections } of Object.values(module.cells)) {
    const location = locate(attributes.src);
    const net = (pin: string): string => keyOf(connections[pin][0]);
    const gate = GATES.get(type);
    if (gate) {
      if (gate[0].some((pin) => connections[pin][0] === 'z')) {
        throw new InputError(`"${labelOf(net('Y'))}" is tri-state, which is not supported`, location);
      }
      builder.addGate(net('Y'), gate[0].map(net), gate[1], location);
    } else if (type === '$_DFF_P_' || type === '$_DFF_N_') {
      builder.addRegister(
        net('Q'),
        net('D'),
        { initial: initials.get(net('Q')), clock: { net: net('C'), edge: type === '$_DFF_P_' ? 'rising' : 'falling' } },
        location,
      );
    } else if (/^\$_(DLATCH|SR)/.test(type)) {
      throw new InputError(
        `"${labelOf(net('Q'))}" is a level-sensitive latch; only edge-triggered registers are supported (is it assigned on every path?)`,
        location,
      );
    } else if (!IGNORED.test(type)) {
      throw new InputError(`a cell of type "${type}" has no logic that can be built`, location);
    }
  }
  return builder.finish(name);
}

/** Yosys numbers nets and spells constants; an unknown value is taken as 0. */
function keyOf(bit: number | string): string {
  return typeof bit === 'number' ? String(bit) : bit === '1' ? 'high' : 'low';
}
