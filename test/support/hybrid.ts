import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { libraryName } from '../../src/hybrid/writers/instance-names.js';
import { call } from './tools.js';

export interface HybridBench {
  /** Holds hybrid.v, cells.v and delays.vh. */
  folder: string;
  name: string;
  inputs: string[];
  outputs: string[];
  /** For each cycle, a bit for each input. */
  vectors: ArrayLike<number | string>[];
  periodPs: number;
  inputDelayPs: number;
  /** Leaves out delays.vh and LIMEN_DELAYS. */
  zeroDelay?: boolean;
}

const SETTLE_PS = 1e6;

/**
 * Runs Icarus, and gives for each cycle the outputs just before the edge that ends it, as a string of 0, 1 and x with
 * output 0 first. The first vector stands for a microsecond; each later one comes `inputDelayPs` after an edge.
 */
export function simulateHybrid({
  folder,
  name,
  inputs,
  outputs,
  vectors,
  periodPs,
  inputDelayPs,
  zeroDelay,
}: HybridBench) {
  const clocked =
    readFileSync(join(folder, 'hybrid.v'), 'utf8')
      .split('\n')
      .filter((line) => line.startsWith('  input ')).length > inputs.length;
  const ports = [
    ...(clocked ? ['clock'] : []),
    ...inputs.map((_, index) => `in[${index}]`),
    ...outputs.map((_, index) => `out[${index}]`),
  ];
  const width = Math.max(1, inputs.length);
  writeFileSync(
    join(folder, 'bench-vectors.txt'),
    [...vectors, vectors[vectors.length - 1]].map((vector) => `${Array.from(vector).join('') || '0'}\n`).join(''),
  );
  writeFileSync(
    join(folder, 'bench.v'),
    `\`timescale 1ps/1fs
\`define HYBRID hybrid
module limen_bench;
  reg clock = 0;
  reg [0:${width - 1}] in, vectors [0:${vectors.length}];
  wire [0:${outputs.length - 1}] out;
  integer cycle;
  ${libraryName(name)} hybrid (${ports.join(', ')});
  ${zeroDelay ? '' : '`include "delays.vh"'}
  initial begin
    $readmemb("bench-vectors.txt", vectors);
    in = vectors[0];
    #${SETTLE_PS};
    for (cycle = 0; cycle < ${vectors.length}; cycle = cycle + 1) begin
      $display("out %b", out);
      #0.001 clock = 1;
      in <= #(${inputDelayPs.toFixed(3)}) vectors[cycle + 1];
      clock <= #(${(periodPs / 2).toFixed(3)}) 0;
      #(${(periodPs - 0.001).toFixed(3)});
    end
    $finish;
  end
endmodule
`,
  );
  call(
    'iverilog',
    [
      '-g2005',
      ...(zeroDelay ? [] : ['-DLIMEN_DELAYS']),
      '-s',
      'limen_bench',
      '-o',
      'bench.vvp',
      'bench.v',
      'cells.v',
      'hybrid.v',
    ],
    folder,
  );
  return call('vvp', ['-n', 'bench.vvp'], folder)
    .split('\n')
    .filter((line) => line.startsWith('out '))
    .map((line) => line.slice(4));
}
