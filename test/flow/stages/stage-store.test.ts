import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { setLimits } from '../../../src/base/limits.js';
import { loadTarget } from '../../../src/cells/target.js';
import type { Overrides } from '../../../src/device/overrides.js';
import { JobQueue } from '../../../src/experiments/jobs/job-queue.js';
import type { RunOptions } from '../../../src/flow/run/options.js';
import { claimStage, isClaimed, withLease } from '../../../src/flow/stages/claims.js';
import { contentDigest } from '../../../src/flow/stages/content-digest.js';
import { readEntry, writeEntry } from '../../../src/flow/stages/entry-files.js';
import { reuseStage, StageBusy, StageStore } from '../../../src/flow/stages/stage-store.js';
import { fromStoredForm, toStoredForm } from '../../../src/flow/stages/stored-form.js';
import type { Netlist } from '../../../src/logic/netlist.js';
import { multiplier } from '../../support/designs.js';
import { filesUnder } from '../../support/folders.js';
import { outcomeOf, WatchedStore } from '../../support/stages.js';
import { scratch, scratchFile } from '../../support/tools.js';

const design = multiplier(2);
const QUICK: RunOptions = { effort: 'fast', optimize: false, channelWidth: 12 };

/** The stages that a run has to compute. Its result must be that of a run without a store. */
async function stagesOf(store: WatchedStore, arch: string, set: Overrides = {}, options: RunOptions = {}) {
  const outcome = await outcomeOf(design, loadTarget(arch, set), { ...QUICK, ...options }, store);
  expect(outcome).toBe(await outcomeOf(design, loadTarget(arch, set), { ...QUICK, ...options }));
  return [...new Set(store.computed)];
}

test('a change repeats only the stages that depend on it', async () => {
  const folder = scratch();
  const after = (...change: [string, Overrides?, RunOptions?]) => stagesOf(new WatchedStore(folder), ...change);
  expect(await after('lut4x4')).toEqual(['map', 'pipeline', 'place', 'pack', 'route', 'activity', 'proof']);
  const energies = { 'device.cell.inputEnergyFj': 9, 'device.routing.wireEnergyFj': 9, 'process.driver.energyFj': 9 };
  expect(await after('lut4x4', { ...energies, 'device.cell.leakageNw': 1, name: 'mine' })).toEqual([]);
  expect(await after('lut4x4', {}, { activity: 0.5 })).toEqual(['activity']);
  expect((await after('lut4x4', {}, { channelWidth: 16 }))[0]).toBe('route');
  expect((await after('lut4x4', {}, { seed: 2 })).slice(0, 2)).toEqual(['place', 'route']);
  expect((await after('lut4x4', { 'routing.fcIn': 0.5 }))[0]).toBe('place');
  expect((await after('lut4x4', { 'device.cell.delayPs': 500 }))[0]).toBe('place');
  expect((await after('lut4'))[0]).toBe('pipeline');
  expect((await after('lut4', { 'cell.inputs': 3 }))[0]).toBe('map');
  expect((await stagesOf(new WatchedStore(folder, 'another version'), 'lut4x4'))[0]).toBe('map');
  expect(readdirSync(folder).filter((name) => name.startsWith('proof'))).toEqual([]);
});

test('a cell whose logic follows its device is mapped again only for the figures that shape it', async () => {
  const folder = scratch();
  await stagesOf(new WatchedStore(folder), 'rram');
  expect(await stagesOf(new WatchedStore(folder), 'rram', { 'device.cell.sensor.energyFj': 99 })).toEqual([]);
  expect(await stagesOf(new WatchedStore(folder), 'rram', { 'device.cell.sensor.offsetMv': 0.6 })).toContain('map');
});

test("a cell of the program's own making has no key", async () => {
  const folder = scratch();
  const target = loadTarget('lut4');
  const outcome = await outcomeOf(design, { ...target, cell: { ...target.cell } }, QUICK, new WatchedStore(folder));
  // The array is read back from its bitstream, with its family's own cell.
  expect([outcome.includes('"proved"'), readdirSync(folder)]).toEqual([true, [expect.stringMatching(/^activity/)]]);
});

test('refusals and limits are the same from a warm store', async () => {
  const folder = scratch();
  const tooNarrow = async (store?: WatchedStore) => [
    await outcomeOf(multiplier(4), loadTarget('fptla'), { ...QUICK, channelWidth: 2 }, store),
    store?.computed.includes('route'),
  ];
  const [refusal] = await tooNarrow();
  expect(refusal).toMatch('does not route');
  expect(await tooNarrow(new WatchedStore(folder))).toEqual([refusal, true]);
  expect(await tooNarrow(new WatchedStore(folder))).toEqual([refusal, false]);

  await stagesOf(new WatchedStore(folder), 'fptla');
  expect(await stagesOf(new WatchedStore(folder), 'fptla', {}, { maxCells: 3 })).toEqual(['pipeline']);
  onTestFinished(() => setLimits({}));
  for (const limits of [{ cells: 3 }, { switches: 10 }, { arraySide: 1 }, { configBits: 10 }]) {
    setLimits(limits);
    expect(await outcomeOf(design, loadTarget('fptla'), QUICK, new WatchedStore(folder))).toMatch('the limit is');
  }
});

test.each<[string, (bytes: Buffer, other: Buffer) => Uint8Array | string]>([
  ['empty', () => ''],
  ['truncated', (bytes) => bytes.subarray(0, -3)],
  ['one bit off', (bytes) => bytes.map((byte, place) => byte ^ Number(place === bytes.length - 9))],
  ['that of another key', (_, other) => other],
])('an entry that is %s is made again', async (_, damage) => {
  const folder = scratch();
  await stagesOf(new WatchedStore(folder), 'lut4');
  const before = filesUnder(folder);
  const contents = Object.values(before).map((text) => Buffer.from(text, 'latin1'));
  Object.keys(before).forEach((name, index) =>
    writeFileSync(join(folder, name), damage(contents[index], contents.at(index - 1)!)),
  );
  expect(await stagesOf(new WatchedStore(folder), 'lut4')).toEqual(['map', 'pipeline', 'place', 'route', 'activity']);
  expect(Object.keys(filesUnder(folder))).toEqual(Object.keys(before));
  expect(await stagesOf(new WatchedStore(folder), 'lut4')).toEqual([]);
});

test('a wrong entry with a true checksum fails the proof, and is replaced', async () => {
  const folder = scratch();
  await stagesOf(new WatchedStore(folder), 'lut4');
  const key = readdirSync(folder).find((name) => name.startsWith('map'))!;
  const stored = () => fromStoredForm(readEntry(folder, key)!) as { result: Netlist };
  const wrong = stored();
  wrong.result.gates[0].table = wrong.result.gates[0].table.not();
  writeEntry(folder, key, toStoredForm(wrong), () => {});
  await stagesOf(new WatchedStore(folder), 'lut4');
  expect(stored().result.gates[0].table.equals(wrong.result.gates[0].table.not())).toBe(true);
});

test("a user's file is never lost to the store, and a store that cannot be written is one warning", async () => {
  const warnings: string[] = [];
  const storeAt = (path: string) => new WatchedStore(path, 'test', (warning) => warnings.push(warning));
  const file = scratchFile('stages', 'mine');
  await stagesOf(storeAt(file), 'lut4');
  expect([readFileSync(file, 'utf8'), warnings]).toEqual(['mine', [expect.stringContaining('cannot store')]]);

  const folder = scratch();
  await stagesOf(storeAt(folder), 'lut4');
  writeFileSync(join(folder, readdirSync(folder)[0]), 'my notes');
  await stagesOf(storeAt(folder), 'lut4');
  expect(Object.values(filesUnder(folder))).toContain('my notes');
  expect(warnings[1]).toContain('is kept as');
});

test('a stage in the hands of another worker is not computed twice', async () => {
  const folder = scratch();
  const reuse = (lease: string | undefined, work: () => number) =>
    reuseStage(new StageStore({ folder, version: '', lease }), 'map', () => ({ cells: [], data: [] }), work);
  await withLease(folder, (first) =>
    withLease(folder, async (second) => {
      reuse(first, () => {
        expect(() => reuse(second, () => 2)).toThrow(StageBusy);
        return 1;
      });
      expect(reuse(second, () => 2)).toBe(1);
    }),
  );
  expect(readdirSync(folder)).toHaveLength(1);
});

test('a claim ends with its lease, its process or its renewals', async () => {
  const folder = scratch();
  const ended = spawnSync(process.execPath, ['-e', '']).pid;
  await withLease(folder, async (lease) => {
    const file = join(folder, lease!);
    expect([claimStage(folder, 'key', lease!), isClaimed(folder, 'key')]).toEqual([true, true]);
    writeFileSync(file, `${ended} ${hostname()}`);
    expect(isClaimed(folder, 'key')).toBe(false);
    writeFileSync(file, `${ended} another-machine`);
    expect(isClaimed(folder, 'key')).toBe(true);
    utimesSync(file, 0, 0);
    expect(isClaimed(folder, 'key')).toBe(false);
    writeFileSync(file, `${process.pid} ${hostname()}`);
  });
  expect(await withLease(folder, async (lease) => claimStage(folder, 'key', lease!))).toBe(true);
});

test('a lane takes other jobs while one waits, and helps out when its own are gone', async () => {
  let isBusy = true;
  const queue = new JobQueue([1, 2, 3, 4, 5, 6], 2, () => isBusy);
  queue.setAside((await queue.take(1))!, 'key');
  const taken = [];
  for (const lane of [1, 1, 1, 0, 1]) taken.push(await queue.take(lane));
  setTimeout(() => (isBusy = false), 50);
  expect([...taken, await queue.take(0), await queue.take(1)]).toEqual([5, 6, 2, 1, 3, 4, undefined]);
});

test('values that look alike have different digests', () => {
  const values = [1, '1', [1], [[1]], [1, 1], [11], { a: 1 }, ['a', 1], Int32Array.of(1), Uint32Array.of(1), NaN, null];
  expect(new Set([...values, Infinity, new Map([[1, 1]]), new Map([[1, 2]])].map(contentDigest)).size).toBe(15);
  expect(() => contentDigest({ hidden: () => 1 })).toThrow('function');
});
