import { InputError } from '../../base/errors.js';
import { extensionOf } from '../../formats/files.js';
import { parseBlif } from '../../formats/netlists/blif-reader.js';
import { writeBlif } from '../../formats/netlists/blif-writer.js';
import { factoredNetlist } from '../../formats/netlists/factored.js';
import { parseThreshold, writeThreshold } from '../../formats/netlists/th.js';
import { verilogNames, writeVerilog } from '../../formats/verilog/writer.js';
import type { Design } from '../../logic/design.js';
import { firstGate, type Netlist } from '../../logic/netlist.js';
import type { ThresholdNetwork } from '../../logic/threshold-network.js';
import { IDENTITY } from '../../logic/truth-table.js';
import type { Qualification } from '../../verify/qualification.js';
import { readVerilog } from '../verilog/read-verilog.js';
import { checkSpellings, checkStartAndEdge, namesOf, readOwn, withNamesOf, withPortsOf } from './pairing.js';

export interface NetworkFile {
  text: string;
  /** What a reader makes of the text, under the names of the source. */
  design: Design;
  /** What the format leaves out. */
  qualifications: Qualification[];
}

type RoundTrip = (network: ThresholdNetwork, source: Design, file: string) => Promise<NetworkFile>;

const NO_REGISTERS: Qualification = {
  kind: 'initial-values-ignored',
  detail: 'a .th file has no registers, so it keeps only the logic between them, without initial values or clock edge',
};

const ROUND_TRIPS = new Map<string, RoundTrip>([
  ['.th', throughThreshold],
  ['.blif', throughBlif],
  ['.v', throughVerilog],
]);

export function checkNetworkFile(file: string): void {
  if (!ROUND_TRIPS.has(extensionOf(file))) throw new InputError('the output must end in .th, .blif or .v', { file });
}

/** Writes a network in the format that the file's extension names, and reads the text back. */
export function roundTripFor(file: string): RoundTrip {
  checkNetworkFile(file);
  return ROUND_TRIPS.get(extensionOf(file)) as RoundTrip;
}

async function throughThreshold(network: ThresholdNetwork, source: Design, file: string): Promise<NetworkFile> {
  const text = writeThreshold(network);
  const { design } = await readOwn(file, () => parseThreshold(text, file));
  const registers = namesOf(network.registers);
  const nexts = registers.map((name) => `${name}_next`);
  checkSpellings(file, 'inputs', design.inputs, [...source.inputs, ...registers]);
  checkSpellings(file, 'outputs', namesOf(design.outputs), [...namesOf(source.outputs), ...nexts]);
  // The registers are put back between their ports, as whoever uses the file must do.
  const outputs = design.outputs.slice(0, source.outputs.length);
  const closed: Design = {
    name: design.name,
    aig: design.aig,
    inputs: source.inputs,
    outputs,
    registers: network.registers.map((each, place) => ({
      ...each,
      next: design.outputs[outputs.length + place].literal,
    })),
    clockEdge: source.clockEdge,
  };
  return { text, design: withPortsOf(source, closed), qualifications: registers.length > 0 ? [NO_REGISTERS] : [] };
}

async function throughBlif(network: ThresholdNetwork, source: Design, file: string): Promise<NetworkFile> {
  const text = writeBlif(factoredNetlist(network));
  const read = await readOwn(file, () => parseBlif(text, file));
  // The network lacks the registers that no output depends on.
  const design = withNamesOf({ ...source, registers: network.registers }, read.design, file);
  checkStartAndEdge(source, design, file);
  return { text, design, qualifications: [] };
}

async function throughVerilog(network: ThresholdNetwork, source: Design, file: string): Promise<NetworkFile> {
  const netlist = factoredNetlist(network);
  const text = writeVerilog(netlist);
  const { design: read } = await readOwn(file, () => readVerilog([file], {}, () => text));
  // If no output depends on a register, Yosys drops them all, and the clock stays as a first input that nothing reads.
  const clock = network.registers.length > 0 && read.registers.length === 0 ? read.inputs.slice(0, 1) : [];
  checkSpellings(file, 'inputs', read.inputs.slice(clock.length).map(asDeclared), source.inputs);
  checkSpellings(file, 'outputs', namesOf(read.outputs).map(asDeclared), namesOf(source.outputs));

  const owners = registersByWire(netlist);
  const design = {
    ...withPortsOf(source, read),
    inputs: [...clock, ...source.inputs],
    registers: read.registers.map((each) => ({ ...each, name: owners.get(asDeclared(each.name)) ?? each.name })),
  };
  checkStartAndEdge(source, design, file);
  return { text, design, qualifications: [] };
}

/** Yosys keeps the backslash of an escaped name that could pass for one of its own. */
function asDeclared(name: string): string {
  return name.replace(/^\\(?=[\d$\\])/, '');
}

/**
 * Yosys reorders registers, and may call one after any wire that it drives. This only tells the proof which registers
 * to try as equal, so a mistake here cannot make a wrong file pass.
 */
function registersByWire(netlist: Netlist): Map<string, string> {
  const names = verilogNames(netlist);
  const owners: (string | undefined)[] = new Array<undefined>(firstGate(netlist));
  for (const [index, { name }] of netlist.registers.entries()) owners[netlist.inputs.length + index] = name;
  for (const { fanins, table } of netlist.gates) owners.push(table.equals(IDENTITY) ? owners[fanins[0]] : undefined);
  const wires = [
    ...names.signals.map((wire, signal) => ({ wire, signal })),
    ...netlist.outputs.map(({ signal }, index) => ({ wire: names.outputs[index], signal })),
  ];
  return new Map(wires.flatMap(({ wire, signal }) => (owners[signal] === undefined ? [] : [[wire, owners[signal]]])));
}
