import { readFileSync, writeFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import * as limen from '../../dist/index.js';
import { C17 } from '../support/designs.js';
import { scratch, scratchFile } from '../support/tools.js';
import { tunableFolder } from '../support/tunable.js';

afterEach(() => vi.unstubAllEnvs());

const QUICK = { effort: 'fast', stopAfter: 'map', optimize: false } as const;

test('parameters keep their values, a hostile string stays text, and SYNTHESIS is defined', async () => {
  const file = scratchFile(
    'values.v',
    `module values #(parameter KEY = 0, OFFSET = 1, TEXT = "", MASK = 0)
       (output [63:0] key, output [39:0] offset, output negative, output [159:0] text, output [7:0] mask, output built);
       assign key = KEY, offset = OFFSET, negative = OFFSET < 0, text = TEXT, mask = MASK;
     \`ifdef SYNTHESIS
       assign built = 1;
     \`else
       assign built = 0;
     \`endif
     endmodule`,
  );
  const text = 'x"); `a\\ \n; shell ls';
  const parameters = { KEY: 2n ** 64n - 3n, OFFSET: -5, TEXT: text, MASK: '0x5a' };
  const { design } = await limen.readDesign(file, { parameters });
  const bytes = BigInt(`0x${Buffer.from(text).toString('hex')}`);
  expect(limen.simulate(design, [{}])).toEqual([
    { key: 2n ** 64n - 3n, offset: 2 ** 40 - 5, negative: 1, text: bytes, mask: 0x5a, built: 1 },
  ]);
  expect(design.verilog).toEqual({ parameters: { ...parameters, KEY: '18446744073709551613' } });
  await expect(limen.readDesign(file, { parameters: { key: 1 } })).rejects.toThrow(/no parameter "key" in "values"/);
});

test('a list alone is a design, and reports state what it was read with', async () => {
  const fileLists = [`${tunableFolder()}/step.f`];
  const { design } = await limen.readDesign([], { fileLists, defines: { DOWN: 2 } });
  expect(design.inputs).toEqual(['a[0]', 'a[1]', 'a[2]']);
  expect(limen.simulate(design, [{ a: 7 }, { a: 0 }])).toEqual([{ y: 1 }, { y: 2 }]);
  const approximate = await limen.run(design, limen.loadTarget('lut4'), { ...QUICK, errorRate: 0.6 });
  expect(approximate.report).toMatchObject({ verified: 'approximate', verilog: { defines: { DOWN: 2 } } });
  const { rows } = await limen.compare([], {
    ...QUICK,
    architectures: ['fptla'],
    fileLists,
    parameters: { WIDTH: 4n },
    defines: { DOWN: 1 },
  });
  expect(rows).toMatchObject([
    { design: 'step', status: 'done', verilog: { defines: { DOWN: 1 }, parameters: { WIDTH: 4 } } },
  ]);
});

test('a library of -v is never taken for the top', async () => {
  const folder = scratch({
    'top.v': 'module top(input a, output y); assign y = !a; endmodule',
    'cells.v': `module leaf(input a, output y); assign y = a; endmodule
      module tree(input a, output y); leaf one(a, y); endmodule`,
    'all.f': 'top.v -v cells.v',
  });
  await expect(limen.readDesign(`${folder}/all.f`)).rejects.toThrow(/cells.v: the top module would be "tree"/);
  const { design } = await limen.readDesign(`${folder}/all.f`, { top: 'top' });
  expect(limen.simulate(design, [{ a: 0 }])).toEqual([{ y: 1 }]);
});

test.each([
  [{ defines: ['A'] }, /"defines": expected names with their values/],
  [{ defines: { A: true } }, /"defines.A": expected a number or text/],
  [{ defines: { A: '1\n`include "x"' } }, /"defines.A": takes one line/],
  [{ parameters: { 'a b': 1 } }, /"parameters.a b": takes a plain Verilog identifier/],
  [{ parameters: { W: 2 ** 60 } }, /"parameters.W": .*more than 53 bits/],
  [{ parameters: { W: [8, 16] } }, /"parameters.W": expected a number or text/],
  [{ includeFolders: 'headers' }, /"includeFolders": expected array/],
  [{ fileLists: [3] }, /"fileLists.0": expected string/],
])('a wrong option is named: %j', async (options, message) => {
  await expect(limen.readDesign('examples/adder.v', options as never)).rejects.toThrow(message);
  await expect(limen.compare(['examples/adder.v'], options as never)).rejects.toThrow(message);
});

test('a design that is not Verilog refuses parameters and warns of macros', async () => {
  const file = scratchFile('c17.bench', C17);
  const { design, warnings } = await limen.readDesign(file, { defines: { A: 1 }, includeFolders: ['.'] });
  expect(warnings).toEqual([expect.stringMatching(/-D changes nothing/), expect.stringMatching(/-I changes nothing/)]);
  await expect(limen.readDesign(file, { parameters: { W: 1 } })).rejects.toThrow(/c17.bench: -G W: no Verilog/);
  await expect(limen.compare([design], { parameters: { W: 1 } })).rejects.toThrow(/-G W: no Verilog/);
});

test('the shipped flow tries an adder at 8, 16 and 32 bits', async () => {
  const shipped = readFileSync('flows/adder-widths.yaml', 'utf8').replace(
    /architectures:[^]*/,
    'architectures: [lut4]\n',
  );
  const flow = scratchFile('flow.yaml', `${shipped}options: { effort: fast, optimize: false, stopAfter: place }\n`);
  const comparison = await limen.sweep(flow, { workers: 1 });
  const inputCounts = comparison.rows.map((row) => row.status === 'done' && Object.keys(row.pins!.inputs).length);
  expect(inputCounts).toEqual([17, 33, 65]);
  expect(comparison.summary).toMatchObject([{ runs: 3 }]);
  const firstColumns = limen.writeResultsCsv(comparison).match(/^[^,]+,[^,]+/gm);
  expect(firstColumns).toEqual([
    'design,parameter.WIDTH',
    'adder(WIDTH=8),8',
    'adder(WIDTH=16),16',
    'adder(WIDTH=32),32',
  ]);
});

test("a sweep's keys follow a list, its variables, an include and the options, and nothing else", async () => {
  const folder = tunableFolder({ 'step.f': '+incdir+headers -GWIDTH=$LIMEN_WIDTH step.v' });
  const keyWith = async (design: limen.FlowDesign = {}) => {
    const flow = { designs: [{ fileLists: [`${folder}/step.f`], ...design }], architectures: ['lut4'], options: QUICK };
    // This shard has no job, so the sweep only plans.
    const { rows } = await limen.sweep(flow, { out: `${folder}/out`, shard: { index: 2, count: 2 } });
    expect(rows).toMatchObject([{ status: 'pending' }]);
    return rows[0].job;
  };
  vi.stubEnv('LIMEN_WIDTH', '3');
  const keys = [await keyWith()];
  expect(await keyWith({ name: 'other' })).toBe(keys[0]);
  vi.stubEnv('LIMEN_WIDTH', '4');
  keys.push(await keyWith());
  writeFileSync(`${folder}/step.f`, '+incdir+headers -GWIDTH=5 step.v');
  keys.push(await keyWith());
  writeFileSync(`${folder}/headers/step.vh`, '`define STEP 1\n');
  keys.push(await keyWith());
  keys.push(await keyWith({ defines: { UNUSED: 1 } }));
  expect(new Set(keys).size).toBe(5);
});

test('a reading that is stopped while Yosys loads is a row, and the process lives', async () => {
  // Yosys loads at some moment in this span. Where a machine is faster or slower, the rows are right all the same.
  for (const timeoutSeconds of [0.3, 0.4, 0.5, 0.6, 0.7]) {
    const flow = { designs: ['$EXAMPLES/multiplier.v'], architectures: ['fptla'], timeoutSeconds };
    expect((await limen.sweep(flow)).rows).toMatchObject([{ status: 'timeout' }]);
  }
});
