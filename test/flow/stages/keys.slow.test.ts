// No key may forget anything that its stage depends on.
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { loadTarget, type Target } from '../../../src/cells/target.js';
import type { Overrides } from '../../../src/device/overrides.js';
import { isQuantity } from '../../../src/device/quantity.js';
import type { RunOptions } from '../../../src/flow/run/options.js';
import { type StageInputs, type StageName, StageStore } from '../../../src/flow/stages/stage-store.js';
import { fromStoredForm, toStoredForm } from '../../../src/flow/stages/stored-form.js';
import { blif } from '../../support/designs.js';
import { outcomeOf, WatchedStore } from '../../support/stages.js';
import { scratch } from '../../support/tools.js';

const designWith = (rows: string) =>
  blif(`.model m\n.inputs a b c\n.outputs y z\n.latch n q 0
.names a b x\n${rows}\n.names x c y\n${rows}\n.names y q n\n1- 1\n-1 1\n.names q a z\n11 1\n`);
/** Threshold cells must map its XORs. They can take the other design as it is, which is quicker. */
const BINATE = designWith('10 1\n01 1');
const UNATE = designWith('10 1');
const QUICK: RunOptions = { effort: 'fast', optimize: false, repeaters: false, channelWidth: 12 };

/** Computes every stage, as if there were no store, and lists those whose entry says something else. */
class Auditor extends StageStore {
  readonly stale: StageName[] = [];

  override visit(stage: StageName, inputs: StageInputs) {
    const visit = super.visit(stage, inputs)!;
    const keep: typeof visit.keep = (entry) => {
      if (!visit.found) visit.keep(entry);
      else if (!isDeepStrictEqual(fromStoredForm(toStoredForm(entry)), visit.found)) this.stale.push(stage);
    };
    return { keep, leave: visit.leave };
  }
}

/** For each number and switch under an entry, its key with the other values to try in turn. */
function fieldsOf(entry: unknown, key: string): [string, unknown[]][] {
  if (isQuantity(entry)) return [[key, [entry.value * 1.7 + 0.01, entry.value * 0.8]]];
  if (typeof entry === 'number') return [[key, [entry + 2, entry + 3, entry * 0.6, entry - 1]]];
  if (typeof entry === 'boolean') return [[key, [!entry]]];
  if (typeof entry !== 'object' || entry === null) return [];
  return Object.entries(entry).flatMap(([name, inner]) => fieldsOf(inner, key ? `${key}.${name}` : name));
}

/** The choices among words, and the keys that a shipped file leaves out. */
const FURTHER: Overrides[] = [
  { 'routing.switchPattern': 'subset' },
  { 'routing.switchPattern': 'universal' },
  { 'routing.wireLengths': [1, 2], 'routing.wireShares': [1, 1] },
  { 'routing.wireLengths': [1, 2], 'routing.wireShares': [3, 1] },
  { 'routing.driverSize': 8 },
  { 'pads.fcIn': 1 },
  { 'pads.fcOut': 1 },
  { supplyV: 0.9 },
  { 'mapping.goal': 'area' },
  { 'mapping.goal': 'depth' },
  { 'pipelining.stages': 'best' },
  { 'reconfiguration.contexts': 'auto' },
  { 'clocking.phases': 'auto' },
  { 'clocking.streams': 2 },
  { 'clocking.streams': 'auto' },
  { 'cell.output': 'combinational' },
  { 'cell.storage': 'sram' },
  { 'process.memory.routingStorage': 'device' },
  { 'tile.inputs': 8 },
  { 'tile.outputs': 2 },
  { 'tile.feedback': 0.5 },
  { 'tile.directLinks': { sides: ['east'] } },
];

function changed(target: Target, overrides: Overrides): Target[] {
  try {
    return [loadTarget(target, overrides)];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function variantsOf(target: Target, keys: RegExp): Target[] {
  const { fabricProcess, ...device } = target.device;
  const fields = [
    ...fieldsOf(target.architecture, ''),
    ...fieldsOf(device, 'device'),
    ...fieldsOf(fabricProcess, 'process'),
  ].filter(([key]) => keys.test(key));
  const firstValid = ([key, values]: [string, unknown[]]): Target[] => {
    for (const value of values) for (const variant of changed(target, { [key]: value })) return [variant];
    return [];
  };
  const further = FURTHER.filter((overrides) => keys.test(Object.keys(overrides)[0]));
  return [...fields.flatMap(firstValid), ...further.flatMap((overrides) => changed(target, overrides))];
}

async function faultsAmong(runs: [Target, RunOptions][], design = BINATE, kind = Auditor): Promise<unknown[]> {
  const folder = scratch();
  const faults: unknown[] = [];
  for (const [target, options] of runs) {
    const auditor = new kind({ folder, version: 'test' });
    const computed = await outcomeOf(design, target, options, auditor);
    const warm = new WatchedStore(folder);
    // A cell that has not been used yet, as in another job.
    const reused = await outcomeOf(design, loadTarget(target), options, warm);
    const isReused = warm.computed.length === 0 || computed.startsWith('InputError');
    const isSound = auditor.stale.length === 0 && isReused && reused === computed;
    if (!isSound || computed.startsWith('Error'))
      faults.push([target.overrides, options, auditor.stale, warm.computed]);
  }
  return faults;
}

const withVariants = (target: Target, keys: RegExp): [Target, RunOptions][] =>
  [target, ...variantsOf(target, keys)].map((variant) => [variant, QUICK]);

test.each([
  ['fptla', { 'clocking.phases': 2, supplyV: 1 }, /^(?!tile|.*variation)/, 80],
  ['fptla-tiled', {}, /^(tile|device.slots)/, 10],
  ['lut4', {}, /^(?!process|device.(?!cell))/, 30],
  ['rram', {}, /^(device\.)?cell\./, 30],
  ['ple3', {}, /^(device\.)?cell\.(?!variation)/, 10],
  ['tlg', {}, /^(device\.)?cell\.(?!variation)/, 10],
])('on %s, no changed field gets a stale stage', async (arch, overrides, keys, least) => {
  const runs = withVariants(loadTarget(arch, overrides), keys);
  expect(runs.length).toBeGreaterThan(least);
  expect(await faultsAmong(runs, arch === 'fptla' ? UNATE : BINATE)).toEqual([]);
});

test('no changed option gets a stale stage', async () => {
  const size = { width: 5, height: 4 };
  const chipWith = (x: number) => ({
    size,
    conditions: { temperatureC: 25, ageYears: 0, mismatch: 1 },
    defects: [1, 2, 3].map((y) => ({ x, y })),
  });
  // The compiler asks for a case for each new option.
  const changes: Record<Exclude<keyof RunOptions, 'signal' | 'onProgress' | 'store' | `vcd${string}`>, RunOptions[]> = {
    seed: [{ seed: 2 }, { seed: 2, chip: chipWith(1) }],
    effort: [{ effort: 'normal' }],
    size: [{ size }, { size: { width: 1, height: 1 } }],
    channelWidth: [{ channelWidth: 2 }, { channelWidth: 'min' }, { channelWidth: undefined }],
    optimize: [{ optimize: true }],
    bothGoals: [{ bothGoals: true }],
    stopAfter: [{ stopAfter: 'map' }, { stopAfter: 'place' }],
    timingWeight: [{ timingWeight: 0 }, { timingWeight: 5 }],
    repeaters: [{ repeaters: true }],
    pins: [{ pins: [{ name: 'a', pad: 3 }] }, { pins: [{ name: 'a', pad: 20 }] }],
    chip: [{ chip: chipWith(1) }, { chip: chipWith(2) }],
    useAltered: [{ chip: chipWith(1), useAltered: false }],
    activity: [{ activity: 0.7 }],
    vectors: [0, 1].map((bit) => ({ vectors: [[0, 0, 1] as const, [1, bit as 0 | 1, 0] as const] })),
    maxCells: [{ maxCells: 2 }],
    errorRate: [{ errorRate: 0.4 }],
    confidence: [{ errorRate: 0.4, confidence: 0.5 }],
  };
  const all = [{}, ...Object.values(changes).flat()].map((change) => ({ ...QUICK, ...change }));
  const target = loadTarget('fptla', { 'tile.slots': [{ count: 2 }] });
  expect(await faultsAmong(all.map((options) => [target, options]))).toEqual([]);
});

test('the audit finds a key that forgets something', async () => {
  class Forgetful extends Auditor {
    override visit(stage: StageName, inputs: StageInputs) {
      return super.visit(stage, stage === 'route' ? { ...inputs, data: [] } : inputs);
    }
  }
  const faults = await faultsAmong(withVariants(loadTarget('lut4'), /^process.wire.resistance/), UNATE, Forgetful);
  expect(faults).toContainEqual([expect.anything(), QUICK, ['route'], expect.anything()]);
});
