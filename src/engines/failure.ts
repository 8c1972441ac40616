/** An engine crashed or gave up. That says nothing about the input, or about whether there is an answer. */
export class EngineError extends Error {
  override readonly name = 'EngineError';

  constructor(engine: string, cause: string) {
    super(`${engine} stopped without an answer: ${cause}`);
  }
}

/** Calls into an engine, and names it if it traps or runs out of memory. */
export function callEngine<Result>(engine: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new EngineError(engine, String(error));
  }
}
