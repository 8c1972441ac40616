import { formatCover, VERILOG_NOTATION } from '../../formats/sum-of-products.js';
import type { LogicCell } from '../../logic/cell-library.js';
import { irredundantCover } from '../../logic/cover.js';
import type { RegisterCells } from '../registers/register-cells.js';
import { CONSTANTS, type StandardCellNetlist } from '../standard-cells/netlist.js';
import { libraryName } from './instance-names.js';
import { type RegisterVariant, registerVariants } from './register-variants.js';

/** A sample from before the edge is taken from a delayed copy of the data, and one from after it by waiting. */
const TIMED_REGISTER = `\`ifdef LIMEN_DELAYS
module LIMEN_TIMED_REGISTER (input clock, input data, input scan, input scan_data, input preset, \
input clear, output q, output reg completion);
  parameter INIT = 1'b0;
  parameter real SETUP_PS = 0, HOLD_PS = 0, RISE_PS = 0, FALL_PS = 0, COMPLETION_PS = 0;
  // If the hold time ends before the setup time begins, both samples are taken at the latter.
  localparam real LAST_PS = HOLD_PS > -SETUP_PS ? HOLD_PS : -SETUP_PS;
  function real positive(input real value);
    positive = value > 0 ? value : 0;
  endfunction
  reg state = INIT;
  reg [1:0] for_setup, for_hold;
  reg scanning, first, last;
  real output_ps;
  always begin
    for_setup <= #(positive(SETUP_PS)) {scan_data, data};
    for_hold <= #(positive(-LAST_PS)) {scan_data, data};
    @(scan_data or data);
  end
  always begin
    completion <= #(COMPLETION_PS) clock;
    @(clock);
  end
  always @(posedge clock or posedge scan) if (!(clock && scan) && !preset && !clear) begin
    scanning = scan;
    #(positive(-SETUP_PS)) first = for_setup[scanning];
    output_ps = first === 1'b1 ? RISE_PS : FALL_PS;
    state <= #(positive(output_ps - positive(-SETUP_PS))) first;
    if (LAST_PS > positive(-SETUP_PS)) #(LAST_PS - positive(-SETUP_PS));
    last = LAST_PS > -SETUP_PS ? for_hold[scanning] : first;
    if (last !== first) state <= #(positive(output_ps - positive(LAST_PS)) + 0.001) 1'bx;
  end
  always @(state or preset or clear) if (preset || clear) state <= !clear;
  assign q = clear ? 1'b0 : preset ? 1'b1 : state;
endmodule
\`endif
`;

function moduleText(name: string, inputs: string[], outputs: string[], body: string[]): string {
  const ports = [...inputs.map((pin) => `input ${pin}`), ...outputs.map((pin) => `output ${pin}`)];
  const indented = body.map((line) => (line.startsWith('`') ? line : `  ${line}`));
  return `module ${libraryName(name)}(${ports.join(', ')});\n${indented.join('\n')}\nendmodule\n`;
}

function byMacro(timed: string[], untimed: string[]): string[] {
  return ['`ifdef LIMEN_DELAYS', ...timed, '`else', ...untimed, '`endif'];
}

function gateModel({ name, inputs, output, table }: LogicCell): string {
  const pins = inputs.map((pin) => libraryName(pin.name));
  const seen = pins.map((_, index) => `seen_${index}`);
  const formula = formatCover(irredundantCover(table), seen, VERILOG_NOTATION);
  const timed = pins.flatMap((pin, index) => [
    `parameter real RISE_PS_${index} = 0, FALL_PS_${index} = 0;`,
    `assign #(RISE_PS_${index}, FALL_PS_${index}) ${seen[index]} = ${pin};`,
  ]);
  const untimed = pins.map((pin, index) => `assign ${seen[index]} = ${pin};`);
  return moduleText(
    name,
    pins,
    [libraryName(output)],
    [...seen.map((wire) => `wire ${wire};`), ...byMacro(timed, untimed), `assign ${libraryName(output)}= ${formula};`],
  );
}

/** Declares `next_state`. A PNAND's pins conduct at 0. */
function nextState({ cell, scan }: RegisterVariant, pins: string[]): string[] {
  if (cell.kind !== 'pnand') return [`wire next_state = ${scan ? 'TE ? TI : ' : ''}${pins[0]};`];
  const conducting = (network: string[]): string => network.map((pin) => `{3'b0, ~${pin}}`).join(' + ');
  return [
    `wire [3:0] on_left = ${conducting(pins.slice(0, pins.length / 2))};`,
    `wire [3:0] on_right = ${conducting(pins.slice(pins.length / 2))};`,
    "wire next_state = on_left == on_right ? 1'bx : on_left > on_right;",
  ];
}

function registerModel(variant: RegisterVariant): string {
  const { name, cell, scan, presetClear } = variant;
  const pinName = cell.kind === 'plain' ? libraryName : (pin: string): string => pin;
  const [clock, output, ...pins] = [cell.clock.name, cell.output, ...cell.inputs.map((pin) => pin.name)].map(pinName);
  // A PNAND scans on the rise of TE, while its clock is held low (Kulkarni, 2015, section 3.2).
  const scansOnEnable = scan && cell.kind === 'pnand';
  const connections = [
    clock,
    'next_state',
    scansOnEnable ? 'TE, TI' : "1'b0, 1'b0",
    presetClear ? 'PRE, CLR' : "1'b0, 1'b0",
    output,
    cell.givesClock ? 'CPO' : '',
  ];
  const trigger = scansOnEnable ? 'trigger' : clock;
  const capture = `stored <= ${scansOnEnable ? 'TE ? TI : ' : ''}next_state;`;
  const untimed = [
    'reg stored = INIT;',
    ...(scansOnEnable ? ['wire trigger = CLK | TE;'] : []),
    ...(presetClear
      ? [
          'wire preset = PRE & ~CLR;',
          `always @(posedge ${trigger} or posedge CLR or posedge preset) ` +
            `if (CLR) stored <= 1'b0; else if (preset) stored <= 1'b1; else ${capture}`,
        ]
      : [`always @(posedge ${trigger}) ${capture}`]),
    `assign ${output} = stored;`,
    ...(cell.givesClock ? ['assign CPO = CLK;'] : []),
  ];
  const inputs = [clock, ...pins, ...(scan ? ['TE', 'TI'] : []), ...(presetClear ? ['PRE', 'CLR'] : [])];
  const body = [
    "parameter INIT = 1'b0;",
    ...nextState(variant, pins),
    ...byMacro([`LIMEN_TIMED_REGISTER #(.INIT(INIT)) timed (${connections.join(', ')});`], untimed),
  ];
  return moduleText(name, inputs, [output, ...(cell.givesClock ? ['CPO'] : [])], body);
}

function distinct<Cell extends { name: string }>(instances: { cell: Cell }[]): Cell[] {
  return [...new Map(instances.map(({ cell }) => [cell.name, cell])).values()];
}

/**
 * cells.v: the library cells that the design uses, and every KVFF and PNAND. They have delays only under the macro
 * LIMEN_DELAYS.
 */
export function writeModels(netlist: StandardCellNetlist, cells: RegisterCells): string {
  const gates = distinct(netlist.gates.filter(({ cell }) => !CONSTANTS.includes(cell)));
  const plain = distinct(netlist.registers)
    .filter(({ kind }) => kind === 'plain')
    .map((cell) => ({ name: cell.name, cell, scan: false, presetClear: false }));
  return [
    '`timescale 1ps/1fs\n',
    TIMED_REGISTER,
    ...gates.map(gateModel),
    ...[...plain, ...registerVariants(cells)].map(registerModel),
  ].join('\n');
}
