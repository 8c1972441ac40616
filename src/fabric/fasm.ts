import { listAt, range } from '../base/arrays.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { excerpt } from '../formats/lines.js';
import { type Bitstream, blankFromHeader, headerOf } from './bitstream.js';
import { type Fabric, HIGH_SELECTION } from './fabric.js';
import type { SlotBits } from './slot-layout.js';

const FORMAT = '2';
const READABLE_FORMATS = ['1', FORMAT];
/** In the order of a slot's bits. */
const FLAGS = ['USED', 'INITIAL', 'REGISTERED'];

const PIECE_LENGTH = 2 ** 16;

interface SlotField {
  name: string;
  offset: number;
  size: number;
}

function slotFields({ controlOffset, phaseOffset, size }: SlotBits): SlotField[] {
  const flags = FLAGS.slice(0, controlOffset).map((name, offset) => ({ name, offset, size: 1 }));
  const control = { name: 'CONTROL', offset: controlOffset, size: phaseOffset - controlOffset };
  const phase = { name: 'PHASE', offset: phaseOffset, size: size - phaseOffset };
  return [...flags, control, phase].filter((field) => field.size > 0);
}

function contextPrefix(fabric: Fabric, context: number): string {
  return fabric.shape.contexts > 1 ? `C${context}.` : '';
}

/** What each selection of a multiplexer is called, from selection 1 on. */
function choiceNames(fabric: Fabric, node: number): string[] {
  const sources = Array.from(listAt(fabric.graph.fanins, node), (fanin) =>
    fabric.graph.nodeName(fanin).replace('.', '_'),
  );
  if (fabric.constantsOf(node) === 0) return [];
  return fabric.constantsOf(node) === 2 ? ['ONE', ...sources] : sources;
}

/**
 * FASM's two reference parsers disagree about backslashes and about all but ASCII. So JSON's quotes become apostrophes,
 * and within its strings every doubtful character is written as in a URL.
 */
function encodeHeader(json: string): string {
  const percentEncoded = (text: string): string =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
  return json.replace(/\\["\\]?|[%'#]|[^ -~]+/g, percentEncoded).replaceAll('"', "'");
}

/** Format 1 holds the JSON itself, which cannot be without double quotes. */
function decodeHeader(annotation: string): string {
  if (annotation.includes('"')) return annotation;
  const percentDecoded = (codes: string): string => Buffer.from(codes.replaceAll('%', ''), 'hex').toString();
  return annotation.replaceAll("'", '"').replace(/(?:%[0-9a-f]{2})+/gi, percentDecoded);
}

/**
 * The configuration as FASM. The bitstream's header rides along as an annotation, so the text is a whole bitstream too.
 */
export function writeFasm(bitstream: Bitstream): string {
  return fasmBytes(bitstream).toString();
}

/** The same. That of a million cells is longer than a string can be. */
export function fasmBytes(bitstream: Bitstream): Buffer {
  const pieces: Buffer[] = [];
  let text = '';
  listSettings(bitstream, (line) => {
    text += `${line}\n`;
    if (text.length < PIECE_LENGTH) return;
    pieces.push(Buffer.from(text));
    text = '';
  });
  return Buffer.concat([...pieces, Buffer.from(text)]);
}

function listSettings(bitstream: Bitstream, add: (line: string) => void): void {
  const { fabric, bits } = bitstream;
  const { graph } = fabric;
  const fields = fabric.layouts.map(slotFields);
  add(`{ .format = "${FORMAT}", .header = "${encodeHeader(headerOf(bitstream))}" }`);
  for (let context = 0; context < fabric.shape.contexts; context++) {
    const prefix = contextPrefix(fabric, context);
    for (let site = 0; site < graph.firstInputPad; site++) {
      const seat = graph.seatOf(site);
      const start = fabric.slotStart(context, seat);
      const feature = `${prefix}${graph.siteName(site)}.CELL`;
      for (const { name, offset, size } of fields[seat.slot ?? 0]) {
        const field = bits.subarray(start + offset, start + offset + size);
        if (!field.includes(1)) continue;
        const value = `[${size - 1}:0] = ${size}'b${field.toReversed().join('')}`;
        add(`${feature}.${name}${FLAGS.includes(name) ? '' : value}`);
      }
    }
    for (let node = graph.firstWire; node < graph.nodeCount; node++) {
      const selection = fabric.readSelection(bits, context, node);
      const source = selection === 0 ? -1 : fabric.selectedNode(node, selection);
      if (source >= 0) add(`${prefix}${graph.nodeName(node)}.${graph.nodeName(source).replace('.', '_')}`);
      else if (selection === HIGH_SELECTION && node >= graph.firstPin) {
        add(`${prefix}${graph.nodeName(node)}.ONE`);
      }
    }
  }
}

interface Setting {
  feature: string;
  /** The addresses that are set to 1. */
  addresses: number[];
  location: SourceLocation;
}

const FEATURE = String.raw`([A-Za-z][\w.]*)`;
/** `[high]` or `[high:low]`. */
const ADDRESSES = String.raw`\[\s*(\d{1,6})\s*(?::\s*(\d{1,6})\s*)?\]`;
/** `= digits`, with a width and a radix if it is written as in Verilog. */
const VALUE = String.raw`=\s*(?:(\d*)\s*'([bodh]))?\s*([0-9a-f_]+)`;
const SETTING = new RegExp(String.raw`^\s*(?:${FEATURE}\s*(?:${ADDRESSES})?\s*(?:${VALUE})?)?\s*$`, 'i');
const RADIX_PREFIXES: Record<string, string> = { b: '0b', o: '0o', d: '', h: '0x' };

function parseSetting(match: RegExpExecArray, location: SourceLocation): Setting {
  const [, feature, high = '0', low = high, width, radix = 'd', digits = '1'] = match;
  let value: string;
  try {
    value = BigInt(RADIX_PREFIXES[radix.toLowerCase()] + digits.replaceAll('_', '')).toString(2);
  } catch {
    throw new InputError(`${excerpt(digits)} is not a number in that base`, location);
  }
  if (Math.max(value.length, Number(width ?? 0)) > Number(high) - Number(low) + 1) {
    throw new InputError('the value is wider than its address range', location);
  }
  return {
    feature,
    addresses: range(value.length)
      .filter((bit) => value[value.length - 1 - bit] === '1')
      .map((bit) => Number(low) + bit),
    location,
  };
}

/** Reads `{ name = "value", ... }` at the start of a text; only a comment may follow. */
function parseAnnotations(text: string, location: SourceLocation): [name: string, value: string][] {
  const annotations: [string, string][] = [];
  const opening = /\s*[{,]\s*([.\w]+)\s*=\s*"/y;
  let position = 0;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    let end = opening.lastIndex;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    annotations.push([match[1], text.slice(opening.lastIndex, end).replace(/\\(["\\])/g, '$1')]);
    position = end + 1;
    opening.lastIndex = position;
  }
  if (!/^\s*\}\s*(#.*)?$/.test(text.slice(position))) {
    throw new InputError('expected annotations such as { name = "value" }', location);
  }
  return annotations;
}

export function parseFasm(text: string, file: string): Bitstream {
  const settings: Setting[] = [];
  let bitstream: Bitstream | undefined;
  const lines = text.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const location = { file, line: index + 1 };
    const parts = [lines[index]];
    while (index + 1 < lines.length && lines[index].trimEnd().endsWith('\\') && !lines[index].includes('#')) {
      index++;
      parts.push(lines[index]);
    }
    const line = parts
      .map((part, place) => (place < parts.length - 1 ? part.trimEnd().slice(0, -1) : part).trim())
      .join(' ');
    const end = line.search(/[{#]|$/);
    // With runs of blanks, the pattern would take cubic time to fail.
    const match = SETTING.exec(line.slice(0, end).replace(/\s+/g, ' '));
    if (!match) {
      throw new InputError(`expected a feature such as X1Y1.CELL.USED, found ${excerpt(line.trim())}`, location);
    }
    if (match[1]) settings.push(parseSetting(match, location));
    const rest = line.slice(end);
    for (const [name, value] of rest.startsWith('{') ? parseAnnotations(rest, location) : []) {
      if (name === '.format' && !READABLE_FORMATS.includes(value)) {
        throw new InputError(
          `this FASM has format ${excerpt(value)}, and this version of Limen reads ${READABLE_FORMATS.join(' and ')}`,
          location,
        );
      }
      if (name !== '.header') continue;
      const blank = blankFromHeader(decodeHeader(value), location);
      if (bitstream && headerOf(bitstream) !== headerOf(blank)) {
        throw new InputError('a second header describes another array', location);
      }
      bitstream = blank;
    }
  }
  if (!bitstream) {
    throw new InputError('the { .header = "..." } annotation, which says what array this is, is missing', { file });
  }
  applySettings(bitstream, settings);
  return bitstream;
}

function applySettings({ fabric, bits }: Bitstream, settings: Setting[]): void {
  const { graph } = fabric;
  const wanted = new Set(settings.map(({ feature }) => feature.split('.').slice(-3, -1).join('.')));
  const owners = new Map(range(graph.firstInputPad).map((site) => [`${graph.siteName(site)}.CELL`, site]));
  for (let node = graph.firstWire; node < graph.nodeCount; node++) {
    if (wanted.has(graph.nodeName(node))) owners.set(graph.nodeName(node), node);
  }
  const contexts = new Map(range(fabric.shape.contexts).map((context) => [contextPrefix(fabric, context), context]));
  const fields = fabric.layouts.map(slotFields);
  const fieldsOf = (site: number): SlotField[] => fields[site % graph.slotCount];
  const leavesOf = (owner: number): string[] =>
    owner < graph.firstInputPad ? fieldsOf(owner).map(({ name }) => name) : choiceNames(fabric, owner);

  for (const { feature, addresses, location } of settings) {
    const [, prefix = '', ownerName, leaf] = /^(C\d+\.)?(\w+\.\w+)\.(\w+)$/.exec(feature) ?? [];
    const context = contexts.get(prefix);
    const owner = owners.get(ownerName);
    const choice = owner === undefined ? -1 : leavesOf(owner).indexOf(leaf);
    if (context === undefined || owner === undefined || choice < 0) {
      throw new InputError(`this array has no feature ${excerpt(feature)}`, location);
    }
    const field = owner < graph.firstInputPad ? fieldsOf(owner)[choice] : undefined;
    for (const address of addresses) {
      if (address >= (field?.size ?? 1)) throw new InputError(`${feature} has no bit ${address}`, location);
      if (field) {
        bits[fabric.slotStart(context, graph.seatOf(owner)) + field.offset + address] = 1;
        continue;
      }
      const earlier = fabric.readSelection(bits, context, owner);
      if (earlier !== 0 && earlier !== choice + 1) throw new InputError(`${ownerName} is given two sources`, location);
      fabric.writeSelection(bits, context, owner, choice + 1);
    }
  }
}
