import { InfeasibleError } from '../../base/errors.js';
import { changedLimits } from '../../base/limits.js';
import { identityOfCell } from '../../cells/cell-identity.js';
import type { CellType } from '../../cells/family.js';
import { claimStage, releaseStage } from './claims.js';
import { contentDigest } from './content-digest.js';
import { readEntry, writeEntry } from './entry-files.js';
import { memorizeEntry, recallEntry } from './entry-memory.js';
import { fromStoredForm, toStoredForm } from './stored-form.js';

export type StageName = 'map' | 'kinds' | 'pipeline' | 'pack' | 'place' | 'route' | 'activity' | 'proof';

/** All that a stage's result depends on, beside the code and the limits. */
export interface StageInputs {
  /** Those whose logic it asks about. */
  cells: readonly CellType[];
  data: object;
}

export interface StoreSettings {
  /** Without one, entries stay in this thread's memory. */
  folder?: string;
  /** A digest of Limen's code and of the plug-ins. */
  version: string;
  /** With one, stages are claimed, and a stage that another worker has claimed throws `StageBusy`. */
  lease?: string;
  onWarning?: (warning: string) => void;
}

/** Another worker is computing a stage that this run needs. The run can start again when that one has finished. */
export class StageBusy extends Error {
  constructor(readonly key: string) {
    super(`another worker is computing ${key}`);
  }
}

/** That a design does not fit or route is as much a result, and takes as long to find. */
type Entry = { result: unknown } | { refusal: string };

/** A stage as it was looked up: with its entry, or else with the way to store one. */
interface Visit {
  found?: Entry;
  keep(entry: Entry): void;
  leave(): void;
}

/** Hexadecimal digits: 128 bits. */
const KEY_LENGTH = 32;

/** The results of stages, each under the hash of its inputs. */
export class StageStore {
  /** Whether any entry has been used. */
  hasServed = false;
  private isTrusted = true;
  private readonly warned = new Set<string>();

  constructor(private readonly settings: StoreSettings) {}

  /** From now on every stage is computed, and replaces its entry. */
  distrust(): void {
    this.isTrusted = false;
  }

  visit(stage: StageName, { cells, data }: StageInputs): Visit | undefined {
    if (!cells.every(identityOfCell)) return undefined;
    // The limit on cells is an option of the stages that it bears on, and that on jobs bears on none.
    const limits = { ...changedLimits(), cells: undefined, jobs: undefined };
    const digest = contentDigest([this.settings.version, stage, limits, data]);
    const currentKey = (): string =>
      `${stage}-${contentDigest([digest, cells.map(identityOfCell)]).slice(0, KEY_LENGTH)}`;
    const key = currentKey();
    // No file may vouch for a bitstream, so a proof is known only to the thread that made it.
    const folder = stage === 'proof' ? undefined : this.settings.folder;
    const { lease } = this.settings;

    let found = this.load(key, folder);
    const claims = !found && this.isTrusted && folder !== undefined && lease !== undefined;
    if (claims) {
      if (!claimStage(folder, key, lease)) throw new StageBusy(key);
      // Another worker may have finished it since the first look.
      found = this.load(key, folder);
    }
    this.hasServed ||= found !== undefined;
    return {
      found,
      // A cell may have read more of its device during the stage, and the result then depends on that too.
      keep: (entry) => this.save(currentKey(), entry, folder),
      leave: () => (claims ? releaseStage(folder, key, lease) : undefined),
    };
  }

  private load(key: string, folder?: string): Entry | undefined {
    if (!this.isTrusted) return undefined;
    const content = (folder === undefined ? undefined : readEntry(folder, key)) ?? recallEntry(`${folder} ${key}`);
    try {
      return content && (fromStoredForm(content) as Entry);
    } catch {
      return undefined;
    }
  }

  private save(key: string, entry: Entry, folder?: string): void {
    const content = toStoredForm(entry);
    const isWritten = folder !== undefined && writeEntry(folder, key, content, (warning) => this.warn(warning));
    if (!isWritten) memorizeEntry(`${folder} ${key}`, content);
  }

  private warn(warning: string): void {
    if (!this.warned.has(warning)) this.settings.onWarning?.(warning);
    this.warned.add(warning);
  }
}

/** What `work` gives, or once gave for the same inputs. Without a store, the inputs are not even gathered. */
export function reuseStage<Result>(
  store: StageStore | undefined,
  stage: StageName,
  inputs: () => StageInputs,
  work: () => Result,
): Result {
  const visit = store?.visit(stage, inputs());
  try {
    return visit?.found ? resultOf(visit.found) : kept(visit, work());
  } catch (error) {
    throw keptFailure(visit, error);
  } finally {
    visit?.leave();
  }
}

/** The same, for work that waits. */
export async function reuseAsyncStage<Result>(
  store: StageStore | undefined,
  stage: StageName,
  inputs: () => StageInputs,
  work: () => Promise<Result>,
): Promise<Result> {
  const visit = store?.visit(stage, inputs());
  try {
    return visit?.found ? resultOf(visit.found) : kept(visit, await work());
  } catch (error) {
    throw keptFailure(visit, error);
  } finally {
    visit?.leave();
  }
}

function resultOf<Result>(entry: Entry): Result {
  if ('refusal' in entry) throw new InfeasibleError(entry.refusal);
  return entry.result as Result;
}

function kept<Result>(visit: Visit | undefined, result: Result): Result {
  visit?.keep({ result });
  return result;
}

/** Bad input is found again each time, since its message may name a file. */
function keptFailure(visit: Visit | undefined, error: unknown): unknown {
  const isRefusal = error instanceof InfeasibleError && error.constructor === InfeasibleError;
  if (isRefusal && !visit?.found) visit?.keep({ refusal: error.message });
  return error;
}
