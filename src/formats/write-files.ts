import { existsSync, lstatSync, mkdirSync, readdirSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError } from '../base/errors.js';
import { withFolderLock } from './saving/folder-lock.js';
import {
  checksumOf,
  type FolderRecord,
  plainBytes,
  readRecord,
  RECORD_NAME,
  writeRecord,
} from './saving/folder-record.js';
import { isInput } from './saving/inputs.js';
import { type FileChange, commitChanges, type FileContent, placeOf, writing } from './saving/transaction.js';

export type { FileContent };
export type FileContents = Iterable<readonly [path: string, content: FileContent]>;

/** The names of open descriptors, which may stand for plain files. */
const DESCRIPTOR = /^\/dev\/(stdout|stderr|fd\/\d+)$/;

const IS_INPUT = 'it is an input';
const IS_EDITED = 'it was edited since Limen wrote it';
const IS_FOREIGN = 'Limen has no record of writing it';

/**
 * Writes files that the user named, whole or not at all, and packs those that end in `.gz`. Each replaces what is
 * there, but an input is kept under a backup name. Returns a warning for each backup.
 */
export function writeFiles(files: FileContents): string[] {
  const named = [...files];
  refuseSharedNames(named.map(([file]) => file));
  return commitChanges(namedChanges(named));
}

/**
 * Writes a command's results into a folder, whole or not at all, together with any files that the user `named`. Only
 * Limen's own unedited files are replaced, and anything else in the way is kept under a backup name. Those of its own
 * that `isResult` accepts and this run does not write are removed, so that they cannot pass for part of it. Returns
 * warnings.
 */
export function writeFolder(
  folder: string,
  files: ReadonlyMap<string, FileContent>,
  isResult: (name: string) => boolean = () => false,
  named: FileContents = [],
): string[] {
  const others = [...named];
  const recordFile = join(folder, RECORD_NAME);
  const results = [...files.keys()].map((name) => join(folder, name));
  refuseSharedNames([...results, recordFile, ...others.map(([file]) => file)]);
  const otherChanges = namedChanges(others);

  return withFolderLock(folder, () => {
    const earlier = readRecord(recordFile);
    const present = writing(folder, () => readdirSync(folder));
    const stale = present.filter((name) => isResult(name) && !files.has(name));
    const { removals, warnings } = clearStale(folder, stale, earlier);

    const record = new Map([...(earlier ?? [])].filter(([name]) => present.includes(name) && !stale.includes(name)));
    const changes = [...files].flatMap(([name, content]) => {
      const change = resultChanges(join(folder, name), content, earlier?.get(name));
      // A user's file does not become Limen's by having the same bytes.
      if (change.length > 0) record.set(name, checksumOf(content));
      return change;
    });
    const keepBecause = !earlier && entryAt(recordFile) ? 'it is not a record that Limen can read' : undefined;
    const recordChange = { file: recordFile, content: writeRecord(record), keepBecause };
    return [...commitChanges([...removals, ...changes, ...otherChanges, recordChange]), ...warnings];
  });
}

/**
 * What it takes to put a result in its place: nothing, if a file that must be kept has the same bytes. `written` is the
 * checksum of what Limen last wrote there.
 */
export function resultChanges(file: string, content: FileContent, written?: string): FileChange[] {
  if (!entryAt(file)) return [{ file, content }];
  const keepBecause = reasonToKeep(file, written);
  return keepBecause && holds(file, content) ? [] : [{ file, content, keepBecause }];
}

/** Makes a folder inside a folder of results. A file in its way is kept under a backup name, with a warning. */
export function makeSubfolder(folder: string, name: string): string[] {
  const path = join(folder, name);
  const isThere = (): boolean => existsSync(path) && statSync(path).isDirectory();
  if (isThere()) return [];
  return withFolderLock(folder, () => {
    const isBlocked = entryAt(path) && !isThere();
    const warnings = isBlocked ? commitChanges([{ file: path, keepBecause: 'a folder needs its name' }]) : [];
    writing(path, () => mkdirSync(path, { recursive: true }));
    return warnings;
  });
}

export function writeJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function refuseSharedNames(files: readonly string[]): void {
  const places = files.map((file) => writing(file, () => placeOf(file)));
  const file = files.find((candidate, index) => places.indexOf(places[index]) < index && !isStream(candidate));
  if (file !== undefined) throw new InputError('two outputs have this name; give each its own', { file });
}

/** A device or pipe such as /dev/stdout cannot be replaced, only written. A folder fails at that, as it should. */
function isStream(file: string): boolean {
  return DESCRIPTOR.test(resolve(file)) || (existsSync(file) && !statSync(file).isFile());
}

/** Streams are written at once: they may block, so signals must not be held yet. */
function namedChanges(files: FileContents): FileChange[] {
  const changes: FileChange[] = [];
  for (const [file, plain] of files) {
    const content = /\.gz$/i.test(file) ? gzipSync(plain) : plain;
    if (isStream(file)) writing(file, () => writeFileSync(file, content));
    else if (!isInput(file)) changes.push({ file, content });
    else if (!holds(file, content)) changes.push({ file, content, keepBecause: IS_INPUT });
  }
  return changes;
}

/** A file that stays is mentioned once, since it then drops out of the record. An input needs no mention. */
function clearStale(
  folder: string,
  names: readonly string[],
  record?: FolderRecord,
): { removals: FileChange[]; warnings: string[] } {
  const removals: FileChange[] = [];
  const warnings: string[] = [];
  for (const name of names) {
    const file = join(folder, name);
    const reason = reasonToKeep(file, record?.get(name));
    if (!reason) removals.push({ file });
    else if (reason === IS_EDITED || (reason === IS_FOREIGN && !record)) {
      warnings.push(`${file}: ${reason}, so it is left alone; it is no part of these results`);
    }
  }
  return { removals, warnings };
}

function reasonToKeep(file: string, written?: string): string | undefined {
  if (isInput(file)) return IS_INPUT;
  if (written === undefined) return IS_FOREIGN;
  const bytes = plainBytes(file);
  return bytes && checksumOf(bytes) === written ? undefined : IS_EDITED;
}

function holds(file: string, content: FileContent): boolean {
  return plainBytes(file)?.equals(Buffer.from(content)) ?? false;
}

/** Finds a dangling link too. */
function entryAt(path: string): Stats | undefined {
  return writing(path, () => lstatSync(path, { throwIfNoEntry: false }));
}
