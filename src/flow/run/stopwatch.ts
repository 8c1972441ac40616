import { isMainThread } from 'node:worker_threads';

type Stage = 'map' | 'place' | 'route' | 'prove';

/**
 * CPU time since it was made, and within each stage. Node has no CPU clock for one thread, so a worker counts elapsed
 * time.
 */
export class Stopwatch {
  readonly stages: Partial<Record<Stage, number>> = {};
  private readonly start = Stopwatch.milliseconds();

  private static milliseconds(): number {
    const { user, system } = process.cpuUsage();
    return isMainThread ? (user + system) / 1000 : performance.now();
  }

  async time<Result>(stage: Stage, work: () => Result | Promise<Result>): Promise<Result> {
    const before = Stopwatch.milliseconds();
    const result = await work();
    this.stages[stage] = Math.round(1000 * (this.stages[stage] ?? 0) + Stopwatch.milliseconds() - before) / 1000;
    return result;
  }

  seconds(): number {
    return Math.round(Stopwatch.milliseconds() - this.start) / 1000;
  }
}
