import { escaped } from '../../formats/verilog/writer.js';
import type { InstanceDelays, StandardCellNetlist } from '../standard-cells/netlist.js';
import { instanceNames } from './instance-names.js';

/** A table can give a delay below 0, which a simulator cannot. */
function delay(timePs: number): number {
  return Math.max(0, timePs);
}

function defparam(path: string, values: Record<string, number>): string {
  const settings = Object.entries(values).map(([name, timePs]) => `\`HYBRID.${path}.${name} = ${timePs.toFixed(3)}`);
  return `defparam ${settings.join(', ')};\n`;
}

/**
 * delays.vh: a test bench includes it after defining HYBRID as the path of the design's instance, and compiles cells.v
 * with LIMEN_DELAYS.
 */
export function writeDelays(netlist: StandardCellNetlist, delays: InstanceDelays): string {
  const names = instanceNames(netlist);
  const registers = names.registers.map((name, index) => {
    const { setupPs, holdPs, outputPs, completionPs } = delays.registers[index];
    return defparam(`${escaped(name)}.timed`, {
      SETUP_PS: setupPs,
      HOLD_PS: holdPs,
      RISE_PS: delay(outputPs[0]),
      FALL_PS: delay(outputPs[1]),
      COMPLETION_PS: delay(completionPs),
    });
  });
  const gates = netlist.gates.flatMap(({ fanins }, index) =>
    fanins.map((_, pin) => {
      const [risePs, fallPs] = delays.gates[index][pin];
      return defparam(names.gates[index], { [`RISE_PS_${pin}`]: delay(risePs), [`FALL_PS_${pin}`]: delay(fallPs) });
    }),
  );
  return [...registers, ...gates].join('');
}
