import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { causeOf } from '../files.js';
import { holdSignals } from '../signals.js';
import { forgetInput } from './inputs.js';

export type FileContent = string | Uint8Array;

export interface FileChange {
  file: string;
  /** Without any, the file goes. */
  content?: FileContent;
  /** Why what is there now must be kept under a backup name, such as "it is an input". */
  keepBecause?: string;
}

/**
 * Makes all the changes or none, and returns a warning for each backup. Every file is written beside its place first,
 * and moved in only when all are whole. Ctrl-C takes effect afterwards, when the caller next waits.
 */
export function commitChanges(changes: readonly FileChange[]): string[] {
  if (changes.length === 0) return [];
  holdSignals();
  const transaction = new Transaction(changes);
  try {
    return transaction.commit();
  } catch (error) {
    transaction.rollBack();
    throw error;
  } finally {
    transaction.tidy();
  }
}

class Transaction {
  private readonly temporaries: string[] = [];
  private readonly undoSteps: (() => void)[] = [];

  constructor(private readonly changes: readonly FileChange[]) {}

  commit(): string[] {
    const staged = this.changes.map(({ file, content }) =>
      content === undefined ? undefined : writing(file, () => this.stage(file, content)),
    );
    const warnings: string[] = [];
    for (const [index, { file, keepBecause }] of this.changes.entries()) {
      const temporary = staged[index];
      writing(file, () => {
        if (keepBecause) warnings.push(`${file}: ${keepBecause}, so it is kept as ${this.backUp(file)}`);
        if (temporary !== undefined) this.replace(file, temporary);
        else if (!keepBecause) this.move(file, this.temporaryBeside(file, 'old'));
      });
    }
    for (const { file } of this.changes) forgetInput(file);
    return warnings;
  }

  rollBack(): void {
    for (const undo of this.undoSteps.reverse()) attempt(undo);
  }

  tidy(): void {
    for (const temporary of this.temporaries) attempt(() => rmSync(temporary, { force: true }));
  }

  private temporaryBeside(file: string, extension: string): string {
    // Machines that share a folder may share a process id too.
    const temporary = join(dirname(file), `.${randomUUID()}.${extension}`);
    this.temporaries.push(temporary);
    return temporary;
  }

  private stage(file: string, content: FileContent): string {
    mkdirSync(dirname(file), { recursive: true });
    const temporary = this.temporaryBeside(file, 'part');
    const descriptor = openSync(temporary, 'w');
    try {
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    return temporary;
  }

  private move(from: string, to: string): void {
    renameSync(from, to);
    this.undoSteps.push(() => renameSync(to, from));
  }

  private replace(file: string, temporary: string): void {
    const earlier = this.temporaryBeside(file, 'old');
    // A second name lets readers find a file at every moment. Not every file system has hard links.
    const linked = attempt(() => linkSync(file, earlier));
    if (!linked && existsSync(file)) this.move(file, earlier);
    renameSync(temporary, file);
    this.undoSteps.push(() => (linked ? renameSync(earlier, file) : rmSync(file)));
  }

  /** Moves a file, link or folder to the first free name of `FILE.bak`, `FILE.2.bak` and so on. */
  private backUp(file: string): string {
    const isFolder = lstatSync(file).isDirectory();
    const outputs = new Set(this.changes.map((change) => placeOf(change.file)));
    for (let number = 1; ; number++) {
      const backup = number === 1 ? `${file}.bak` : `${file}.${number}.bak`;
      if (outputs.has(placeOf(backup)) || !reserve(backup, isFolder)) continue;
      try {
        this.move(file, backup);
      } catch (error) {
        attempt(() => (isFolder ? rmdirSync(backup) : rmSync(backup)));
        throw error;
      }
      return backup;
    }
  }
}

/** Takes a name if it is free, in one step, since a move would replace whatever another process had put there. */
function reserve(path: string, asFolder: boolean): boolean {
  try {
    if (asFolder) mkdirSync(path);
    else closeSync(openSync(path, 'wx'));
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

/** One spelling for all paths to an entry of a folder, which need not exist yet. */
export function placeOf(path: string): string {
  const folder = dirname(path);
  if (folder === path) return resolve(path);
  return join(existsSync(folder) ? realpathSync.native(folder) : placeOf(folder), basename(path));
}

export function writing<Result>(file: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw new InputError(`cannot write: ${causeOf(error)}`, { file });
  }
}

/** For a step whose failure must not hide the outcome of the write. True if it worked. */
export function attempt(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
