// Energy under the user's vectors, through the library.
import { expect, test } from 'vitest';
import { delaysOf } from '../../src/analysis/cost/delays.js';
import { RouteNodes } from '../../src/analysis/cost/routes.js';
import { range, sum } from '../../src/base/arrays.js';
import { unpackVectors } from '../../src/formats/workload/packed-vectors.js';
import { loadWorkload } from '../../src/flow/workload.js';
import { type Bit, loadTarget, measureEnergy, randomVectors, readBitstream, run, writeVcd } from '../../src/index.js';
import { blif } from '../support/designs.js';
import { scratchFile } from '../support/tools.js';

const quick = { optimize: false, effort: 'fast' } as const;
/** A bit that flips in every cycle unless it is reset, through a loop of two gates. */
const FLIPPER = blif(`.model m\n.inputs rst a\n.outputs y\n.latch d q 0
.names q n\n0 1\n.names rst n d\n01 1\n.names q a y\n11 1\n`);
const switchingFj = ({ breakdown }: { breakdown?: { energyFj: Record<string, number> } }) =>
  breakdown!.energyFj.routing;

test('a hazard costs two changes of everything behind it, and a register stops it', async () => {
  // The two ways from `a` differ by two LUTs, so `y` pulses at each change and always settles on 0.
  const hazard = '.model m\n.inputs a\n.outputs y\n.names a n\n0 1\n.names n p\n0 1\n.names a p x\n10 1\n01 1\n';
  const vectors = range(9).map((index) => [index % 2] as Bit[]);
  const runOf = (ending: string) => run(blif(hazard + ending), loadTarget('lut4'), { ...quick, vectors });
  const { report, routed } = await runOf('.names x y\n0 1\n');
  const { electrical, cells } = delaysOf(routed!.array);
  const routes = new RouteNodes(routed!.array);
  const last = routed!.array.outputs[0][0].signal - 1;
  const unlessTied = (nodes: readonly number[], signal: number) => (signal < 0 ? [] : nodes);
  const nodes = [...routes.toPins(last, unlessTied), ...routes.toOutputs(0, unlessTied)].flat();
  const pulseFj = 2 * (sum(nodes.map((node) => electrical.energyFj(node))) + cells[last].inputEnergyFj);
  expect(report.glitchShare! * report.energyFj!).toBeCloseTo(pulseFj);
  expect(report).toMatchObject({ activity: 1, activitySource: { kind: 'vectors', vectors: 9 } });
  expect((await runOf('.latch x y 0\n')).report.glitchShare).toBe(0);
});

test('a design with state runs from reset and in order, and a random reset is released', async () => {
  const result = await run(FLIPPER, loadTarget('lut4'), { ...quick, activity: 0 });
  const under = (vectors: Bit[][]) => measureEnergy(result, { vectors });
  const held = (vector: Bit[], count: number) => range(count).map(() => vector);
  const [idle, running] = [await under(held([1, 0], 50)), await under(held([0, 0], 50))];
  expect(switchingFj(idle)).toBe(0);
  expect(switchingFj(running)).toBeGreaterThan(0);
  expect(result.report.activitySource).toEqual({ kind: 'random', resets: ['rst'] });
  // With `a` at 1 the output flips too, and the random runs have it at either value.
  expect(switchingFj(result.report)).toBeGreaterThan(switchingFj(running));
  expect(switchingFj(result.report)).toBeLessThan(switchingFj(await under(held([0, 1], 50))));
  await expect(under([[0, 0]])).rejects.toThrow(/at least two vectors/);
  await expect(under([[0], [1]])).rejects.toThrow(/vectors\[0\]/);
  await expect(run(FLIPPER, loadTarget('lut4'), { vectors: held([0, 0], 2), activity: 0.1 })).rejects.toThrow(/random/);
});

test("Limen's own VCD gives back its vectors, whatever the interval, and the run's energy", async () => {
  const vectors = randomVectors(2, 40);
  const result = await run(FLIPPER, loadTarget('fptla'), { ...quick, vectors });
  const file = scratchFile('run.vcd', writeVcd(result, vectors));
  expect(result.report.pipeline.interval).toBeGreaterThan(1);
  expect(unpackVectors((await loadWorkload(FLIPPER, { vectors: file }))!.vectors)).toEqual(vectors);
  expect(await measureEnergy(result, { vectors: file })).toMatchObject({
    energyFj: result.report.energyFj,
    glitchShare: 0,
    activitySource: { kind: 'vcd', file: 'run.vcd', vectors: 40 },
  });
});

test('a waveform that ends early in its last interval still gives every vector', async () => {
  const array = readBitstream('test/samples/format-1/phases-and-streams.bit');
  const vectors = scratchFile('short.vcd', writeVcd(array, randomVectors(2, 4)));
  expect((await measureEnergy(array, { vectors })).activitySource).toMatchObject({ vectors: 4 });
});
