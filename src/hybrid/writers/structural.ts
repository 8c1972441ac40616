import { escaped } from '../../formats/verilog/writer.js';
import type { LogicCell } from '../../logic/cell-library.js';
import { CONSTANTS, type StandardCellNetlist } from '../standard-cells/netlist.js';
import { clockSources, libraryName, structuralNames, type StructuralNames } from './instance-names.js';

/** A library's own models have no INIT parameter, and a layout tool takes none. */
const STARTS_HIGH = [
  '`ifdef NO_INITIAL_VALUES',
  '`define LIMEN_STARTS_HIGH',
  '`else',
  "`define LIMEN_STARTS_HIGH #(.INIT(1'b1))",
  '`endif',
];

function connection(pin: string, net: string): string {
  return `.${libraryName(pin)}(${net})`;
}

function invertedClockLines({ name, inputs, output }: LogicCell, names: StructuralNames): string[] {
  const connections = [connection(inputs[0].name, names.clock), connection(output, names.invertedClock)];
  return [
    `  wire ${names.invertedClock};`,
    `  ${libraryName(name)}${names.clockInverter} (${connections.join(', ')});`,
  ];
}

/**
 * hybrid.v: instances and assignments only, with one-bit ports under the design's names, and a clock first if there are
 * registers. Those take the rising edge, so a design that takes the falling one needs `clockInverter`.
 */
export function writeStructural(netlist: StandardCellNetlist, clockInverter?: LogicCell): string {
  const { inputs, registers, gates, outputs } = netlist;
  const names = structuralNames(netlist);
  const nets = names.nets.map((net, signal) => (signal < inputs.length ? escaped(net) : net));
  const sources = new Set(clockSources(netlist));
  const rootClock = clockInverter ? names.invertedClock : names.clock;
  const ports = [
    ...(registers.length > 0 ? [`  input ${names.clock}`] : []),
    ...names.inputs.map((name) => `  input ${escaped(name)}`),
    ...names.outputs.map((name) => `  output ${escaped(name)}`),
  ];
  const registerLines = registers.map(({ cell, pins, initial, clockedBy }, index) => {
    const connections = [
      connection(cell.clock.name, clockedBy === undefined ? rootClock : names.localClocks[clockedBy]),
      ...cell.inputs.map(({ name }, pin) => connection(name, nets[pins[pin]])),
      connection(cell.output, nets[inputs.length + index]),
      ...(cell.givesClock ? [connection('CPO', sources.has(index) ? names.localClocks[index] : '')] : []),
    ];
    const parameters = initial === 1 ? '`LIMEN_STARTS_HIGH ' : '';
    return `  ${libraryName(cell.name)}${parameters}${escaped(names.registers[index])}(${connections.join(', ')});`;
  });
  const gateLines = gates.map(({ cell, fanins }, index) => {
    const net = nets[inputs.length + registers.length + index];
    if (CONSTANTS.includes(cell)) return `  assign ${net} = 1'b${cell.table.get(0)};`;
    const connections = [
      ...cell.inputs.map(({ name }, pin) => connection(name, nets[fanins[pin]])),
      connection(cell.output, net),
    ];
    return `  ${libraryName(cell.name)}${names.gates[index]} (${connections.join(', ')});`;
  });
  const wires = [...nets.slice(inputs.length), ...[...sources].map((source) => names.localClocks[source])];
  const lines = [
    ...(registers.some(({ initial }) => initial === 1) ? STARTS_HIGH : []),
    `module ${escaped(names.module)}(\n${ports.join(',\n')}\n);`,
    ...wires.map((net) => `  wire ${net};`),
    ...(clockInverter ? invertedClockLines(clockInverter, names) : []),
    ...registerLines,
    ...gateLines,
    ...outputs.map(({ signal }, index) => `  assign ${escaped(names.outputs[index])}= ${nets[signal]};`),
  ];
  return `${lines.join('\n')}\nendmodule\n`;
}
