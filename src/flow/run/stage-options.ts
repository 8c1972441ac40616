// A stored stage is handed only the options that its key holds, so it cannot depend on another.
import type { StageControl } from '../../base/stage.js';
import { mapDefaults, type MapOptions, type ResolvedMapOptions } from '../../synthesis/mapping/map-options.js';
import type { StageStore } from '../stages/stage-store.js';

/** What steers a stage without changing its result. */
export interface StoreControl extends StageControl {
  stages?: StageStore;
}

export function controlOf({ signal, onProgress }: StageControl): StageControl {
  return { signal, onProgress };
}

/** The mapper's own options, with its defaults for those that are not given. */
export function mapOptionsOf(options: MapOptions): ResolvedMapOptions {
  const keys = Object.keys(mapDefaults) as (keyof typeof mapDefaults)[];
  return Object.fromEntries(keys.map((key) => [key, options[key] ?? mapDefaults[key]])) as typeof mapDefaults;
}
