import module from 'node:module';
import { entryUrl } from '../base/own-files.js';

type Resolve = (specifier: string, context: object, next: (specifier: string, context: object) => unknown) => unknown;

const PACKAGE_NAME = 'limen';
const ENTRY = entryUrl('index').href;

let isOffered = false;

/**
 * Makes the package's name mean the Limen that is running, in all that this thread imports from now on. A plug-in then
 * needs no installation beside it, and cannot get another copy's classes.
 */
export function offerOwnPackage(): void {
  if (isOffered) return;
  isOffered = true;
  const { registerHooks } = module as { registerHooks?: (hooks: { resolve: Resolve }) => void };
  if (registerHooks) {
    registerHooks({ resolve: (name, context, next) => next(name === PACKAGE_NAME ? ENTRY : name, context) });
    return;
  }
  // Before Node 22.15, a hook runs in a thread of its own, and so must come as a module.
  const chosen = `name === ${JSON.stringify(PACKAGE_NAME)} ? ${JSON.stringify(ENTRY)} : name`;
  const source = `export const resolve = (name, context, next) => next(${chosen}, context);`;
  module.register(`data:text/javascript,${encodeURIComponent(source)}`);
}

/** Loads all that a plug-in would load by importing the package. */
export async function loadOwnPackage(): Promise<void> {
  await import(ENTRY);
}
