const MOST_BYTES = 64 * 2 ** 20;
/** What an entry takes beside its content: its key, and its place in the map. */
const OVERHEAD_BYTES = 300;

/** The entries of this thread, the least recently used first. */
const entries = new Map<string, Uint8Array>();
let totalBytes = 0;

export function recallEntry(key: string): Uint8Array | undefined {
  const content = entries.get(key);
  if (content && entries.delete(key)) entries.set(key, content);
  return content;
}

export function memorizeEntry(key: string, content: Uint8Array): void {
  forget(key);
  // A small buffer is a view of a larger one, which it would keep alive.
  entries.set(key, new Uint8Array(content));
  totalBytes += content.length + OVERHEAD_BYTES;
  for (const oldest of entries.keys()) {
    if (totalBytes <= MOST_BYTES) break;
    forget(oldest);
  }
}

function forget(key: string): void {
  const content = entries.get(key);
  if (content) totalBytes -= content.length + OVERHEAD_BYTES;
  entries.delete(key);
}
