import { setFlagsFromString } from 'node:v8';

/** The versions of V8 in Node 20 to 24. One that lacks a flag would complain of it on standard error. */
const KNOWN_VERSIONS = { least: 11, most: 13 };

const FLAGS = [
  // A run calls a small part of Yosys's 30 MB, so each function is checked only when it is first called.
  '--wasm-lazy-validation',
  // Roughly the bytes of code that a function runs before it is optimised. With V8's own budget, optimising what runs
  // once costs more than all of a small job. The hot loops of a long job still reach this one within a second.
  '--wasm-tiering-budget=100000000',
];

/**
 * Sets V8 up for engines that may run only briefly. That changes no result, but it holds for the whole process and its
 * workers, so only the command does it and never the library.
 */
export function tuneV8(): void {
  const version = parseInt(process.versions.v8);
  if (version < KNOWN_VERSIONS.least || version > KNOWN_VERSIONS.most) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
}
