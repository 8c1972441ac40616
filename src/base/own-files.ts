// The build joins modules into chunks, so no other file may count on where it lies. This one is two folders deep both
// as source and as built.

/** `src/` or `dist/`, whichever is running. */
export const CODE_URL = new URL('..', import.meta.url);

/** The modules that are started by name. `scripts/bundle.js` keeps each of them a file. */
type Entry =
  | 'index'
  | 'cli/main'
  | 'flow/vary-worker'
  | 'experiments/jobs/worker'
  | 'experiments/jobs/reading-worker'
  | 'experiments/jobs/plugin-digest';

export function entryUrl(entry: Entry): URL {
  return new URL(`${entry}.js`, CODE_URL);
}

/** A file of the installed package. */
export function packageUrl(relative: string): URL {
  return new URL(`../${relative}`, CODE_URL);
}
