import { InputError, listNames } from '../../base/errors.js';
import { type CombinationalBlock, combinationalBlocks } from '../../formats/verilog/combinational-blocks.js';
import { drivenNets, type YosysModule } from '../../formats/verilog/json-netlist.js';
import { argumentsAt, codeOf, offsetAt, type Token } from '../../formats/verilog/tokens.js';
import type { Sources } from './sources.js';

/**
 * Logic follows all its inputs at once, but in simulation an `always` block runs only when its list says so, and then
 * from top to bottom. Refuses the blocks for which that makes a difference.
 */
export function checkSensitivity(rtlil: string, module: YosysModule, sources: Sources): void {
  const isAlways = (source: string): boolean => tokensAt(source, sources)[0]?.text === 'always';
  for (const block of combinationalBlocks(rtlil, isAlways)) {
    const tokens = tokensAt(block.source, sources);
    const refusal = (cause: string): InputError => new InputError(cause, sources.locate(block.source));
    const early = readTooEarly(block, tokens);
    if (early !== undefined) {
      throw refusal(
        `this block reads "${early}" before it assigns it, so simulation uses the old value; assign it first`,
      );
    }
    const missing = missingFromList(block, tokens, module);
    if (missing.length > 0) {
      const cause = `the sensitivity list lacks ${listNames(missing)}, so simulation keeps old values`;
      throw refusal(`${cause}; write always @*, or name a clock edge`);
    }
  }
}

/** From the start of a block to the end of its last line. */
function tokensAt(source: string, sources: Sources): Token[] {
  const place = sources.placeOf(source);
  const lastLine = /-(\d+)\.\d+$/.exec(source)?.[1];
  if (!place?.line || lastLine === undefined) return [];
  const { text } = place.file;
  // A macro earlier in the line moves Yosys's columns.
  const start = text.startsWith('always', place.offset) ? place.offset : offsetAt(text, place.line);
  return codeOf(text.slice(start, offsetAt(text, Number(lastLine) + 1)));
}

/** The name as it stands in the text, without the generate block around it or the word of an array. */
function spokenName(name: string): string {
  return name.replace(/\[-?\d+\]/g, '').replace(/^.*\./, '');
}

/** A non-blocking assignment makes the block run again, and so does no harm. */
function readTooEarly({ reads, assigns }: CombinationalBlock, tokens: Token[]): string | undefined {
  const own = reads.filter(({ name, low, high }) =>
    assigns.some((target) => target.name === name && target.low <= high && low <= target.high),
  );
  return own.map(({ name }) => spokenName(name)).find((name) => hasBlockingAssignment(tokens, name));
}

function hasBlockingAssignment(tokens: Token[], name: string): boolean {
  let depth = 0;
  const withoutSelects = tokens.filter(({ text }) => {
    if (text === '[') depth++;
    if (text === ']') depth--;
    return depth === 0 && text !== ']';
  });
  const words = withoutSelects.map(({ text }) => text);
  return words.some((word, place) => word === name && words[place + 1] === '=' && words[place + 2] !== '=');
}

function missingFromList({ reads, memories }: CombinationalBlock, tokens: Token[], module: YosysModule): string[] {
  if (tokens[1]?.text !== '@' || tokens[2]?.text !== '(') return [];
  const list = argumentsAt(tokens, 2).values.flat();
  if (list.some(({ text, kind }) => text === '*' || kind === 'directive' || kind === 'attribute')) return [];
  const listed = new Set(list.map(({ text }) => text.replace(/^\\/, '')));
  const isListed = (name: string): boolean => listed.has(name) || listed.has(spokenName(name));
  const wires = [...new Set(reads.map(({ name }) => name))].filter((name) => !isListed(name));
  const missing = [...changing(wires, module), ...memories.filter((name) => !isListed(name))];
  return [...new Set(missing.map(spokenName))];
}

/** Those of the wires that are no constant, in some instance of their module. */
function changing(wires: string[], module: YosysModule): string[] {
  if (wires.length === 0) return [];
  const driven = drivenNets(module);
  const live = Object.keys(module.netnames).filter((net) => module.netnames[net].bits.some((bit) => driven.has(bit)));
  return wires.filter((wire) => live.some((net) => net === wire || net.endsWith(`.${wire}`)));
}
