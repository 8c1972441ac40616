import { runYosys, type VirtualFiles, type YosysResult } from './yosys.js';

const CARRIER = 'module carrier(input a, b, output y); assign y = a & b; endmodule\n';

/**
 * Runs ABC commands, which name their files as `/name`. The commands must hold no text from a user.
 * ABC is reachable only through Yosys's `abc` pass, so a one-gate module is mapped around them.
 */
export async function runAbc(commands: readonly string[], files: VirtualFiles): Promise<YosysResult> {
  const script = ['write_blif /carrier.blif', ...commands, 'read_blif /carrier.blif', 'strash', 'if -K 4']
    .join(';')
    .replaceAll(/;\s+/g, ';')
    .replaceAll(' ', ',');
  return runYosys(['-p', `read_verilog carrier.v; techmap; abc -lut 4 -script +${script}`], {
    ...files,
    'carrier.v': CARRIER,
  });
}
