import { join } from 'node:path';
import { limen, scratch, type Suite } from './harness.js';
import { atLeast, Table } from './table.js';

const LEAST_SPEED_UP = 1.7;

export const workers: Suite = () => {
  const table = new Table('The `routing` flow, 24 jobs', ['One worker, s', 'Two workers, s', 'Speed-up']);
  const secondsWith = (count: number): number =>
    limen('sweep', 'routing', '--workers', String(count), '--out', join(scratch, `workers${count}`)).seconds;
  const one = secondsWith(1);
  const two = secondsWith(2);
  table.row(one, two, atLeast(one / two, LEAST_SPEED_UP));
  return [table];
};
