import { UniqueNames } from '../../base/names.js';
import { irredundantCover } from '../../logic/cover.js';
import { firstGate, type Netlist } from '../../logic/netlist.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { formatCover, VERILOG_NOTATION } from '../sum-of-products.js';

/** Only printable ASCII can stand in a Verilog name. */
export function printableName(name: string): string {
  return name.replace(/[^!-~]|`/g, '_') || '_';
}

/**
 * A printable name, always escaped: that is the same identifier as the plain one, and can be neither a keyword nor
 * code.
 */
export function escaped(name: string): string {
  return `\\${name} `;
}

/** The names in a netlist's module, unescaped. There is a clock only if there are registers. */
export function verilogNames(netlist: Netlist): Record<'clock' | 'signals' | 'outputs', string[]> {
  const { inputs, outputs, registers, gates } = netlist;
  const unique = new UniqueNames();
  const ports = unique.claimSpelled([...inputs, ...outputs.map(({ name }) => name)], printableName);
  const clock = registers.length > 0 ? [unique.claim('clk')] : [];
  const signals = [
    ...ports.slice(0, inputs.length),
    ...registers.map(({ name }) => unique.claim(printableName(name))),
    ...gates.map((_, index) => unique.claim(`n${index}`)),
  ];
  return { clock, signals, outputs: ports.slice(inputs.length) };
}

/** A module with one-bit ports under the netlist's names, and a clock first if there are registers. */
export function writeVerilog(netlist: Netlist): string {
  const { inputs, outputs, registers, gates } = netlist;
  const { clock, signals, outputs: outputNames } = verilogNames(netlist);
  const ports = [...signals.slice(0, inputs.length), ...outputNames].map(escaped);
  const edge = netlist.clockEdge === 'falling' ? 'negedge' : 'posedge';
  const names = signals.map((name, signal) => (signal < firstGate(netlist) ? escaped(name) : name));
  const declarations = [
    ...[...clock, ...ports.slice(0, inputs.length)].map((port) => `  input ${port}`),
    ...ports.slice(inputs.length).map((port) => `  output ${port}`),
  ];
  const coverOf = cachedByTable(irredundantCover);
  const lines = [
    `module ${escaped(printableName(netlist.name))}(\n${declarations.join(',\n')}\n);`,
    ...registers.map(
      ({ initial }, index) => `  reg ${names[inputs.length + index]}${initial === undefined ? '' : `= 1'b${initial}`};`,
    ),
    ...gates.map(({ fanins, table }, index) => {
      const operands = fanins.map((fanin) => names[fanin]);
      const formula = formatCover(coverOf(table), operands, VERILOG_NOTATION);
      return `  wire ${names[firstGate(netlist) + index]} = ${formula};`;
    }),
    ...registers.map(
      ({ next }, index) => `  always @(${edge} ${clock[0]}) ${names[inputs.length + index]}<= ${names[next]};`,
    ),
    ...outputs.map(({ signal }, index) => `  assign ${ports[inputs.length + index]}= ${names[signal]};`),
  ];
  return `${lines.join('\n')}\nendmodule\n`;
}
