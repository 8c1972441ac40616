import { AsyncLocalStorage } from 'node:async_hooks';

/** What was asked of the file system, with the answer: a file's bytes, none if it is unreadable, or its being there. */
export type FileAccess = { path: string; bytes: Uint8Array | undefined } | { path: string; isFile: boolean };

const watchers = new AsyncLocalStorage<(access: FileAccess) => void>();

/** Tells `watcher` of each call that `work` makes of `readBytes`, `readText` and `isFile`, however deep or late. */
export function watchFiles<Result>(watcher: (access: FileAccess) => void, work: () => Result): Result {
  return watchers.run(watcher, work);
}

export function noteAccess(access: FileAccess): void {
  watchers.getStore()?.(access);
}
