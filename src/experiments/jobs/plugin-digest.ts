import { Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadOwnPackage } from '../../cells/own-package.js';
import { loadPlugins } from '../../cells/registry.js';
import { noteInput } from '../../formats/saving/inputs.js';
import { CODE_FOLDER, digestOf } from './job-key.js';

let loaded: Promise<string> | undefined;
let watchedDigest: string | undefined;

/**
 * Loads the plug-ins into a worker that has none yet, and gives a digest of them and of all that they import. It is
 * taken from the text that was compiled, and not from the files, which may have changed since.
 */
export default function loadAndDigestPlugins(files: readonly string[]): Promise<string> {
  loaded ??= loadAndDigest(files);
  return loaded;
}

async function loadAndDigest(files: readonly string[]): Promise<string> {
  // Workers differ in which of Limen's dependencies they have loaded, so none of those may count as a plug-in's import.
  await loadOwnPackage();
  return digestLoaded(files, await modulesLoadedBy(() => loadPlugins(files)));
}

/** Loads the plug-ins, and counts all that they import among the inputs, which no output may replace. */
export async function loadPluginsAsInputs(files: readonly string[]): Promise<void> {
  const modules = await modulesLoadedBy(() => loadPlugins(files));
  for (const path of modules.keys()) noteInput(path);
  digestLoaded(files, modules);
}

/** Of this thread's plug-ins, if they were watched while they loaded. */
export function loadedPluginDigest(): string | undefined {
  return watchedDigest;
}

function digestLoaded(files: readonly string[], modules: Map<string, string>): string {
  const foreign = [...modules].filter(([path]) => !path.startsWith(CODE_FOLDER));
  watchedDigest = digestOf(foreign.map(([path, content]) => `${relative(dirname(files[0]), path)} ${content}`).sort());
  return watchedDigest;
}

/** Each module's path, with what identifies its content. Only V8 itself sees both ES and CommonJS modules. */
async function modulesLoadedBy(load: () => Promise<void>): Promise<Map<string, string>> {
  const modules = new Map<string, string>();
  const { cache } = createRequire(import.meta.url);
  const earlier = new Set(Object.keys(cache));
  const session = new Session();
  session.connect();
  try {
    // This replays the scripts that are already there, so the listener comes after it.
    session.post('Debugger.enable');
    session.post('Debugger.setSkipAllPauses', { skip: true });
    session.on('Debugger.scriptParsed', ({ params: { url, hash } }) => {
      if (url.startsWith('file:')) modules.set(fileURLToPath(url), hash);
    });
    await load();
  } finally {
    session.disconnect();
  }
  // JSON is not compiled, but Node keeps it here, whether it was imported or required.
  for (const [path, module] of Object.entries(cache)) {
    if (path.endsWith('.json') && !earlier.has(path)) modules.set(path, JSON.stringify(module?.exports));
  }
  return modules;
}
