import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Bench {
  folder: string;
  files: string[];
  /** It has the ports `clock`, `stimulus` and `observed`. */
  top: string;
  observedBits: number;
}

/** Without the second, Icarus widens an expression that holds a number without a size, as the standard does not. */
const STANDARD = ['-g2005', '-gstrict-expr-width'];
const TIME_LIMIT_MS = 60_000;

/** What Icarus observes before each rising edge, given the stimuli. All are strings of digits, lowest bit first. */
export function runIcarus({ folder, files, top, observedBits }: Bench, stimuli: string[]): string[] {
  const reversed = (bits: string): string => [...bits].reverse().join('');
  const width = stimuli[0].length;
  const text = `module bench;
  reg clock = 0;
  reg [${width - 1}:0] stimulus;
  wire [${observedBits - 1}:0] observed;
  ${top} unit(clock, stimulus, observed);
  task step(input [${width - 1}:0] value);
    begin #1 stimulus = value; #1 $display("observed %b", observed); clock = 1; #1 clock = 0; end
  endtask
  initial begin
${stimuli.map((bits) => `    step(${width}'b${reversed(bits)});`).join('\n')}
  end
endmodule
`;
  writeFileSync(join(folder, 'bench.v'), text);
  const run = (program: string, words: string[]): string =>
    execFileSync(program, words, { cwd: folder, encoding: 'utf8', stdio: 'pipe', timeout: TIME_LIMIT_MS });
  run('iverilog', [...STANDARD, '-s', 'bench', '-o', 'bench.vvp', ...files, 'bench.v']);
  const rows = [...run('vvp', ['-n', 'bench.vvp']).matchAll(/^observed (.*)$/gm)].map(([, bits]) => reversed(bits));
  if (rows.length !== stimuli.length) throw new Error(`Icarus ran ${rows.length} of ${stimuli.length} cycles`);
  return rows;
}
