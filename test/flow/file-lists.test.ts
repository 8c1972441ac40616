import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { gatherFiles } from '../../src/flow/design-files.js';
import type { ReadOptions } from '../../src/flow/verilog/options.js';
import { isInput } from '../../src/formats/saving/inputs.js';
import { scratch } from '../support/tools.js';

afterEach(() => vi.unstubAllEnvs());

/** What `list.f` says, with paths counted from its folder. */
function gather(list: string, more: Record<string, string> = {}, options: ReadOptions = {}) {
  const folder = scratch();
  for (const [name, text] of Object.entries({ 'list.f': list, 'a.v': '', 'b.sv': '', 'my rtl/c.v': '', ...more })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  vi.stubEnv('LIMEN_ROOT', folder);
  const gathered = gatherFiles([], { ...options, fileLists: [join(folder, 'list.f')] });
  return { ...gathered, ...gathered.options, folder, files: gathered.files.map((file) => relative(folder, file)) };
}

test.each([
  'a.v\nb.sv\n"my rtl/c.v"',
  "\ufeff// it's a \"list\r\na.v  # first\r\n/* x.v\r\n y.v */ b.sv\t'my rtl/c.v' // last\r\n",
  'a.v \\\n  b.sv \\\n  my\\ rtl/c.v\n',
  '$LIMEN_ROOT/a.v ${LIMEN_ROOT}//b.sv "$(LIMEN_ROOT)/my rtl"/c.v',
  '.\\a.v\n./b.sv\n"my rtl\\c.v"',
  '-v "my rtl/c.v" a.v b.sv',
])('a list names its files: %j', (list) => {
  expect(gather(list)).toMatchObject({ files: ['a.v', 'b.sv', 'my rtl/c.v'], warnings: [] });
});

test.each([
  ['+define+A=1+B+C=', { A: 1, B: 1, C: '' }],
  ["-DA=8'hff -D B='b1 -define C -DA=2", { A: 2, B: "'b1", C: 1 }],
  ['+define+A="x + y"+B=\\"f.hex\\"+C="\\"g.hex\\""', { A: '"x + y"', B: '"f.hex"', C: '"g.hex"' }],
  ['-DA=\'"x y"\' "-DB=1 + 2" -D \'C=3 + 4\' -DD=$clog2(8)', { A: '"x y"', B: '1 + 2', C: '3 + 4', D: '$clog2(8)' }],
])('a list defines macros: %s', (list, defines) => {
  expect(gather(`a.v ${list}`).defines).toEqual(defines);
});

test('a list gives parameters, folders and the top, and the options win over it', () => {
  const list = 'a.v -GW=8 -G N=-3 --top-module core +incdir+x+"my rtl"+ -I/y -DA=1 -DB=2';
  const { folder, ...own } = gather(list);
  expect(own).toMatchObject({ top: 'core', parameters: { W: 8, N: -3 } });
  expect(own.includeFolders).toEqual(['x', join(folder, 'x'), 'my rtl', join(folder, 'my rtl'), '/y']);
  const given = gather(
    list,
    {},
    { top: 'cpu', parameters: { W: 2n ** 63n }, defines: { A: 5 }, includeFolders: ['z'] },
  );
  expect(given).toMatchObject({ top: 'cpu', parameters: { W: '9223372036854775808', N: -3 }, defines: { A: 5, B: 2 } });
  expect(given.includeFolders?.[0]).toBe('z');
});

test('a path counts from the current folder first, and after -F from the list, and lists are inputs', () => {
  const more = { 'sub/inner.f': 'examples/adder.v d.v', 'sub/examples/adder.v': '', 'sub/d.v': '' };
  const { files, folder } = gather('-f sub/inner.f -f sub/inner.f', more);
  expect(files).toEqual([relative(folder, 'examples/adder.v'), 'sub/d.v']);
  expect(['list.f', 'sub/inner.f'].map((list) => isInput(join(folder, list)))).toEqual([true, true]);
  expect(gather('-F sub/inner.f', more).files).toEqual(['sub/examples/adder.v', 'sub/d.v']);
});

test("a simulator's options and programs are passed over with a warning", () => {
  expect(gather('a.v\n-Wall --timescale 1ns/1ps -sv b.sv\nbench.cpp +define+N="8"')).toMatchObject({
    files: ['a.v', 'b.sv'],
    warnings: [
      expect.stringMatching(/list.f:3: "bench.cpp" is for a simulator/),
      expect.stringMatching(/list.f:3: N="8" is taken as a string/),
      expect.stringMatching(/list.f:2: .*"-Wall", "--timescale 1ns\/1ps", "-sv"$/),
    ],
  });
});

test.each([
  ['gone.v', /list.f:3: there is no file "gone.v"/],
  ['*.v', /list.f:3: .*patterns are not expanded/],
  ['core.vhd', /list.f:3: "core.vhd" is not Verilog/],
  ['-f other.f', /other.f:1: a file list includes itself: .*list.f -> .*other.f -> .*list.f/],
  ['-y cells +libext+.v', /list.f:3: -y is not read/],
  ['-pvalue+W=3', /list.f:3: the option "-pvalue\+W=3" is unknown/],
  ['$LIMEN_UNSET/a.v', /list.f:3: the variable LIMEN_UNSET is not set/],
  ['"a.v\nb.sv"', /list.f:3: this quote is not closed/],
  ['/* a.v', /list.f:3: this comment is not closed/],
  ['-f', /list.f:3: -f needs a value/],
  ['+incdir+ x', /list.f:3: \+incdir\+ needs a value/],
  ['-GW', /list.f:3: -G takes NAME=VALUE/],
  ['-GW=2*8', /list.f:3: -G takes one Verilog number for W/],
  ['+define+a;b', /list.f:3: -D takes a plain Verilog identifier/],
  ['--top=a -s b', /list.f:3: there are two top modules, "a" and "b"/],
  ['+define+A', /list.f: it names no Verilog file/],
])('a faulty list is refused with its line: %s', (list, message) => {
  expect(() => gather(`/* one\ntwo */\n${list}`, { 'other.f': '-f list.f', 'core.vhd': '' })).toThrow(message);
});
