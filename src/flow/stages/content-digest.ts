import { createHash } from 'node:crypto';
import { Aig } from '../../logic/aig.js';
import { TruthTable } from '../../logic/truth-table.js';

/** Characters that are gathered for each call into the hash. */
const BATCH = 1 << 16;

/**
 * A hash of all the data in a value. The order of keys does not count, nor does one that is `undefined`. A function is
 * refused, since what it knows cannot be seen.
 */
export function contentDigest(value: unknown): string {
  const hash = createHash('sha256');
  let text = '';
  const flush = (): void => {
    hash.update(text);
    text = '';
  };
  const addBytes = (view: ArrayBufferView): void => {
    text += `${view.constructor.name}${view.byteLength}:`;
    flush();
    hash.update(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
  };
  const addAll = (items: Iterable<unknown>): void => {
    text += '[';
    for (const item of items) add(item);
    text += ']';
  };
  const addFields = (fields: object): void => {
    text += '{';
    for (const key of Object.keys(fields).sort()) {
      const field = (fields as Record<string, unknown>)[key];
      if (field === undefined) continue;
      add(key);
      add(field);
    }
    text += '}';
  };
  const add = (item: unknown): void => {
    if (text.length > BATCH) flush();
    if (typeof item === 'function') throw new Error('a function cannot be part of the key of a stage');
    if (typeof item === 'string') text += JSON.stringify(item);
    else if (typeof item !== 'object' || item === null) text += `${String(item)},`;
    else if (item instanceof TruthTable) text += `table ${item.variables} ${item.words.join()};`;
    else if (item instanceof Aig) addAll([item.inputCount, item.fanins.subarray(0, 2 * item.nodeCount)]);
    else if (ArrayBuffer.isView(item)) addBytes(item);
    else if (Symbol.iterator in item) addAll(item as Iterable<unknown>);
    else addFields(item);
  };
  add(value);
  flush();
  return hash.digest('hex');
}
