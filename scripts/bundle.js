// Joins the source into a few files in dist. Node takes about a millisecond to find and load each module, which for
// hundreds of them is a third of a small run.
import { build } from 'rolldown';

/** As `src/base/own-files.ts` lists them. */
const ENTRIES = [
  'index',
  'cli/main',
  'flow/vary-worker',
  'experiments/jobs/worker',
  'experiments/jobs/reading-worker',
  'experiments/jobs/plugin-digest',
];

await build({
  input: Object.fromEntries(ENTRIES.map((entry) => [entry, `src/${entry}.ts`])),
  platform: 'node',
  // Dependencies stay packages, so that a plug-in's `zod` is Limen's.
  external: (name) => !/^(\.|\/|src\/|[a-z]:)/i.test(name),
  output: { dir: 'dist', format: 'esm', chunkFileNames: 'chunks/[name]-[hash].js' },
});
