import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readDesign } from '../../src/flow/read.js';
import { designSummary, READERS } from '../support/readers.js';
import { scratch, scratchFile } from '../support/tools.js';

/** How a format writes a comment, and a place where it lets a line go on. */
interface Syntax {
  comment?: (text: string) => string;
  continued?: [RegExp, string];
}

const hash = (text: string) => `# café\n${text}# naïve\n`;
const slashes = (text: string) => `/* café */\n${text}// naïve\n`;
const lineBased: Syntax = { comment: hash, continued: [/(?<=\S) (?=[^\n]+\n$)/, ' \\\n  '] };
const directives: Syntax = { comment: hash, continued: [/(?<=^(\.\w+|\w+ =)) /gm, ' \\\n  '] };
const yaml: Syntax = { comment: hash, continued: [/^format: 1/m, 'format:\n  1'] };
const SYNTAX: Record<string, Syntax> = {
  blif: directives,
  bench: directives,
  pla: directives,
  th: directives,
  aag: { comment: (text) => `${text}c\ncafé\n`, continued: [/(?<=^8 2) /m, ' \\\n'] },
  liberty: { comment: slashes, continued: [/, /g, ', \\\n'] },
  architecture: yaml,
  device: yaml,
  flow: yaml,
  vectors: { comment: hash, continued: [/, /g, ', \\\n'] },
  pins: lineBased,
  chip: lineBased,
  fasm: { comment: hash, continued: [/\] = /g, '] = \\\n  '] },
  results: {},
};

const BOM = Buffer.from('\ufeff');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const FORMS: Record<string, (text: string, syntax: Syntax) => string | Buffer> = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  'Latin-1 comments': (text, { comment = String }) => Buffer.from(comment(text), 'latin1'),
  'Latin-1 comments after a mark': (text, { comment = String }) =>
    Buffer.concat([BOM, Buffer.from(comment(text), 'latin1')]),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  // Blanks within quoted or free text are part of its value.
  tabs: (text) =>
    text
      .replace(/^( {2})+/gm, (indent) => '\t'.repeat(indent.length / 2))
      .replace(/^[^"\n:]+$/gm, (line) => (/^\t|^#/.test(line) ? line : line.replaceAll(' ', '\t')))
      .replace(/^(\w+:) /gm, '$1\t'),
  'continuation lines with CRLF': (text, { continued }) =>
    (continued ? text.replace(...continued) : text).replaceAll('\n', '\r\n'),
  'no final newline': (text) => text.trimEnd(),
  gzip: (text) => gzipSync(text),
};

function oddPath(name: string, content: string | Uint8Array) {
  const folder = join(scratch(), 'mes données');
  mkdirSync(folder);
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const readAny = async (file: string) => designSummary(await readDesign(file));

test.each([...Object.keys(SYNTAX), 'aig', 'bit'])('%s reads the same however it was saved', async (name) => {
  const { extension, sample, read: own } = READERS[name];
  const read = ['blif', 'bench', 'pla', 'th', 'aag', 'aig'].includes(name) ? readAny : own;
  const expected = await read(scratchFile(`a${extension}`, sample));
  expect(await read(oddPath(`été 1${extension.toUpperCase()}`, sample))).toEqual(expected);
  expect(await read(oddPath(`été 1${extension.toUpperCase()}.GZ`, gzipSync(sample)))).toEqual(expected);
  if (typeof sample !== 'string') return;
  const { continued } = SYNTAX[name];
  if (continued) expect(sample).toMatch(continued[0]);
  for (const [form, save] of Object.entries(FORMS))
    expect(await read(scratchFile(`a${extension}`, save(sample, SYNTAX[name]))), form).toEqual(expected);
});

test('Verilog and its includes read the same however they were saved', async () => {
  // One design takes a file of every form, since each start of Yosys is slow.
  const syntax: Syntax = { comment: slashes, continued: [/ \^ /, ' \\\n ^ '] };
  const forms = Object.values(FORMS);
  const part = (index: number) =>
    `\`define MIX${index} a[${index}] ^ b\n  assign y[${index}] = \`MIX${index}; // mixed\n`;
  const top = `module top(input [${forms.length - 1}:0] a, input b, output [${forms.length - 1}:0] y);\n${forms.map((_, index) => `\`include "pièce ${index}.VH"\n`).join('')}endmodule`;
  const file = oddPath('été 1.V.GZ', gzipSync(utf16(`\ufeff${top.replaceAll('\n', '\r\n')}`)));
  forms.forEach((save, index) => writeFileSync(join(file, '..', `pièce ${index}.VH`), save(part(index), syntax)));
  const { design } = await readDesign(file);
  const { aig, inputs, outputs } = design;
  expect(inputs).toEqual([...forms.map((_, index) => `a[${index}]`), 'b']);
  expect(outputs.map(({ literal }) => literal)).toEqual(
    forms.map((_, index) => aig.xor(aig.input(index), aig.input(forms.length))),
  );
});

const binaryAiger = Buffer.from(READERS.aig.sample);
test.each([
  ['blif', utf16('\ufeff.model a\n').subarray(0, -1), /UTF-16 text is cut off/],
  ['blif', Buffer.from([0xff, 0xfe, 0, 0, 46, 0, 0, 0]), /UTF-32/],
  ['blif', gzipSync('.model a\n').subarray(0, 15), /gzip data is cut off/],
  ['vectors', 'PK\x03\x04', /zip archive/],
  ['aig', binaryAiger.toString().replaceAll('\n', '\r\n'), /changed to CRLF/],
  ['aig', Buffer.concat([BOM, binaryAiger]), /saved as text/],
  ['architecture', 'format: 1\ncell:\n  family: lut\n\t inputs: 4\n', /:4: .*[Tt]ab/],
])('an unreadable %s names its cause (%#)', (name, content, cause) => {
  expect(() => READERS[name].read(scratchFile(`a${READERS[name].extension}`, content))).toThrow(cause);
});
