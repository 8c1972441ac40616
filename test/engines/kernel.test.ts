import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { Kernel } from '../../src/engines/kernel.js';

test('arrays keep their numbers as the memory grows, also past 2 GiB, and one that cannot fit is refused', () => {
  const kernel = new Kernel('route', 'routing this');
  const first = kernel.array(Int32Array, 3);
  first.view().set([1, 2, 3]);
  // Pages that are never touched take no memory.
  kernel.array(Float64Array, 3e8);
  const high = kernel.array(Int32Array, 2);
  high.view().set([4, 5]);
  expect([...first.view(), ...high.view()]).toEqual([1, 2, 3, 4, 5]);
  expect(() => kernel.array(Float64Array, 3e8)).toThrow(InputError);
  expect(() => kernel.array(Float64Array, 3e8)).toThrow(/^routing this needs more than the 4 GiB/);
});
