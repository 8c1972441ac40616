import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';

export interface PoolOptions {
  workers: number;
  /** Handed to each worker once, as `Piscina.workerData`. */
  workerData?: unknown;
}

/** Starts workers that run the default export of a module, and ends them when `use` is over. */
export function withWorkers<Task, Answer, Result>(
  module: URL,
  options: PoolOptions,
  use: (pool: Piscina<Task, Answer>) => Promise<Result>,
): Promise<Result> {
  return withWorkersOnCall<Task, Answer, Result>(module, options, async (poolOf) => use(await poolOf()));
}

/** The same, but the workers start only when they are first asked for. */
export async function withWorkersOnCall<Task, Answer, Result>(
  module: URL,
  { workers, workerData }: PoolOptions,
  use: (poolOf: () => Promise<Piscina<Task, Answer>>) => Promise<Result>,
): Promise<Result> {
  let pool: Piscina<Task, Answer> | undefined;
  const poolOf = async (): Promise<Piscina<Task, Answer>> => {
    const { Piscina } = await import('piscina');
    pool ??= new Piscina<Task, Answer>({
      filename: module.href,
      minThreads: workers,
      maxThreads: workers,
      workerData,
      execArgv: workerArguments(),
    });
    return pool;
  };
  try {
    return await use(poolOf);
  } finally {
    await pool?.destroy();
  }
}

export function coreCount(): number {
  return availableParallelism();
}

/** Workers inherit Node's options, but cannot start under `--input-type`, which a program given as text needs. */
function workerArguments(): string[] | undefined {
  return process.execArgv.some((word) => word.startsWith('--input-type')) ? [] : undefined;
}
