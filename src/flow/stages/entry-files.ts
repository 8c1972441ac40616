import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf } from '../../formats/files.js';
import { checksumOf, plainBytes } from '../../formats/saving/folder-record.js';
import { attempt } from '../../formats/saving/transaction.js';

const MARK = 'limen stage ';

/** The first line of an entry, which ties its content to its name. */
function headingOf(key: string, content: Uint8Array): Buffer {
  return Buffer.from(`${MARK}${key} ${checksumOf(content)}\n`);
}

/** Nothing unless the file is exactly as it was written under this key. */
export function readEntry(folder: string, key: string): Uint8Array | undefined {
  const bytes = plainBytes(join(folder, key));
  if (!bytes) return undefined;
  const start = bytes.indexOf('\n') + 1;
  const content = bytes.subarray(start);
  return headingOf(key, content).equals(bytes.subarray(0, start)) ? content : undefined;
}

/**
 * Writes an entry whole or not at all, and says whether it did. It does not wait for the disk, since an entry that a
 * power cut damages is only made again.
 */
export function writeEntry(folder: string, key: string, content: Uint8Array, warn: (warning: string) => void): boolean {
  const file = join(folder, key);
  const temporary = join(folder, `.${randomUUID()}.part`);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(temporary, Buffer.concat([headingOf(key, content), content]));
    if (isForeign(file)) {
      const backup = `${file}.${randomUUID()}.bak`;
      renameSync(file, backup);
      warn(`${file}: it is not a stage that Limen stored, so it is kept as ${backup}`);
    }
    renameSync(temporary, file);
    return true;
  } catch (error) {
    attempt(() => rmSync(temporary));
    warn(`${folder}: cannot store stages there: ${causeOf(error)}`);
    return false;
  }
}

/** Whether something is in the way that did not begin as an entry. */
function isForeign(file: string): boolean {
  if (!lstatSync(file, { throwIfNoEntry: false })) return false;
  const start = plainBytes(file)?.subarray(0, MARK.length).toString();
  return start === undefined || !MARK.startsWith(start);
}
