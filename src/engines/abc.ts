import { runYosys, type VirtualFiles, type YosysResult } from './yosys.js';

/** Already a gate, in Yosys's own text: its Verilog parser and `techmap` would take longer than most scripts do. */
const CARRIER = String.raw`module \carrier
  wire input 1 \a
  wire input 2 \b
  wire output 3 \y
  cell $_AND_ \gate
    connect \A \a
    connect \B \b
    connect \Y \y
  end
end
`;

/**
 * Runs ABC commands, which name their files as `/name`. The commands must hold no text from a user.
 * ABC is reachable only through Yosys's `abc` pass, so a one-gate module is mapped around them.
 */
export async function runAbc(commands: readonly string[], files: VirtualFiles): Promise<YosysResult> {
  const script = ['write_blif /carrier.blif', ...commands, 'read_blif /carrier.blif', 'strash', 'if -K 4']
    .join(';')
    .replaceAll(/;\s+/g, ';')
    .replaceAll(' ', ',');
  return runYosys(['-p', `read_rtlil carrier.il; abc -lut 4 -script +${script}`], {
    ...files,
    'carrier.il': CARRIER,
  });
}
