import { UniqueNames } from '../../base/names.js';
import { escaped, printableName } from '../../formats/verilog/writer.js';
import type { StandardCellNetlist } from '../standard-cells/netlist.js';

/** The names in hybrid.v, unescaped. All but the module's differ from each other. */
export interface StructuralNames {
  module: string;
  /** A port only if there are registers. */
  clock: string;
  inputs: string[];
  outputs: string[];
  registers: string[];
  /** A constant has a name too, though no instance. */
  gates: string[];
  /** By signal. */
  nets: string[];
  /** By register, for its completion output. */
  localClocks: string[];
  /** For a design that takes the falling edge: an instance, and the net that it drives. */
  clockInverter: string;
  invertedClock: string;
}

/** These files use macros, and Icarus's preprocessor sees a string or a comment begin even inside an escaped name. */
export function safeName(name: string): string {
  return printableName(name).replace(/"|(?<=\/)[/*]/g, '_');
}

/** A library's name for a cell or pin, as it stands in Verilog. */
export function libraryName(name: string): string {
  return escaped(safeName(name));
}

/** cells.v is compiled with the design, so the design cannot share a name with a module there. */
function moduleName({ name, registers, gates }: StandardCellNetlist): string {
  const wanted = safeName(name);
  const cells = new UniqueNames([...registers, ...gates].map(({ cell }) => safeName(cell.name)));
  return cells.claim(
    /^(KVFF|PNAND\d_\d\d|LIMEN_TIMED_REGISTER)(_CPO)?(_SCAN)?(_PC)?$/.test(wanted) ? `${wanted}_1` : wanted,
  );
}

export function structuralNames(netlist: StandardCellNetlist): StructuralNames {
  const unique = new UniqueNames();
  const ports = unique.claimSpelled([...netlist.inputs, ...netlist.outputs.map(({ name }) => name)], safeName);
  const inputs = ports.slice(0, netlist.inputs.length);
  const clock = unique.claim('clk');
  const registers = unique.claimAll(netlist.registers.map(({ name }) => safeName(name)));
  return {
    module: moduleName(netlist),
    clock,
    inputs,
    outputs: ports.slice(inputs.length),
    registers,
    gates: netlist.gates.map((_, index) => unique.claim(`g${index}`)),
    nets: [
      ...inputs,
      ...registers.map((_, index) => unique.claim(`q${index}`)),
      ...netlist.gates.map((_, index) => unique.claim(`n${index}`)),
    ],
    localClocks: registers.map((_, index) => unique.claim(`local_clk${index}`)),
    clockInverter: unique.claim('clk_inverter'),
    invertedClock: unique.claim('clk_inverted'),
  };
}

export function instanceNames(netlist: StandardCellNetlist): { registers: string[]; gates: string[] } {
  const { registers, gates } = structuralNames(netlist);
  return { registers, gates };
}

/** The registers that clock others, in rising order. */
export function clockSources({ registers }: StandardCellNetlist): number[] {
  const sources = [...new Set(registers.flatMap(({ clockedBy }) => clockedBy ?? []))].sort(
    (first, second) => first - second,
  );
  const unfit = sources.find((source) => !registers[source].cell.givesClock);
  if (unfit !== undefined) {
    throw new Error(
      `register ${registers[unfit].name} clocks another, but ${registers[unfit].cell.name} has no completion output`,
    );
  }
  return sources;
}
