import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../base/errors.js';
import { causeOf } from './files.js';
import { holdSignals } from './signals.js';

export type FileContent = string | Uint8Array;
export type FileContents = Iterable<readonly [path: string, content: FileContent]>;

/** A file that is written in full, but not yet under its name. */
interface StagedFile {
  file: string;
  temporary: string;
  /** A second name of the file that it replaces, by which a failure puts that back. */
  earlier?: string;
}

/**
 * Writes every file beside its place first, and moves them in only when all are whole. A failure leaves earlier results
 * as they were. Ctrl-C takes effect afterwards, when the caller next waits.
 */
export function writeFiles(files: FileContents): void {
  const plain = new Map<string, FileContent>();
  for (const [file, content] of files) {
    // A device or pipe such as /dev/stdout cannot be replaced, only written. It may block, so signals are not yet held.
    if (writing(file, () => isSpecial(file))) writing(file, () => writeFileSync(file, content));
    else plain.set(file, content);
  }
  if (plain.size > 0) holdSignals();

  const staged = [...plain].map(([file, content]) => ({ ...stagingNames(file), content }));
  const moved: StagedFile[] = [];
  try {
    for (const entry of staged) writing(entry.file, () => stage(entry, entry.content));
    for (const entry of staged) {
      writing(entry.file, () => renameSync(entry.temporary, entry.file));
      moved.push(entry);
    }
  } catch (error) {
    for (const { file, earlier } of moved) attempt(() => (earlier ? renameSync(earlier, file) : rmSync(file)));
    throw error;
  } finally {
    for (const { temporary, earlier } of staged) {
      attempt(() => rmSync(temporary, { force: true }));
      if (earlier) attempt(() => rmSync(earlier, { force: true }));
    }
  }
}

/**
 * Writes a command's results into a folder. What an earlier run left under a name that `isResult` accepts is removed,
 * so that it cannot pass for part of this one.
 */
export function writeFolder(
  folder: string,
  files: ReadonlyMap<string, FileContent>,
  isResult: (name: string) => boolean,
): void {
  writeFiles([...files].map(([name, content]) => [join(folder, name), content]));
  for (const name of readdirSync(folder)) {
    if (isResult(name) && !files.has(name)) rmSync(join(folder, name), { force: true });
  }
}

export function writeJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function isSpecial(file: string): boolean {
  return statSync(file, { throwIfNoEntry: false })?.isFile() === false;
}

function stagingNames(file: string): StagedFile {
  // Machines that share a folder may share a process id too.
  const stem = join(dirname(file), `.${randomUUID()}`);
  return { file, temporary: `${stem}.part`, earlier: existsSync(file) ? `${stem}.old` : undefined };
}

function stage({ file, temporary, earlier }: StagedFile, content: FileContent): void {
  mkdirSync(dirname(file), { recursive: true });
  const descriptor = openSync(temporary, 'w');
  try {
    writeFileSync(descriptor, content);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  // Not every file system has hard links; without one, only a failed move cannot be undone.
  if (earlier) attempt(() => linkSync(file, earlier));
}

function writing<Result>(file: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw new InputError(`cannot write: ${causeOf(error)}`, { file });
  }
}

function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // Tidying up must not hide the outcome of the write.
  }
}
