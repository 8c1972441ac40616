import { describe, expect, test } from 'vitest';
import {
  CONSTANTS,
  type StandardCellNetlist,
  type InstanceDelays,
} from '../../../src/hybrid/standard-cells/netlist.js';
import { writeDelays } from '../../../src/hybrid/writers/delays.js';
import { writeModels } from '../../../src/hybrid/writers/models.js';
import { signalAssignments } from '../../../src/hybrid/registers/signal-assignment.js';
import { instanceNames } from '../../../src/hybrid/writers/instance-names.js';
import { writeStructural } from '../../../src/hybrid/writers/structural.js';
import { range, sum } from '../../../src/base/arrays.js';
import { simulateHybrid } from '../../support/hybrid.js';
import { CELLS, NAND } from '../../support/small-cells.js';
import { call, scratch, testWith } from '../../support/tools.js';

const icarus = testWith('iverilog', 'vvp');

function written(
  design: StandardCellNetlist,
  timing: Partial<InstanceDelays['registers'][number]> = {},
  whole = false,
) {
  const delays: InstanceDelays = {
    gates: design.gates.map(({ fanins }) => fanins.map(() => [100, 60])),
    registers: design.registers.map(() => ({
      setupPs: -10,
      holdPs: 20,
      outputPs: [50, 50],
      completionPs: 50,
      ...timing,
    })),
  };
  // Icarus spends most of a short run on parsing the unused models.
  const models = writeModels(design, CELLS)
    .split('\n\n')
    .filter((model) => whole || !/^module \S+(_SCAN|_PC) /.test(model));
  return scratch({
    'hybrid.v': writeStructural(design),
    'cells.v': models.join('\n'),
    'delays.vh': writeDelays(design, delays),
  });
}

function run(
  design: StandardCellNetlist,
  vectors: string[],
  periodPs: number,
  inputDelayPs: number,
  timing = {},
  zeroDelay = false,
) {
  return simulateHybrid({
    folder: written(design, timing),
    name: design.name,
    inputs: design.inputs,
    outputs: design.outputs.map(({ name }) => name),
    vectors,
    periodPs,
    inputDelayPs,
    zeroDelay,
  });
}

describe.each([true, false])('zero delay: %s', (zeroDelay) => {
  icarus('every size of PNAND computes its gate, and a tie gives x', () => {
    const gates: [number[], number][] = [
      [[1, 1, 0, 0, 0], 2],
      [[2, 1, 1, 1, 0], 3],
      [[2, 2, 1, 1, 1], 4],
      [[3, 2, 1, 1, 1], 5],
    ];
    const inputs = [...'abcde'];
    const complements = 10;
    const high = 15;
    const network = (counts: number[], size: number, first: number) => [
      ...counts.flatMap((count, variable) => range(count).map(() => first + variable)),
      ...range(size - sum(counts)).map(() => high),
    ];
    const registers = gates.map(([weights, threshold], index) => {
      const [assignment] = signalAssignments(weights.filter(Boolean), threshold);
      return {
        name: `r${index}`,
        cell: CELLS.pnand(assignment),
        pins: [
          ...network(assignment.left, assignment.size, complements),
          ...network(assignment.right, assignment.size, 0),
        ],
      };
    });
    expect(registers.map(({ pins }) => pins.length / 2)).toEqual([3, 5, 7, 9]);
    registers.push({ ...registers[0], name: 'tie', pins: [0, high, high, 0, high, high] });
    const design = {
      name: 'sizes',
      inputs,
      registers,
      gates: [...range(5).map((input) => ({ cell: NAND, fanins: [input, input] })), { cell: CONSTANTS[1], fanins: [] }],
      outputs: range(5).map((index) => ({ name: `y${index}`, signal: 5 + index })),
    };
    const vectors = range(32).map((row) => row.toString(2).padStart(5, '0'));
    const expected = vectors.map(
      (vector) =>
        `${gates.map(([weights, threshold]) => Number(sum(weights.filter((_, variable) => vector[variable] === '1')) >= threshold)).join('')}x`,
    );
    expect(run(design, [...vectors, '00000'], 1000, 30, {}, zeroDelay)).toEqual(['00000', ...expected]);
  });

  icarus('scan, preset and clear', () => {
    // The step, then Q of the PNAND and of the KVFF. Their data is 0 throughout.
    const steps = [
      ['TI = 1', '00'],
      ['TE = 1', '10'],
      ['TI = 0', '10'],
      ['TI = 1', '10'],
      ['CLK = 1', '11'],
      ['CLK = 0', '11'],
      ['TE = 0', '11'],
      ['CLK = 1', '00'],
      ['PRE = 1', '11'],
      ['CLK = 0', '11'],
      ['CLK = 1', '11'],
      ['CLR = 1', '00'],
      ['CLR = 0', '11'],
      ['PRE = 0', '11'],
      ['CLR = 1', '00'],
      ['CLR = 0', '00'],
    ];
    const shared = '.CLK(CLK), .TE(TE), .TI(TI), .PRE(PRE), .CLR(CLR)';
    const bench = `module bench; reg CLK = 0, TE = 0, TI = 0, PRE = 0, CLR = 0; wire p, k;
      PNAND3_21_SCAN_PC pnand (${shared}, .L0(1'b1), .L1(1'b1), .L2(1'b0), .R0(1'b0), .R1(1'b0), .R2(1'b1), .Q(p));
      KVFF_CPO_SCAN_PC kvff (${shared}, .D(1'b0), .Q(k));
      initial begin ${steps.map(([step]) => `#10 ${step}; #10 $display("%b%b", p, k);`).join(' ')} end endmodule`;
    const folder = scratch({
      'bench.v': bench,
      'cells.v': writeModels({ name: 'none', inputs: [], registers: [], gates: [], outputs: [] }, CELLS),
    });
    call('iverilog', ['-g2005', ...(zeroDelay ? [] : ['-DLIMEN_DELAYS']), '-s', 'bench', 'cells.v', 'bench.v'], folder);
    expect(call('vvp', ['a.out'], folder).trim().split('\n')).toEqual(steps.map(([, state]) => state));
  });
});

const bits = [...'1011001010'];
const delayed = (cycles: number) => [...'0'.repeat(cycles), ...bits].slice(0, bits.length);

icarus('a local clock lends its delay to the path that ends there', () => {
  const pair = (clockedBy?: number): StandardCellNetlist => ({
    name: 'pair',
    inputs: ['a'],
    registers: [
      { name: 'first', cell: CELLS.withClockOutput(CELLS.kvff), pins: [0] },
      { name: 'second', cell: CELLS.kvff, pins: [4], clockedBy },
    ],
    gates: [
      { cell: NAND, fanins: [1, 1] },
      { cell: NAND, fanins: [3, 3] },
    ],
    outputs: [{ name: 'y', signal: 2 }],
  });
  // The path takes 50 + 160 - 10 ps, and the local clock is 50 ps late.
  expect(run(pair(0), bits, 151, 30)).toEqual(delayed(2));
  expect(run(pair(0), bits, 149, 30)).not.toEqual(delayed(2));
  expect(run(pair(), bits, 151, 30)).not.toEqual(delayed(2));
  expect(run(pair(0), bits, 149, 30, {}, true)).toEqual(delayed(2));
});

icarus('data that changes between the setup and hold times gives x, whatever their signs', () => {
  const design = {
    name: 'one',
    inputs: ['a'],
    registers: [{ name: 'r', cell: CELLS.plain, pins: [0] }],
    gates: [],
    outputs: [{ name: 'y', signal: 1 }],
  };
  const after = (inputDelayPs: number, setupPs: number, holdPs: number) =>
    run(design, [...'0111'], 1000, inputDelayPs, { setupPs, holdPs }).join('');
  expect([9, 11, 21].map((delayPs) => after(delayPs, -10, 20))).toEqual(['0111', '0x11', '0011']);
  expect([959, 961, 991].map((delayPs) => after(delayPs, 40, -10))).toEqual(['0011', '00x1', '0001']);
  expect(after(940, 50, -70)).toBe('0011');
});

const hostile: StandardCellNetlist = {
  name: 'top);"',
  inputs: ['clk', 'a/*b', 'x//y"'],
  registers: [
    { name: 'g0', cell: { ...CELLS.plain, name: 'reg', output: 'output' }, pins: [6], initial: 1 },
    { name: 'a.b[0] `c\n$finish;/*', cell: CELLS.kvff, pins: [2], initial: 1 },
    { name: '"q\\//', cell: CELLS.kvff, pins: [4], initial: 1 },
  ],
  gates: [
    { cell: { ...NAND, output: 'Y;' }, fanins: [0, 1] },
    { cell: CONSTANTS[0], fanins: [] },
  ],
  outputs: [
    { name: 'clk', signal: 3 },
    { name: 'endmodule', signal: 5 },
    { name: 'n0', signal: 7 },
  ],
};

icarus('names stay text, and registers start at their initial values', () => {
  expect(run(hostile, ['110', '010', '000'], 1000, 30)).toEqual(['110', '010', '100']);
});

icarus('a design without registers has no clock', () => {
  expect(
    run(
      {
        name: 'gate',
        inputs: ['a', 'b'],
        registers: [],
        gates: [{ cell: NAND, fanins: [0, 1] }],
        outputs: [{ name: 'y', signal: 2 }],
      },
      ['01', '11', '10'],
      200,
      30,
    ),
  ).toEqual(['1', '0', '1']);
});

testWith('yosys')('Yosys reads the netlist and the models, and NO_INITIAL_VALUES leaves no parameter', () => {
  const log = call(
    'yosys',
    [
      '-p',
      'read_verilog cells.v hybrid.v; hierarchy -check; select -count r:INIT; design -reset; read_verilog -DNO_INITIAL_VALUES hybrid.v; select -count r:INIT; design -reset; read_verilog hybrid.v; select -count r:INIT',
    ],
    written(hostile, {}, true),
  );
  expect(log.match(/^\d+(?= objects)/gm)?.slice(1)).toEqual(['0', '3']);
});

test('instances and modules do not collide', () => {
  expect(instanceNames(hostile).gates[0]).toBe('g0_1');
  expect(
    ['nand', 'KVFF_SCAN'].map((name) => /module \\(\S+)/.exec(writeStructural({ ...hostile, name }))?.[1]),
  ).toEqual(['nand_1', 'KVFF_SCAN_1']);
});
