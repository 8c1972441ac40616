export interface Progress {
  stage: string;
  /** From 0 to 1. */
  fraction: number;
}

/** What every long stage accepts. */
export interface StageControl {
  /** Called now and then while the work goes on. */
  onProgress?: (progress: Progress) => void;
  /** Stops the work at its next checkpoint. */
  signal?: AbortSignal;
}

export type Effort = 'fast' | 'normal' | 'high';

/** Reports progress, and throws if the caller has aborted. */
export function checkpoint(control: StageControl, stage: string, fraction: number): void {
  control.signal?.throwIfAborted();
  control.onProgress?.({ stage, fraction: Math.min(1, Math.max(0, fraction)) });
}

/** Lays options over defaults; an option set to `undefined` counts as absent. */
export function withDefaults<Defaults extends object, Options extends Partial<Defaults>>(
  defaults: Defaults,
  options: Options,
): Options & Defaults {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(given) } as Options & Defaults;
}
