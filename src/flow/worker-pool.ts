import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';

export interface PoolOptions {
  workers: number;
  /** Handed to each worker once, as `Piscina.workerData`. */
  workerData?: unknown;
}

/** Starts workers that run the default export of a module, and ends them when `use` is over. */
export async function withWorkers<Task, Answer, Result>(
  module: URL,
  { workers, workerData }: PoolOptions,
  use: (pool: Piscina<Task, Answer>) => Promise<Result>,
): Promise<Result> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina<Task, Answer>({
    filename: module.href,
    minThreads: workers,
    maxThreads: workers,
    workerData,
    execArgv: workerArguments(),
  });
  try {
    return await use(pool);
  } finally {
    await pool.destroy();
  }
}

export function coreCount(): number {
  return availableParallelism();
}

/** Workers inherit Node's options, but cannot start under `--input-type`, which a program given as text needs. */
function workerArguments(): string[] | undefined {
  return process.execArgv.some((word) => word.startsWith('--input-type')) ? [] : undefined;
}
