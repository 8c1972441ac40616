import { plugins, usesShippedFamilies, workersKnow } from '../../cells/registry.js';
import type { Device } from '../../device/device.js';
import { StageStore, type StoreSettings } from '../../flow/stages/stage-store.js';
import { keyOf, loadedCodeDigest } from './job-key.js';

/** The store of stages for one run in this thread. There is none, with a warning, if no key could cover the code. */
export async function openStages(
  device: Device,
  settings: Omit<StoreSettings, 'version'>,
): Promise<StageStore | undefined> {
  const refuse = (cause: string): undefined => void settings.onWarning?.(`no stages are stored or reused: ${cause}`);
  const code = loadedCodeDigest();
  if (code === undefined) return refuse("Limen's files have changed since this program started");
  const pluginDigest = plugins.length > 0 ? (await import('./plugin-digest.js')).loadedPluginDigest() : undefined;
  const isCovered = usesShippedFamilies(device) || (pluginDigest !== undefined && workersKnow(device));
  if (!isCovered) return refuse('this program loaded the cell family itself, so a change in its code would go unseen');
  // Versions of V8 differ in the last bit of some functions, which is enough to send an anneal elsewhere.
  const version = keyOf([code, pluginDigest, process.versions.v8, process.arch]);
  return new StageStore({ ...settings, version });
}
