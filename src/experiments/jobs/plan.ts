import { entryUrl } from '../../base/own-files.js';
import { InputError } from '../../base/errors.js';
import { changedLimits } from '../../base/limits.js';
import { UniqueNames } from '../../base/names.js';
import { checkpoint } from '../../base/stage.js';
import { plugins } from '../../cells/registry.js';
import { gatherFiles, verilogSettingsOf } from '../../flow/design-files.js';
import { settingsOf } from '../../flow/run/settings.js';
import { withWorkers, withWorkersOnCall } from '../../flow/worker-pool.js';
import { noteInput } from '../../formats/saving/inputs.js';
import type { ComparisonSettings, Failure } from '../comparison.js';
import { type DesignEntry, designVariants } from '../design-variants.js';
import { isCurrent, readForJobs, type Reading, type ReadRequest } from './design-reading.js';
import { type JobLimits, runInPool } from './execute.js';
import { type Experiment, outlineOf } from '../experiment.js';
import { codeDigest, jobKey, keyOf } from './job-key.js';
import type { JobStore } from './job-store.js';
import { designDigest, withWorkload } from './job-workload.js';
import type { Job, PluginSet } from './job.js';

export interface Plan {
  jobs: Job[];
  settings: ComparisonSettings;
  /** The digest of Limen's own code, which the keys hold. */
  code: string;
}

/**
 * Reads every file that the jobs depend on, once. Each job then holds the very design and hardware that its key was
 * made from, so no later edit can put a result under the wrong key.
 */
export function planJobs(experiment: Experiment, store: JobStore, limits: JobLimits = {}): Promise<Plan> {
  if (limits.timeoutSeconds === undefined) return planWith(experiment, store, limits, readForJobs);
  // Only a worker can be stopped in the middle. One serves for all the designs, so that Yosys starts once.
  const module = entryUrl('experiments/jobs/reading-worker');
  return withWorkersOnCall<ReadRequest, Reading | Failure, Plan>(module, { workers: 1 }, (poolOf) =>
    planWith(experiment, store, limits, async (request) => runInPool(await poolOf(), request, limits)),
  );
}

type Reader = (request: ReadRequest) => Promise<Reading | Failure>;

async function planWith(experiment: Experiment, store: JobStore, limits: JobLimits, reader: Reader): Promise<Plan> {
  const { seeds, options: shared } = experiment;
  const { configurations, settings } = outlineOf(experiment);
  const designs = experiment.designs.flatMap(designVariants);
  const code = codeDigest();
  const pluginSet = await currentPlugins();
  const names = new UniqueNames().claimAll(designs.map(({ name }) => name));

  const keepsGates = shared.optimize === false;

  const jobs: Job[] = [];
  for (const [index, source] of designs.entries()) {
    checkpoint(limits, `reading ${names[index]}`, index / designs.length);
    const entry = await readEntry(source, keepsGates, (request) => readOrRecall(request, code, store, reader));
    const read = 'status' in entry ? entry : await withWorkload(entry, source);
    const design = designDigest(read);
    // The activity is that of random inputs.
    const options = source.inputs?.vectors === undefined ? shared : { ...shared, activity: undefined };
    const stated = ('files' in source && source.options) || {};
    const verilog = 'snapshot' in read ? read.snapshot.verilog : verilogSettingsOf(stated);
    const further = { top: stated.top, maxCells: options.maxCells, vary: options.vary };
    for (const { hardware, naming } of configurations) {
      const workFor = (seed: number): Job['work'] => {
        if ('status' in hardware) return hardware;
        if ('status' in read) return read;
        return {
          snapshot: read.snapshot,
          workload: read.workload,
          ...hardware,
          options: { ...options, seed },
          plugins: pluginSet,
        };
      };
      const madeWith = { ...settingsOf(naming.overrides, options, further), ...(verilog && { verilog }) };
      for (const seed of seeds) {
        jobs.push({
          label: { design: names[index], ...naming, seed, ...madeWith },
          key: jobKey({ code, plugins: pluginSet.digest, design, hardware, options, seed }),
          work: workFor(seed),
          warnings: 'warnings' in read ? read.warnings : [],
        });
      }
    }
  }
  return { jobs, settings, code };
}

/** File lists are read afresh each time, since they depend on the environment too. What they say is in the request. */
async function readEntry(
  entry: DesignEntry,
  keepsGates: boolean,
  read: Reader,
): Promise<Omit<Reading, 'evidence'> | Failure> {
  if ('snapshot' in entry) return { snapshot: entry.snapshot, warnings: entry.warnings ?? [] };
  let request: ReadRequest;
  try {
    request = { gathered: gatherFiles(entry.files, entry.options ?? {}), keepsGates };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { status: 'bad-input', reason: error.message };
  }
  return read(request);
}

/** Verilog takes seconds to read, so the store keeps each design for as long as its files stay the same. */
async function readOrRecall(
  request: ReadRequest,
  code: string,
  store: JobStore,
  reader: Reader,
): Promise<Reading | Failure> {
  const key = keyOf([code, request, changedLimits()]);
  const stored = store.loadReading(key);
  if (stored && isCurrent(stored)) return stored;
  const read = await reader(request);
  if ('status' in read) return read;
  // What a worker has read is not yet known here as an input.
  for (const item of read.evidence) {
    if ('digest' in item) noteInput(item.path);
  }
  store.saveReading(key, read);
  return read;
}

/** The plug-ins as a new worker finds them, which may not be as this thread once did. */
async function currentPlugins(): Promise<PluginSet> {
  const files = [...plugins];
  if (files.length === 0) return { files, digest: '' };
  const module = entryUrl('experiments/jobs/plugin-digest');
  const digest = await withWorkers<string[], string, string>(module, { workers: 1 }, (pool) =>
    pool.run(files).catch((error: Error) => {
      throw new InputError(error.message);
    }),
  );
  return { files, digest };
}
