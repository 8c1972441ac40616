import { range } from '../../../base/arrays.js';
import { numberParameter, type YosysBits, type YosysCell, type YosysMemory } from '../json-netlist.js';
import { constantBits, INTEGER_BITS, isAllZero, repeatBit, resized, type WordEditor } from './editor.js';

/** Puts the cells that give a memory its first contents in the order in which simulation applies them. */
export type InitialOrder = (memory: string, cells: YosysCell[]) => YosysCell[];

/** Turns every memory into registers and multiplexers. A word that is missing, or that a ROM does not set, is `x`. */
export function expandMemories(editor: WordEditor, order: InitialOrder): void {
  const { module } = editor;
  const ports = new Map<string, YosysCell[]>();
  for (const [name, cell] of Object.entries(module.cells)) {
    if (!/^\$mem(rd|wr|init)/.test(cell.type)) continue;
    const memory = cell.parameters.MEMID.replace(/^\\/, '');
    if (!ports.has(memory)) ports.set(memory, []);
    ports.get(memory)?.push(cell);
    editor.remove(name);
  }
  for (const [name, memory] of Object.entries(module.memories ?? {})) {
    const portsOf = (kind: string): YosysCell[] => (ports.get(name) ?? []).filter(({ type }) => type.startsWith(kind));
    editor.source = memory.attributes.src;
    const initials = initialWords(memory, order(name, sortedBy(portsOf('$meminit'), 'PRIORITY')));
    const writes = sortedBy(portsOf('$memwr'), 'PORTID');
    const words = writes.length === 0 ? initials : storedWords(editor, { name, memory, initials }, writes);
    for (const { connections } of portsOf('$memrd')) {
      const word = readWord(editor, memory, words, widened(connections.ADDR));
      editor.connect(connections.DATA, editor.xor(word, repeatBit(editor.doubt(connections.ADDR)[0], word.length)));
    }
  }
  delete module.memories;
}

/** An address may be too narrow to reach every word. Only one of an integer's width can be negative. */
function widened(address: YosysBits): YosysBits {
  return resized(address, Math.max(address.length, INTEGER_BITS), false);
}

function sortedBy(cells: YosysCell[], parameter: string): YosysCell[] {
  return cells.toSorted((first, second) => numberParameter(first, parameter) - numberParameter(second, parameter));
}

function initialWords({ size, width, start_offset: first }: YosysMemory, cells: YosysCell[]): YosysBits[] {
  const words = range(size).map(() => repeatBit('x', width));
  for (const { connections } of cells) {
    const { ADDR: given, DATA: data, EN: enables = repeatBit('1', width) } = connections;
    if (given.includes('x')) continue;
    const address = widened(given);
    // Addresses wrap round, so that a negative one is a large one.
    const start = Number(BigInt.asUintN(address.length, BigInt(`0b0${address.toReversed().join('')}`) - BigInt(first)));
    for (const [place, bit] of data.entries()) {
      const word = words[start + Math.floor(place / width)];
      if (word && enables[place % width] === '1') word[place % width] = bit;
    }
  }
  return words;
}

interface NamedMemory {
  name: string;
  memory: YosysMemory;
  initials: YosysBits[];
}

/** A register for each word, named as the user would. A later write port wins. */
function storedWords(editor: WordEditor, { name, memory, initials }: NamedMemory, writes: YosysCell[]): YosysBits[] {
  const { width, start_offset: first } = memory;
  const clock = { CLK_POLARITY: numberParameter(writes[0], 'CLK_POLARITY'), WIDTH: width };
  const selections = writes.map(({ connections }) => addressDecoder(editor, widened(connections.ADDR)));
  const ports = writes.map(({ connections }) => withoutUnknownWrites(editor, connections));
  return initials.map((initial, index) => {
    const stored = editor.newNets(width);
    const attributes = { ...memory.attributes, init: initial.toReversed().join('') };
    editor.module.netnames[`${name}[${first + index}]`] = { hide_name: 0, bits: stored, attributes };
    let next = stored;
    for (const [port, connections] of ports.entries()) {
      next = written(editor, next, connections, selections[port](first + index));
    }
    editor.addCell('$dff', clock, { CLK: writes[0].connections.CLK, D: next, Q: stored });
    return stored;
  });
}

/** A write to an unknown address does nothing. */
function withoutUnknownWrites(editor: WordEditor, port: YosysCell['connections']): YosysCell['connections'] {
  const isKnown = editor.binary('$eqx', [editor.doubt(port.ADDR), ['0']], 1);
  const guarded = new Map([...new Set(port.EN)].map((enable) => [enable, editor.and(isKnown, [enable])[0]]));
  return { ...port, EN: port.EN.flatMap((enable) => guarded.get(enable) ?? []) };
}

/** Says whether an address is a given one. Each half of the address is decoded once, and shared by the words. */
function addressDecoder(editor: WordEditor, address: YosysBits): (wanted: number) => YosysBits {
  if (isAllZero(address)) return (wanted) => [wanted === 0 ? '1' : '0'];
  if (address.length <= 1) return (wanted) => editor.equal(address, constantBits(wanted, address.length));
  const used = address.findLastIndex((bit) => bit !== '0') + 1;
  const lowBits = Math.max(1, used >> 1);
  const low = memoised(addressDecoder(editor, address.slice(0, lowBits)));
  const high = memoised(addressDecoder(editor, address.slice(lowBits)));
  const span = 2 ** lowBits;
  return (wanted) => editor.and(low(wanted - span * Math.floor(wanted / span)), high(Math.floor(wanted / span)));
}

function memoised(decoder: (wanted: number) => YosysBits): (wanted: number) => YosysBits {
  const known = new Map<number, YosysBits>();
  return (wanted) => {
    if (!known.has(wanted)) known.set(wanted, decoder(wanted));
    return known.get(wanted) as YosysBits;
  };
}

/** A word after one write port. The bits that share an enable share a multiplexer. */
function written(
  editor: WordEditor,
  word: YosysBits,
  { EN: enables, DATA: data }: YosysCell['connections'],
  isSelected: YosysBits,
): YosysBits {
  const result = [...word];
  for (const enable of new Set(enables)) {
    const places = range(word.length).filter((place) => enables[place] === enable);
    const pick = (bits: YosysBits): YosysBits => places.map((place) => bits[place]);
    const changed = editor.mux(editor.and(isSelected, [enable]), pick(word), pick(data));
    for (const [index, place] of places.entries()) result[place] = changed[index];
  }
  return result;
}

function readWord(
  editor: WordEditor,
  { width, start_offset: first }: YosysMemory,
  words: YosysBits[],
  address: YosysBits,
): YosysBits {
  const missing = repeatBit('x', width);
  // The choices left, by the bits of their address that are not yet used.
  let choices = new Map(words.map((word, index) => [BigInt.asUintN(address.length, BigInt(first + index)), word]));
  for (const bit of address) {
    const pairs = new Set([...choices.keys()].map((place) => place >> 1n));
    const before = choices;
    const choose = (pair: bigint): YosysBits =>
      editor.mux([bit], before.get(2n * pair) ?? missing, before.get(2n * pair + 1n) ?? missing);
    choices = new Map([...pairs].map((pair) => [pair, choose(pair)]));
  }
  return choices.get(0n) ?? missing;
}
