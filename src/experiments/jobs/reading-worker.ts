import type { Failure } from '../comparison.js';
import { readForJobs, type Reading, type ReadRequest } from './design-reading.js';
import { makeStoppable } from './stoppable-worker.js';

/** Reads a design in a worker thread, which a time limit may end. */
export default function readInWorker(request: ReadRequest): Promise<Reading | Failure> {
  makeStoppable();
  return readForJobs(request);
}
