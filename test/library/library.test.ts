import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import type * as Library from '../../src/index.js';
import { call, limen as command, scratch, scratchFile, testWith } from '../support/tools.js';

// Workers run built files, so these tests use the built library.
const BUILT = pathToFileURL(resolve('dist/index.js')).href;
const limen: typeof Library = await import(BUILT);
const quick = { effort: 'fast', optimize: false } as const;

const adder = limen.buildDesign('adder', (circuit) => {
  const first = circuit.inputs('a', 3);
  const second = circuit.inputs('b', 3);
  let carry = circuit.constant(0);
  const sums = first.map((bit, place) => {
    const sum = circuit.xor(bit, second[place], carry);
    carry = circuit.threshold([bit, second[place], carry], [1, 1, 1], 2);
    return sum;
  });
  circuit.outputs('sum', [...sums, carry]);
});
const pairs = Array.from({ length: 64 }, (_, row) => ({ a: row % 8, b: row >> 3 }));
const sums = pairs.map(({ a, b }) => ({ sum: a + b }));
const result = await limen.run(adder, limen.loadTarget('fptla'), quick);

describe('designs built in code', () => {
  test('add, as a design, a network, a run and a bitstream', async () => {
    const bitstream = limen.parseBitstream(limen.serializeBitstream(result));
    const early = await limen.run(adder, limen.loadTarget('lut4'), { ...quick, stopAfter: 'map' });
    for (const circuit of [
      adder,
      await limen.synthesize(adder, quick),
      result,
      early,
      bitstream,
      limen.decode(bitstream),
    ]) {
      expect(limen.simulate(circuit, pairs)).toEqual(sums);
      expect((await limen.verifyEquivalence(adder, circuit)).result).toBe('equivalent');
    }
  });

  test('keep state from its initial value', async () => {
    const toggle = limen.buildDesign('toggle', (circuit) => {
      const state = circuit.register('state', 1);
      circuit.setNext(state, circuit.mux(circuit.input('flip'), state, circuit.not(state)));
      circuit.output('y', circuit.table([state], limen.parseFunction('a').table));
    });
    const built = await limen.run(toggle, limen.loadTarget('fptla'), quick);
    const cycles = [0, 1, 0, 1, 1].map((flip) => ({ flip }));
    expect(limen.simulate(built, cycles).map(({ y }) => y)).toEqual([1, 1, 0, 0, 1]);
    expect(built.report.throughputMhz).toBeCloseTo(1e6 / built.report.periodPs! / built.report.pipeline.interval);
  });

  test('carry wide values as bigints', () => {
    const wide = limen.buildDesign('wide', (circuit) =>
      circuit.outputs(
        'y',
        circuit.inputs('x', 64).map((bit) => circuit.not(bit)),
      ),
    );
    expect(limen.simulate(wide, [{ x: 1 }])).toEqual([{ y: 2n ** 64n - 2n }]);
  });
});

test('an architecture and a device as objects give the bits of their files', async () => {
  const keys = (file: string) => parse(readFileSync(file, 'utf8'));
  const target = limen.loadTarget({ ...keys('arch/fptla.yaml'), device: keys('devices/pnand-65nm.yaml') });
  expect(limen.serializeBitstream(await limen.run(adder, target, quick))).toEqual(limen.serializeBitstream(result));
  expect(limen.loadTarget(target, { 'cell.inputs': 5 }).architecture.cell.inputs).toBe(5);
  expect(limen.loadTarget({ name: 'lut3', device: 'lut-65nm', cell: { family: 'lut', inputs: 3 } }).cell.pinCount).toBe(
    3,
  );
});

test("saveRun keeps a user's file, and says so", async () => {
  const folder = scratch({ 'report.json': 'mine' });
  const warnings: string[] = [];
  const options = { pictures: false, onWarning: (warning: string) => warnings.push(warning) };
  await limen.saveRun(result, folder, options);
  await limen.saveRun(result, folder, options);
  expect(warnings).toEqual([expect.stringMatching(/kept as .*report\.json\.bak$/)]);
  expect(readFileSync(join(folder, 'report.json.bak'), 'utf8')).toBe('mine');
});

test('what the library writes and draws is what the commands do', async () => {
  const folder = scratch();
  const text = (name: string) => readFileSync(join(folder, name), 'utf8');
  await limen.saveRun(result, folder);
  command(['decode', 'design.bit', '-o', 'decoded.blif'], folder);
  command(['sim', 'design.bit', '--random', '3', '--vcd', 'run.vcd'], folder);
  command(['fabric', '--arch', 'lut4', '--size', '2x3', '--channel-width', '4', '-o', 'fabric.v'], folder);
  expect(limen.writeBlif(result)).toBe(text('decoded.blif'));
  expect(limen.writeVcd(result, limen.randomVectors(6, 3))).toBe(text('run.vcd'));
  expect(limen.writeFabricVerilog(limen.loadTarget('lut4'), { size: { width: 2, height: 3 }, channelWidth: 4 })).toBe(
    text('fabric.v'),
  );
  const stored = limen.readBitstream(join(folder, 'design.bit'));
  expect(limen.writeFasm(stored)).toBe(text('design.fasm'));
  expect(limen.writeMemory(stored)).toBe(text('design.mem'));
  expect(limen.drawArray(stored)).toBe(text('array.svg'));
  expect(await limen.drawSchematic(result)).toBe(text('schematic.svg'));
  expect(Buffer.from(await limen.toPng(limen.drawArray(stored))).equals(readFileSync(join(folder, 'array.png')))).toBe(
    true,
  );
});

testWith('iverilog')('a design written as Verilog adds in Icarus', () => {
  const bits = (name: string, count: number) => Array.from({ length: count }, (_, bit) => `${name}[${bit}]`).join(', ');
  const bench = `module bench; reg [2:0] a, b; wire [3:0] sum; integer row;
    adder dut(${bits('a', 3)}, ${bits('b', 3)}, ${bits('sum', 4)});
    initial for (row = 0; row < 64; row = row + 1) begin {b, a} = row; #1 $display("%0d", sum); end endmodule`;
  const folder = scratch({ 'adder.v': limen.writeVerilog(adder), 'bench.v': bench });
  call('iverilog', ['bench.v', 'adder.v'], folder);
  expect(call('vvp', ['a.out'], folder).trim().split('\n')).toEqual(sums.map(({ sum }) => String(sum)));
});

describe('experiments', () => {
  test('compare gives the figures of a plain run, and writes only when asked', async () => {
    const out = join(scratch(), 'out');
    const options = { ...quick, architectures: [limen.loadTarget('fptla'), 'lut4'], pipelinedLuts: false, workers: 1 };
    const comparison = await limen.compare([adder], { ...options, out });
    const { areaUm2, energyFj, periodPs } = result.report;
    expect(comparison).toMatchObject({ baseline: 'lut4', rows: [{ areaUm2, energyFj, periodPs }, { arch: 'lut4' }] });
    expect(limen.writeResultsCsv(comparison)).toBe(readFileSync(join(out, 'results.csv'), 'utf8'));
    expect(limen.readResults(join(out, 'results.json'), { baseline: 'fptla' }).rows[0].normalised.areaUm2).toBe(1);
    expect((await limen.drawComparison(comparison)).map(({ name }) => name)).toContain('area');
  });

  test('sweep takes a flow as an object, from a program that is given as text', () => {
    const folder = scratch({ 'adder.blif': limen.writeBlif(adder) });
    const flow = {
      designs: ['adder.blif'],
      architectures: ['lut4'],
      parameters: { 'cell.inputs': [3, 6] },
      options: { ...quick, stopAfter: 'map' },
    };
    const program = `import { sweep } from '${BUILT}';
      console.log((await sweep(${JSON.stringify(flow)}, { workers: 1 })).rows.map((row) => row.configuration + ' ' + row.status).join());`;
    const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(stdout).toBe('lut4 cell.inputs=3 done,lut4 cell.inputs=6 done\n');
    expect(readdirSync(folder)).toEqual(['adder.blif']);
  });

  test('a family that the program registered is compared, and is no baseline for having an optional register', async () => {
    const { cell } = limen.loadTarget('lut4');
    limen.registerFamily({
      name: 'own',
      parameters: { inputs: limen.z.number() },
      figures: limen.z.looseObject({}),
      create: () => ({ ...cell, isLookupTable: false }),
    });
    const own = limen.loadTarget('lut4', { name: 'own', 'cell.family': 'own', 'device.family': 'own' });
    const comparison = await limen.compare([adder], {
      ...quick,
      stopAfter: 'map',
      architectures: [own, 'lut6'],
      pipelinedLuts: false,
    });
    expect(comparison).toMatchObject({ baseline: 'lut6', rows: [{ status: 'done' }, { status: 'done' }] });
  });
});

describe('wrong arguments', () => {
  const target = limen.loadTarget('lut4');
  const wrong = (value: unknown) => value as never;
  const file = scratchFile('adder.blif', limen.writeBlif(adder));
  const build = (describe: (circuit: Library.CircuitBuilder) => unknown) => limen.buildDesign('m', describe);

  test.each<[() => unknown, string]>([
    [async () => limen.run(wrong(await limen.readDesign(file)), target), 'pass its "design"'],
    [() => limen.run(wrong(limen.readDesign(file)), target), 'await it first'],
    [() => limen.run(adder, wrong('lut4')), '"target" should be a target from loadTarget, but is the text "lut4"'],
    [() => limen.run(adder, target, { effort: wrong('quick') }), '"effort": expected one of'],
    [() => limen.run(adder, target, { size: wrong({ width: 4 }) }), '"size.height"'],
    [() => limen.run(adder, target, { activity: 20 }), '"activity"'],
    [() => limen.compare([file], wrong({ architecture: ['lut4'] })), 'did you mean "architectures"'],
    [() => limen.sweep(wrong({ designs: [file], architectures: ['lut4'], seed: [1] })), 'the flow: unknown key "seed"'],
    [
      () => limen.loadTarget(wrong({ name: 'x', device: 'lut-65nm', cell: { family: 'lut', input: 4 } })),
      'did you mean "inputs"',
    ],
    [() => limen.simulateVectors(result, [[0, 1]]), '"vectors[0]" should be a list of 6 bits'],
    [() => limen.simulate(result, [{ a: 8, b: 0 }]), '"cycles[0].a" should be a whole number from 0 to 7'],
    [() => limen.simulate(result, [{ a: 1 }]), '"cycles[0].b"'],
    [() => limen.simulate(result, [{ a: 1, b: 1, aa: 1 }]), 'no input "aa"'],
    [async () => limen.writeFasm(await limen.run(adder, target, { ...quick, stopAfter: 'map' })), 'stopped early'],
    [() => build((circuit) => circuit.output('y', circuit.register('r'))), 'register "r" has no input'],
    [() => build((circuit) => circuit.output('a', circuit.input('a'))), 'already a port named "a"'],
    [() => build((circuit) => circuit.not(wrong({ net: '0' }))), 'a signal of this design'],
  ])('%# is named', async (attempt, message) => {
    await expect((async () => attempt())()).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });

  test('no function fails in any other way on a wrong first argument', async () => {
    const unchecked = ['defineFamily', 'InputError', 'InfeasibleError', 'TruthTable'];
    const functions = Object.entries(limen).filter(
      ([name, value]) => typeof value === 'function' && !unchecked.includes(name),
    );
    for (const [name, attempt] of functions as [string, (value: unknown) => unknown][]) {
      const leftOut = name === 'thresholdIdentifier' ? [] : [undefined];
      for (const value of [...leftOut, null, -1, [{}]]) {
        await expect((async () => attempt(value))(), name).rejects.toBeInstanceOf(limen.InputError);
      }
    }
  });

  test('a mistyped option is a warning where programs could always pass one', async () => {
    const { warnings } = await limen.run(adder, target, wrong({ ...quick, stopAfter: 'map', chanelWidth: 8 }));
    expect(warnings).toEqual(['run: there is no option "chanelWidth"; did you mean "channelWidth"?']);
    expect(await limen.identifyGate(limen.parseFunction('a&b'), wrong({ fraction: 2 }))).toMatchObject({
      found: true,
      warnings: [expect.stringContaining('"fractions"')],
    });
  });
});
