import { InputError, type SourceLocation } from '../../base/errors.js';

// The JSON form of a Yosys netlist.

/** A net's number, or a constant: `0`, `1`, `x` or `z`. */
export type YosysBit = number | string;
/** Least bit first. */
export type YosysBits = YosysBit[];
export type YosysAttributes = Partial<Record<string, string>>;

export interface YosysVector {
  bits: YosysBits;
  offset?: number;
  upto?: number;
}

export interface YosysCell {
  type: string;
  /** Numbers are written in binary, highest bit first. */
  parameters: Record<string, string>;
  attributes: YosysAttributes;
  connections: Record<string, YosysBits>;
  port_directions?: Record<string, string>;
}

export interface YosysMemory {
  attributes: YosysAttributes;
  width: number;
  start_offset: number;
  size: number;
}

export interface YosysModule {
  attributes: YosysAttributes;
  ports: Record<string, YosysVector & { direction: string }>;
  cells: Record<string, YosysCell>;
  memories?: Record<string, YosysMemory>;
  netnames: Record<string, YosysVector & { hide_name: number; attributes: YosysAttributes }>;
}

/** Turns a `src` attribute, or a message of Yosys, into a place in the user's files. */
export type SourceLocator = (source?: string) => SourceLocation;

export function topModuleOf(text: string, file: string): YosysModule {
  const { modules } = JSON.parse(text) as { modules: Record<string, YosysModule> };
  const top = Object.values(modules).find(({ attributes }) => attributes.top !== undefined);
  if (!top) throw new InputError('there is no module with any logic in it', { file });
  return top;
}

export function numberParameter({ parameters }: YosysCell, name: string): number {
  return parseInt(parameters[name] ?? '0', 2);
}

export function isConstantBit(bit: YosysBit): bit is string {
  return typeof bit === 'string';
}

export function bitName(name: string, { bits, offset = 0, upto }: YosysVector, index: number): string {
  return bits.length === 1 ? name : `${name}[${offset + (upto ? bits.length - 1 - index : index)}]`;
}

/** The name of each net that a user knows best: an input's, then one of the top module, then any of the user's. */
export function netLabels({ ports, netnames }: YosysModule): Map<YosysBit, string> {
  const rankOf = (name: string): number => {
    if (ports[name]?.direction === 'input') return 0;
    if (netnames[name].hide_name) return 3;
    const isInSubmodule = name.includes('.');
    return isInSubmodule ? 2 : 1;
  };
  const labels = new Map<YosysBit, string>();
  for (const name of Object.keys(netnames).sort((first, second) => rankOf(first) - rankOf(second))) {
    for (const [index, bit] of netnames[name].bits.entries()) {
      if (!labels.has(bit)) labels.set(bit, bitName(name, netnames[name], index));
    }
  }
  return labels;
}

export function pinsOf(
  { connections, port_directions: directions = {} }: YosysCell,
  direction: 'input' | 'output',
): YosysBits {
  return Object.entries(connections).flatMap(([pin, bits]) => (directions[pin] === direction ? bits : []));
}

/** The nets that an input or a cell drives. */
export function drivenNets({ cells, ports }: YosysModule): Set<YosysBit> {
  const inputs = Object.values(ports).flatMap(({ direction, bits }) => (direction === 'input' ? bits : []));
  return new Set([...inputs, ...Object.values(cells).flatMap((cell) => pinsOf(cell, 'output'))]);
}

export function isStorage({ type }: YosysCell): boolean {
  return /dff|dlatch|^\$_?(ff|sr)(_|$)/i.test(type);
}

/** The nearest of the user's names that a net leads to, for a net that Yosys made up. */
export function describeNet(module: YosysModule, bit: YosysBit, towards: 'input' | 'output' = 'output'): string {
  const labels = netLabels(module);
  const from = towards === 'output' ? 'input' : 'output';
  const neighbours = new Map<YosysBit, YosysCell>();
  for (const cell of Object.values(module.cells)) {
    for (const pin of pinsOf(cell, from)) neighbours.set(pin, cell);
  }
  const reached = new Set([bit]);
  for (const net of reached) {
    const label = labels.get(net);
    if (label !== undefined && !label.startsWith('$') && !isConstantBit(net)) return label;
    const cell = isConstantBit(net) ? undefined : neighbours.get(net);
    for (const next of cell ? pinsOf(cell, towards) : []) reached.add(next);
  }
  return 'a net without a name';
}
