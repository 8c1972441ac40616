import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { range } from '../../src/base/arrays.js';
import { Random } from '../../src/base/random.js';
import type { RunReport } from '../../src/flow/run/report.js';
import { call, limen, scratch } from './tools.js';

export function runExample(name: string, flags: string[]) {
  const folder = scratch();
  copyFileSync(resolve(`examples/${name}.v`), `${folder}/source.v`);
  const { stdout, stderr, status } = limen(
    ['run', 'source.v', ...flags, '--out', '.', '--no-pictures', '--json'],
    folder,
  );
  if (status !== 0) throw new Error(stderr);
  limen(['decode', 'design.bit', '-o', 'decoded.blif'], folder);
  return { folder, report: JSON.parse(stdout) as RunReport };
}

/**
 * Whether Debian's ABC proves the decoded array, with its registers made wires, equal to Debian's Yosys's reading of
 * the source.
 */
export function abcProves(folder: string) {
  call(
    'yosys',
    ['-q', '-p', 'read_verilog source.v; proc; flatten; techmap; aigmap; opt_clean; write_blif reference.blif'],
    folder,
  );
  writeFileSync(
    `${folder}/wires.blif`,
    readFileSync(`${folder}/decoded.blif`, 'utf8').replace(/^\.latch (\S+) (\S+).*$/gm, '.names $1 $2\n1 1'),
  );
  return call('berkeley-abc', ['-q', 'cec reference.blif wires.blif'], folder).includes('Networks are equivalent');
}

const CYCLES = 40;

/** Runs the Verilog source beside the blank fabric loaded with design.mem, and returns the outputs of each. */
export function icarusOutputs(folder: string, report: RunReport) {
  const { width, height, channelWidth, configBits, pads, contexts } = report.array!;
  const { latency, interval } = report.pipeline;
  limen(
    [
      'fabric',
      '--arch',
      report.arch,
      '--size',
      `${width}x${height}`,
      '--channel-width',
      `${channelWidth}`,
      '--contexts',
      `${contexts}`,
      '-o',
      'fabric.v',
    ],
    folder,
  );
  const [inputs, outputs] = [report.pins!.inputs, report.pins!.outputs].map((ports) => Object.entries(ports));
  const connect = (ports: [string, number][], bus: string) =>
    [...new Set(ports.map(([name]) => name.split('[')[0]))].map(
      (port) =>
        `.${port}({${ports
          .filter(([name]) => name.split('[')[0] === port)
          .map(([, pad]) => `${bus}[${pad}]`)
          .reverse()}})`,
    );
  const clock = readFileSync(`${folder}/source.v`, 'utf8').includes('posedge clk') ? ['.clk(slow)'] : [];
  const random = new Random(1);
  const show = (bus: string) => `$display("${bus} %b", {${outputs.map(([, pad]) => `${bus}[${pad}]`)}});`;
  const steps = range(CYCLES * interval + latency).map((cycle) => {
    const starts = cycle % interval === 0;
    const apply = starts
      ? `pad_in = ${pads}'h${inputs.reduce((word, [name, pad]) => word | (BigInt(random.below(name === 'reset' ? 16 : 2) === 0) << BigInt(pad)), 0n).toString(16)};`
      : '';
    const due = cycle >= latency && (cycle - latency) % interval === 0;
    return `${apply} #1 ${starts && cycle < CYCLES * interval ? show('expected') : ''} ${due ? show('pad_out') : ''} clk = 1; slow = ${Number(starts)}; #1 clk = 0; slow = 0;`;
  });
  writeFileSync(
    `${folder}/bench.v`,
    `module bench; reg clk = 0, slow = 0, rst = 1, memory [0:${configBits! - 1}]; reg [${configBits! - 1}:0] loaded, cfg = 0;
    reg [${pads - 1}:0] pad_in = 0; wire [${pads - 1}:0] pad_out, expected; integer i;
    fabric array (clk, rst, cfg, pad_in, pad_out);
    ${report.design} source (${[...clock, ...connect(inputs, 'pad_in'), ...connect(outputs, 'expected')]});
    initial begin $readmemb("design.mem", memory); for (i = 0; i < ${configBits}; i = i + 1) loaded[i] = memory[i];
    #1 cfg = loaded; #1 clk = 1; #1 clk = 0; rst = 0;\n${steps.join('\n')}\nend endmodule`,
  );
  call('iverilog', ['-g2005', '-s', 'bench', '-o', 'bench', 'bench.v', 'fabric.v', 'source.v'], folder);
  const lines = call('vvp', ['-n', 'bench'], folder).split('\n');
  const valuesOf = (bus: string) => lines.filter((line) => line.startsWith(bus)).map((line) => line.split(' ')[1]);
  return { expected: valuesOf('expected'), actual: valuesOf('pad_out') };
}
