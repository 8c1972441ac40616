import type { DecodedArray } from '../fabric/decode.js';
import { physicalNetlist } from '../fabric/physical-netlist.js';
import type { Waveform } from '../formats/vcd.js';
import type { Bit } from '../logic/arrays.js';
import { UniqueNames } from '../logic/names.js';
import { netlistToDesign } from '../logic/netlist.js';
import { runSubject } from '../verify/subject.js';
import { timeArray } from './critical-path.js';

/** The clock and the pads in every array cycle, at the array's own period, until the last vector's result stands. */
export function padWaveform(array: DecodedArray, vectors: readonly (readonly Bit[])[]): Waveform {
  const { name, inputs, outputs, pipeline } = array.netlist;
  const steps: number[][] = [];
  const subject = { clocked: netlistToDesign(physicalNetlist(array)).design, pipeline };
  runSubject(subject, vectors.map((vector) => Int32Array.from(vector)), (applied, produced) => {
    const pads = [...applied, ...produced].map((word) => word & 1);
    steps.push([1, ...pads], [0, ...pads]);
  });
  const ports = [...inputs, ...outputs.map((output) => output.name)];
  return { scope: name, names: [new UniqueNames(ports).claim('clk'), ...ports], steps, stepPs: timeArray(array, array.bitstream.fabric.target.device).periodPs / 2 };
}
