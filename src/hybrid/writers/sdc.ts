import type { LibertyUnits } from '../../formats/liberty/reader.js';
import type { ClockEdge } from '../../logic/netlist.js';
import type { Constraints, StandardCellNetlist } from '../standard-cells/netlist.js';
import { clockSources, safeName, structuralNames } from './instance-names.js';

/** One Tcl word that stands for the text, and runs nothing. */
function word(text: string): string {
  return /[{}\\]/.test(text) ? text.replace(/\W/g, '\\$&') : `{${text}}`;
}

/**
 * SDC reads names as patterns, in which wildcards, bus brackets and the hierarchy's slash need a backslash; a leading
 * dash would be an option.
 */
function pattern(name: string): string {
  return name.replace(/^-|[\\*?[\]/]/g, '\\$&');
}

/** The argument of a query is a list of patterns, so any but a simple one is wrapped as a list of one. */
function query(command: string, wanted: string): string {
  return `[${command} ${/^[\w/]+$/.test(wanted) ? word(wanted) : `[list ${word(wanted)}]`}]`;
}

function unit(size: number, small: string, large: string): string {
  return size === 1000 ? large : `${size === 1 ? '' : size}${small}`;
}

function rounded(value: number): number {
  return Number(value.toPrecision(9));
}

/** The constraints for hybrid.v, in the library's units. A design without registers gets a virtual clock. */
export function writeSdc(
  netlist: StandardCellNetlist,
  constraints: Constraints,
  units: LibertyUnits,
  clockEdge: ClockEdge = 'rising',
): string {
  const { periodPs, skewPs, inputDelayPs, outputDelayPs, clockSlewPs, driver, outputLoadFf } = constraints;
  const names = structuralNames(netlist);
  const time = (timePs: number): number => rounded(timePs / units.timePs);
  const pin = (register: number, name: string): string =>
    query('get_pins', `${pattern(names.registers[register])}/${name}`);
  const clocked = netlist.registers.length > 0;
  const drive =
    `-lib_cell ${word(safeName(driver.name))} -pin ${word(safeName(driver.output))} ` +
    `-input_transition_rise ${time(clockSlewPs)} -input_transition_fall ${time(clockSlewPs)}`;
  const timeUnit = unit(rounded(units.timePs), 'ps', 'ns');
  const capacitanceUnit = unit(rounded(units.capacitanceFf), 'fF', 'pF');
  const clockPort = clocked ? ` ${query('get_ports', names.clock)}` : '';
  const portClock = `-clock ${names.clock}${clockEdge === 'falling' ? ' -clock_fall' : ''}`;
  const lines = [
    `set_units -time ${timeUnit} -capacitance ${capacitanceUnit}`,
    `create_clock -name ${names.clock} -period ${time(periodPs)}${clockPort}`,
    ...(clocked ? [`set_clock_transition ${time(clockSlewPs)} ${query('get_clocks', names.clock)}`] : []),
    ...clockSources(netlist).flatMap((source) => [
      `create_generated_clock -name ${names.localClocks[source]} ` +
        `-source ${pin(source, 'CLK')} -divide_by 1 ${pin(source, 'CPO')}`,
      `set_propagated_clock ${query('get_clocks', names.localClocks[source])}`,
    ]),
    `set_clock_uncertainty -hold ${time(skewPs)} [all_clocks]`,
    ...names.inputs
      .map((name) => query('get_ports', pattern(name)))
      .flatMap((port) => [
        `set_input_delay ${portClock} ${time(inputDelayPs)} ${port}`,
        `set_driving_cell ${drive} ${port}`,
      ]),
    ...(names.outputs.length > 0
      ? [
          `set_output_delay ${portClock} ${time(outputDelayPs)} [all_outputs]`,
          `set_load ${rounded(outputLoadFf / units.capacitanceFf)} [all_outputs]`,
        ]
      : []),
  ];
  return `${lines.join('\n')}\n`;
}
