import { isMainThread } from 'node:worker_threads';

export interface CpuSeconds {
  map: number;
  place?: number;
  route?: number;
  prove: number;
  total: number;
}

/** Node has no CPU clock for one thread, so a worker counts elapsed time. */
function milliseconds(): number {
  if (!isMainThread) return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** CPU time since it was made, and within each stage. */
export class Stopwatch {
  private readonly stages: Omit<CpuSeconds, 'total'>;
  private readonly start: number;

  /** It may go on from the times of an earlier try. */
  constructor({ total, ...stages }: CpuSeconds = { map: 0, prove: 0, total: 0 }) {
    this.stages = stages;
    this.start = milliseconds() - 1000 * total;
  }

  async time<Result>(stage: Exclude<keyof CpuSeconds, 'total'>, work: () => Result | Promise<Result>): Promise<Result> {
    const before = milliseconds();
    try {
      return await work();
    } finally {
      const earlierMs = 1000 * (this.stages[stage] ?? 0);
      this.stages[stage] = Math.round(earlierMs + milliseconds() - before) / 1000;
    }
  }

  /** Times the making of each item, and not what the caller does with it. */
  async *timeEach<Item>(
    stage: Exclude<keyof CpuSeconds, 'total'>,
    items: AsyncIterable<Item> | Iterable<Item>,
  ): AsyncGenerator<Item> {
    const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
    for (;;) {
      const next = await this.time(stage, async () => iterator.next());
      if (next.done) return;
      yield next.value;
    }
  }

  totals(): CpuSeconds {
    return { ...this.stages, total: Math.round(milliseconds() - this.start) / 1000 };
  }
}
