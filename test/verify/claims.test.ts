// What a bitstream's header claims is checked against the source, and never taken on trust.
import { describe, expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { type Bitstream, parseBitstream, serializeBitstream } from '../../src/fabric/bitstream.js';
import { decode } from '../../src/fabric/decode.js';
import { physicalNetlist } from '../../src/fabric/physical-netlist.js';
import { readDesign } from '../../src/flow/read.js';
import { run } from '../../src/flow/run/run.js';
import { writeBlif } from '../../src/formats/netlists/blif-writer.js';
import type { Design } from '../../src/logic/design.js';
import { verifyEquivalence } from '../../src/verify/equivalence.js';
import { whyUndecided } from '../../src/verify/model-check.js';
import { blif } from '../support/designs.js';
import { limen, scratch } from '../support/tools.js';

const read = async (name: string) => (await readDesign(`test/samples/cases/proofs/${name}.v`)).design;
const build = async (design: Design, arch = 'fptla') =>
  (await run(design, loadTarget(arch), { effort: 'fast', optimize: false })).routed!.bitstream;
const arrayOf = (bitstream: Bitstream, lies: Partial<Bitstream> = {}) =>
  decode(parseBitstream(serializeBitstream({ ...bitstream, ...lies }))).netlist;
const timing = ({ pipeline }: Bitstream, lies: Partial<Bitstream['pipeline']>) => ({
  pipeline: { ...pipeline, ...lies },
});

/** `p` has no initial value, and lies too deep to be preset. */
const mixed = (rest: string) =>
  blif(
    `.model m\n.inputs a b c d\n.outputs y\n.names a b e\n10 1\n01 1\n.names e c f\n00 1\n11 1\n.latch f p 3\n${rest}\n`,
  );

describe('the warm-up', async () => {
  const zero = await read('starts_at_zero');
  const one = await read('starts_at_one');
  const bitstream = await build(zero);

  test('excuses only the outputs that depend on a register without an initial value', async () => {
    expect(bitstream.pipeline.warmup).toBe(1);
    expect(await verifyEquivalence(zero, arrayOf(bitstream))).toMatchObject({
      result: 'equivalent',
      qualifications: [{ kind: 'warm-up' }],
    });
    const wrong = { result: 'different', counterexample: { cycle: 0, output: 'z' } };
    expect(await verifyEquivalence(one, arrayOf(bitstream))).toMatchObject(wrong);
    expect(await verifyEquivalence(arrayOf(bitstream), one)).toMatchObject(wrong);
    expect(await verifyEquivalence(arrayOf(await build(one)), arrayOf(bitstream))).toMatchObject(wrong);
  });

  test('is as long as the source needs, whatever the header claims', async () => {
    const { qualifications } = await verifyEquivalence(zero, arrayOf(bitstream, timing(bitstream, { warmup: 63 })));
    expect(qualifications[0].detail).toMatch(/^the first result is/);
  });

  test('is none in a design with a loop', async () => {
    const wrongAtFirst = await build(await read('parity_wrong_at_first'), 'lut4');
    const lying = arrayOf(wrongAtFirst, timing(wrongAtFirst, { warmup: 63 }));
    const parity = await read('parity');
    for (const reference of [parity, arrayOf(await build(parity))]) {
      expect(await verifyEquivalence(reference, lying)).toMatchObject({ result: 'different', qualifications: [] });
    }
  });

  test.each([
    ['behind it', (initial: number) => `.latch p y ${initial}`],
    ['that masks it', (initial: number) => `.latch d s ${initial}\n.names p s y\n10 1`],
  ])('does not hide the initial value of a register %s', async (_, rest) => {
    const built = await build(mixed(rest(0)));
    const array = arrayOf(built, timing(built, { warmup: 9 }));
    expect((await verifyEquivalence(mixed(rest(0)), array)).result).toBe('equivalent');
    const first = await verifyEquivalence(mixed(rest(1)), array);
    expect(first).toMatchObject({ result: 'different', counterexample: { cycle: 0 } });
  });

  test('holds where the registers have other names, and between two arrays', async () => {
    const design = mixed('.names p y\n1 1');
    const built = await build(design);
    const renamed = { ...design, registers: [{ ...design.registers[0], name: 'other' }] };
    const onLuts = arrayOf(await build(design, 'lut4'));
    for (const reference of [renamed, onLuts]) {
      expect(await verifyEquivalence(reference, arrayOf(built))).toMatchObject({
        result: 'equivalent',
        qualifications: [{ kind: 'warm-up' }],
      });
    }
  });
});

describe('a lie in the header', async () => {
  const design = blif(
    '.model m\n.inputs a b c\n.outputs y z\n.names a b q n\n100 1\n011 1\n.latch n q 1\n.names q c y\n10 1\n01 1\n.names a c z\n10 1\n',
  );
  const bitstream = await build(design);
  const { inputs, outputs, pipeline, registers, fabric } = bitstream;
  const swapped = <Port extends { pad: number }>([first, second, ...rest]: Port[]) => [
    { ...first, pad: second.pad },
    { ...second, pad: first.pad },
    ...rest,
  ];
  const freePad = [0, 1, 2, 3, 4, 5].find((pad) => ![...inputs, ...outputs].some((port) => port.pad === pad))!;
  const otherRouting = { ...fabric.target.architecture.routing, switchPattern: 'subset' };
  const rewired = Object.assign(Object.create(fabric), {
    target: { ...fabric.target, architecture: { ...fabric.target.architecture, routing: otherRouting } },
  });

  test.each<[string, Partial<Bitstream>]>([
    ['latency', timing(bitstream, { latency: pipeline.latency + pipeline.interval })],
    ['interval', timing(bitstream, { interval: pipeline.interval - 1 })],
    ["inputs' pads", { inputs: swapped(inputs) }],
    ["outputs' pads", { outputs: swapped(outputs) }],
    ['unused pad', { inputs: [{ ...inputs[0], pad: freePad }, ...inputs.slice(1)] }],
    ['clock edge', { clockEdge: 'falling' }],
    ['routing', { fabric: rewired }],
  ])('about the %s is found', async (_, lies) => {
    expect((await verifyEquivalence(design, arrayOf(bitstream, lies))).result).toBe('different');
  });

  test('about the registers cannot hide a wrong initial value', async () => {
    const other = { ...design, registers: [{ ...design.registers[0], initial: 0 as const }] };
    const [tap] = registers;
    const tiles = Array.from({ length: fabric.grid.tileCount }, (_, tile) => [{ ...tap, tile }]);
    for (const lie of [[], [tap, tap], [{ ...tap, name: 'other' }], [{ ...tap, cycle: tap.cycle + 1 }], ...tiles]) {
      const { result } = await verifyEquivalence(
        other,
        arrayOf(bitstream, { registers: lie, ...timing(bitstream, { warmup: 9 }) }),
      );
      expect(result).toBe('different');
    }
  });

  test('that leaves out a pad which the bits read qualifies the answer', async () => {
    const either = await build(blif('.model m\n.inputs a b\n.outputs y\n.names a b y\n00 0\n'));
    const verdict = await verifyEquivalence(
      blif('.model m\n.inputs a\n.outputs y\n.names a y\n1 1\n'),
      arrayOf(either, { inputs: either.inputs.slice(0, 1) }),
    );
    expect(verdict).toMatchObject({ result: 'equivalent', qualifications: [{ kind: 'unnamed-pads' }] });
  });
});

test('the edges are told apart, in designs, bitstreams and decoded netlists', async () => {
  const rising = await read('rising_edge');
  const falling = await read('falling_edge');
  for (const arch of ['fptla', 'ple3-dynamic']) {
    const { report, warnings, routed } = await run(falling, loadTarget(arch), { effort: 'fast', optimize: false });
    expect(report.clockEdge).toBe('falling');
    expect(warnings.join()).toContain("the array's clock must be inverted");
    expect(blif(writeBlif(physicalNetlist(routed!.array))).clockEdge).toBe('falling');
    for (const other of [falling, routed!.array.netlist]) {
      expect(await verifyEquivalence(rising, other)).toMatchObject({
        result: 'different',
        reason: expect.stringContaining('edge'),
      });
    }
  }
  expect(() => blif('.model m\n.inputs a\n.outputs y\n.latch a q fe NIL 0\n.latch q y 0\n')).toThrow(
    /test.blif:4: an array has one clock edge/,
  );
});

test('an unused clock input is no difference, but any other input is', async () => {
  const clocked = blif('.model m\n.inputs tick d\n.outputs y\n.latch d y re tick 0\n');
  const listing = (extra: string, next = 'd') => blif(`.model m\n.inputs ${extra} d\n.outputs y\n.latch ${next} y 0\n`);
  for (const pair of [
    [clocked, listing('tick')],
    [listing('tick'), clocked],
    [listing('CLK'), listing('')],
    [arrayOf(await build(listing('tick'))), clocked],
  ]) {
    expect(await verifyEquivalence(pair[0], pair[1])).toMatchObject({ result: 'equivalent', qualifications: [] });
  }
  await expect(verifyEquivalence(clocked, listing('tick', 'tick'))).rejects.toThrow('only one has "tick"');
  await expect(verifyEquivalence(clocked, listing('spare'))).rejects.toThrow('only one has "spare"');
});

test.each([
  ['ports-by-position', 'renamed.blif', 'paired in order'],
  ['initial-values-ignored', 'cut.th', 'initial values'],
  ['sampled-reset', 'reset.v', 'sampled on the clock'],
])('a verdict with %s says so, and is status 1 under --strict', (kind, file, words) => {
  const folder = scratch({
    'source.blif': '.model m\n.inputs r d\n.outputs y\n.names r d n\n01 1\n.latch n q 0\n.names r q y\n01 1\n',
    'renamed.blif': '.model m\n.inputs r e\n.outputs y\n.names r e n\n01 1\n.latch n q 0\n.names r q y\n01 1\n',
    'cut.th': '.model m\n.input r d q\n.output y q_next\n.threshold r q y\n-1 1 1\n.threshold r d q_next\n-1 1 1\n',
    'reset.v':
      'module m(input clk, r, d, output reg y = 0); always @(posedge clk, posedge r) if (r) y <= 0; else y <= d; endmodule',
  });
  const plain = limen(['verify', 'source.blif', file], folder);
  expect(plain).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(`^equivalent, with qualifications: .*${words}`),
  });
  const strict = limen(['verify', 'source.blif', file, '--strict', '--json'], folder);
  expect([strict.status, JSON.parse(strict.stdout).qualifications]).toMatchObject([1, [{ kind }]]);
});

test('a model checker that crashes is not said to have run out of time', () => {
  expect(whyUndecided('Reached timeout (5 seconds) in frame 3.', 5)).toContain('did not finish in 5 s');
  expect(whyUndecided('ERROR: Yosys stopped: RuntimeError: unreachable', 5)).toMatch(/stopped early.*unreachable/);
});
