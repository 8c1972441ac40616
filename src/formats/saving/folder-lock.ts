import { lstatSync, mkdirSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { holdSignals } from '../signals.js';
import { attempt, writing } from './transaction.js';

/** An empty folder, since making one is atomic on NFS too, and removing one can lose nothing. */
const LOCK_NAME = '.limen-lock';
/** An older lock was left by a process that was killed. */
const STALE_MILLISECONDS = 10_000;
const RETRY_MILLISECONDS = 20;

/**
 * Makes the folder, and has processes that finish into it take turns, so that their results do not mix. Where no lock
 * can be had the work goes ahead, at the risk of a needless backup.
 */
export function withFolderLock<Result>(folder: string, work: () => Result): Result {
  writing(folder, () => mkdirSync(folder, { recursive: true }));
  const lock = join(folder, LOCK_NAME);
  holdSignals();
  const locked = acquire(lock);
  try {
    return work();
  } finally {
    if (locked) attempt(() => rmdirSync(lock));
  }
}

function acquire(lock: string): boolean {
  // The file server's clock may be ahead of ours, so the lock's age alone cannot end the wait.
  const deadline = Date.now() + STALE_MILLISECONDS;
  for (;;) {
    try {
      mkdirSync(lock);
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') return false;
    }
    const found = lstatSync(lock, { throwIfNoEntry: false });
    if (!found) continue;
    if (!found.isDirectory()) return false;
    if (Date.now() > Math.min(deadline, found.mtimeMs + STALE_MILLISECONDS)) {
      return attempt(() => rmdirSync(lock)) && attempt(() => mkdirSync(lock));
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
  }
}
