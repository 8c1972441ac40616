import { expect, test } from 'vitest';
import type { StandardCellNetlist } from '../../../src/hybrid/standard-cells/netlist.js';
import { writeSdc } from '../../../src/hybrid/writers/sdc.js';
import { CELLS, NAND } from '../../support/small-cells.js';
import { call, scratch, testWith } from '../../support/tools.js';

const constraints = {
  periodPs: 1250,
  skewPs: 20,
  inputDelayPs: 100,
  outputDelayPs: 50,
  clockSlewPs: 40,
  driver: NAND,
  outputLoadFf: 12,
};
const pair = (inputs: string[], first: string): StandardCellNetlist => ({
  name: 'pair',
  inputs,
  registers: [
    { name: first, cell: CELLS.withClockOutput(CELLS.kvff), pins: [0] },
    { name: 'second', cell: CELLS.kvff, pins: [0], clockedBy: 0 },
  ],
  gates: [],
  outputs: [{ name: 'y', signal: inputs.length }],
});

test("the constraints are in the library's units, with a generated clock for each local one", () => {
  expect(
    writeSdc(pair(['a'], 'first'), constraints, { timePs: 1000, capacitanceFf: 1000 })
      .trim()
      .split('\n'),
  ).toEqual([
    'set_units -time ns -capacitance pF',
    'create_clock -name clk -period 1.25 [get_ports {clk}]',
    'set_clock_transition 0.04 [get_clocks {clk}]',
    'create_generated_clock -name local_clk0 -source [get_pins {first/CLK}] -divide_by 1 [get_pins {first/CPO}]',
    'set_propagated_clock [get_clocks {local_clk0}]',
    'set_clock_uncertainty -hold 0.02 [all_clocks]',
    'set_input_delay -clock clk 0.1 [get_ports {a}]',
    'set_driving_cell -lib_cell {nand} -pin {Y} -input_transition_rise 0.04 -input_transition_fall 0.04 [get_ports {a}]',
    'set_output_delay -clock clk 0.05 [all_outputs]',
    'set_load 0.012 [all_outputs]',
  ]);
});

test('a design without registers has a virtual clock', () => {
  expect(writeSdc({ ...pair(['a'], ''), registers: [] }, constraints, { timePs: 1, capacitanceFf: 1 })).toContain(
    '-time ps -capacitance fF\ncreate_clock -name clk -period 1250\n',
  );
});

testWith('yosys')("in Yosys's Tcl, each pattern matches its own name and no other", () => {
  const inputs = ['a[0]', '}]; exit; {', '$x', '*', 'end\\', '"', '-all', 'clk'];
  const names = [...inputs.map((name) => name.replace(/[ "]/g, '_')), 'clk_1', '[exit]/CLK', '[exit]/CPO'];
  const script = `set names [split [read -nonewline [open names.txt]] "\\n"]
    proc unknown {command args} { if {$command in {get_ports get_pins}} { foreach pattern [lindex $args 0] { puts [join [lsearch -all -inline -glob $::names $pattern] " "] } } }
    source hybrid.sdc`;
  const folder = scratch({
    'names.txt': names.join('\n'),
    'run.tcl': script,
    'hybrid.sdc': writeSdc(pair(inputs, '[exit]'), constraints, { timePs: 1, capacitanceFf: 1 }),
  });
  expect([...new Set(call('yosys', ['-q', '-c', 'run.tcl'], folder).trim().split('\n'))].sort()).toEqual(names.sort());
});
