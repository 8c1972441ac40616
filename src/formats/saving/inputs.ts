import { realpathSync, statSync } from 'node:fs';

/** A program that runs for weeks forgets its oldest reads. */
const MOST_MARKS = 200_000;

/** The marks of the files that this thread has read, oldest first. */
const marks = new Set<string>();

/**
 * The real path finds a file that an editor has since replaced. The inode finds it under any other name, and the time
 * tells it from a later file with the same inode.
 */
function marksOf(file: string): string[] {
  try {
    const { dev, ino, size, mtimeNs } = statSync(file, { bigint: true });
    // Some network file systems number no inodes.
    const identity = ino === 0n ? [] : [`${dev}:${ino}:${size}:${mtimeNs}`];
    return [realpathSync.native(file), ...identity];
  } catch {
    return [];
  }
}

/** Keeps later writes from losing a file. `readBytes` and `readText` call this for all that they read. */
export function noteInput(file: string): void {
  for (const mark of marksOf(file)) {
    marks.delete(mark);
    marks.add(mark);
  }
  for (const oldest of marks) {
    if (marks.size <= MOST_MARKS) break;
    marks.delete(oldest);
  }
}

export function isInput(file: string): boolean {
  return marksOf(file).some((mark) => marks.has(mark));
}

/** Ends the protection, as when what was read under this name has moved to a backup. */
export function forgetInput(file: string): void {
  for (const mark of marksOf(file)) marks.delete(mark);
}
