import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '../../base/arrays.js';

const POLL_MILLISECONDS = 25;

/**
 * Hands jobs to lanes. Neighbours in a plan share the most stages, so each lane has a stretch of its own, and one that
 * runs out takes half of the longest. A job that needs a stage which another worker is computing is set aside.
 */
export class JobQueue<Item> {
  private readonly stretches: Item[][];
  /** By the key of the stage that they wait for. */
  private readonly waiting = new Map<string, Item[]>();

  constructor(
    items: readonly Item[],
    lanes: number,
    private readonly isBusy: (key: string) => boolean,
  ) {
    const startOf = (lane: number): number => Math.ceil((lane * items.length) / lanes);
    this.stretches = range(lanes).map((lane) => items.slice(startOf(lane), startOf(lane + 1)));
  }

  /** Waits only while every job that is left has been set aside. Gives nothing when none is left. */
  async take(lane: number, signal?: AbortSignal): Promise<Item | undefined> {
    for (;;) {
      signal?.throwIfAborted();
      const item = this.released() ?? this.stretchOf(lane).shift();
      if (item !== undefined || this.waiting.size === 0) return item;
      await sleep(POLL_MILLISECONDS);
    }
  }

  setAside(item: Item, key: string): void {
    const others = this.waiting.get(key) ?? [];
    others.push(item);
    this.waiting.set(key, others);
  }

  clear(): void {
    this.stretches.fill([]);
    this.waiting.clear();
  }

  private released(): Item | undefined {
    for (const [key, items] of this.waiting) {
      if (this.isBusy(key)) continue;
      if (items.length === 1) this.waiting.delete(key);
      return items.shift();
    }
    return undefined;
  }

  private stretchOf(lane: number): Item[] {
    const { stretches } = this;
    if (stretches[lane].length === 0) {
      const longest = stretches.reduce((most, other) => (other.length > most.length ? other : most));
      stretches[lane] = longest.splice(Math.floor(longest.length / 2));
    }
    return stretches[lane];
  }
}
