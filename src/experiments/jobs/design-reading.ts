import { InputError } from '../../base/errors.js';
import type { DesignFiles } from '../../flow/design-files.js';
import { readGathered } from '../../flow/read.js';
import { type FileAccess, watchFiles } from '../../formats/file-watch.js';
import { isFile, readBytes } from '../../formats/files.js';
import type { Failure } from '../comparison.js';
import { type DesignSnapshot, snapshotOf } from './design-snapshot.js';
import { digestOf } from './job-key.js';

export interface ReadRequest {
  gathered: DesignFiles;
  /** Whether the gates as written are needed, which they are only by jobs that do not optimise. */
  keepsGates: boolean;
}

/** A file that was read, with the digest of its bytes, or a path at which a file was looked for. */
type Evidence = { path: string; digest: string } | { path: string; isFile: boolean };

/** A design, with all that its reader learnt from the file system. */
export interface Reading {
  snapshot: DesignSnapshot;
  warnings: string[];
  evidence: Evidence[];
}

const UNREADABLE = 'unreadable';

function evidenceOf(access: FileAccess): Evidence {
  if ('isFile' in access) return access;
  return { path: access.path, digest: access.bytes ? digestOf([access.bytes]) : UNREADABLE };
}

/** Reads a design for an experiment, in this thread or as a worker's task. */
export async function readForJobs({ gathered, keepsGates }: ReadRequest): Promise<Reading | Failure> {
  const evidence: Evidence[] = [];
  try {
    const { design, warnings } = await watchFiles(
      (access) => evidence.push(evidenceOf(access)),
      () => readGathered(gathered),
    );
    return { snapshot: snapshotOf(keepsGates ? design : { ...design, asWritten: undefined }), warnings, evidence };
  } catch (error) {
    return { status: error instanceof InputError ? 'bad-input' : 'crashed', reason: (error as Error).message };
  }
}

/** Whether the reader would get the same answers now, and so give the same design. */
export function isCurrent({ evidence }: Reading): boolean {
  return evidence.every((item) =>
    'isFile' in item ? isFile(item.path) === item.isFile : presentDigest(item.path) === item.digest,
  );
}

function presentDigest(path: string): string {
  // A pipe gives its bytes only once, and they are the reader's.
  if (!isFile(path)) return UNREADABLE;
  try {
    return digestOf([readBytes(path)]);
  } catch {
    return UNREADABLE;
  }
}
