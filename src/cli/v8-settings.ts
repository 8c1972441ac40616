import { setFlagsFromString } from 'node:v8';

/** Each flag with the versions of V8 that are known to have it. Any other would complain on standard error. */
const FLAGS: { flag: string; versions: RegExp }[] = [
  // A run calls a small part of Yosys's 30 MB, so each function is checked only when it is first called.
  { flag: '--wasm-lazy-validation', versions: /^1[1-3]\./ },
  // The rest say how long a function runs before it is optimised. With V8's own figures, optimising what runs only
  // briefly takes up to half of a small job's time. The hot loops of a long job reach these within milliseconds.
  { flag: '--wasm-tiering-budget=100000000', versions: /^1[1-3]\./ },
  { flag: '--interrupt-budget=700000', versions: /^11\.3\./ },
  { flag: '--invocation-count-for-turbofan=30000', versions: /^13\./ },
];

/**
 * Sets V8 up for code that may run only briefly. That changes no result, but it holds for the whole process and its
 * workers, so only the command does it and never the library.
 */
export function tuneV8(): void {
  for (const { flag, versions } of FLAGS) if (versions.test(process.versions.v8)) setFlagsFromString(flag);
}
