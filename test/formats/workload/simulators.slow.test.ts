// Waveforms as other simulators write them, against what the design's own registers took.
import { join, resolve } from 'node:path';
import { expect } from 'vitest';
import { unpackVectors } from '../../../src/formats/workload/packed-vectors.js';
import { readWorkload } from '../../../src/formats/workload/read-workload.js';
import { call, scratch, testWith } from '../../support/tools.js';

const SAMPLES = resolve('test/samples/waveforms');
const PORTS = {
  inputs: ['rst_n', 'a[2]', 'a[3]', 'a[4]', 'a[5]', 'b[0]', 'b[1]', 'b[2]'],
  outputs: ['y[0]', 'y[1]', 'y[2]', 'y[3]'],
  hasRegisters: true,
  clockName: 'tick',
};

testWith('iverilog', 'vvp')('the VCDs of Icarus and Verilator', async () => {
  const folder = scratch();
  call('iverilog', ['-o', 'bench', join(SAMPLES, 'bench.v')], folder);
  const taken = [...call('vvp', ['bench'], folder).matchAll(/took (\d+)/g)].map(([, bits]) => bits);
  expect(taken).toHaveLength(42);
  for (const file of [join(folder, 'wave.vcd'), join(SAMPLES, 'verilator.vcd')]) {
    const { vectors, source, warnings } = await readWorkload(file, PORTS);
    expect(unpackVectors(vectors).map((vector) => vector.join(''))).toEqual(taken);
    expect(source).toMatchObject({ scope: expect.stringMatching(/bench\.dut$/), clock: 'tick' });
    expect(warnings).toEqual([]);
  }
});
