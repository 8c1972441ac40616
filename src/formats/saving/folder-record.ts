import { createHash } from 'node:crypto';
import { lstatSync, readFileSync } from 'node:fs';
import type { FileContent } from './transaction.js';

/** The file in which a folder of results lists what Limen wrote there. */
export const RECORD_NAME = '.limen-files.json';

/** The checksum of each file as it was written, by its name. */
export type FolderRecord = Map<string, string>;

export function checksumOf(content: FileContent): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Nothing for a link, a folder or a file that cannot be read, since Limen leaves none of those. */
export function plainBytes(file: string): Buffer | undefined {
  try {
    return lstatSync(file).isFile() ? readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}

/** JSON that ends in a checksum of its other fields, by which it can be told from an edited copy. */
export function sealedJson(fields: object): string {
  return `${JSON.stringify({ ...fields, checksum: checksumOf(JSON.stringify(fields)) })}\n`;
}

/** The fields of a file that is exactly as `sealedJson` made it, and otherwise nothing. */
export function readSealed(file: string): Record<string, unknown> | undefined {
  const text = plainBytes(file)?.toString() ?? '';
  try {
    const fields = JSON.parse(text) as Record<string, unknown>;
    delete fields.checksum;
    return sealedJson(fields) === text ? fields : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord(record: FolderRecord): string {
  return sealedJson({ format: 1, files: Object.fromEntries([...record].sort()) });
}

/** Nothing if the file is missing, damaged, of a later format or not a record at all. */
export function readRecord(file: string): FolderRecord | undefined {
  const fields = readSealed(file);
  return fields?.format === 1 && fields.files ? new Map(Object.entries(fields.files)) : undefined;
}
