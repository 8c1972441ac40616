import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { range } from '../../../src/base/arrays.js';
import { readDesign } from '../../../src/flow/read.js';
import { trace } from '../../support/designs.js';
import { scratchFile } from '../../support/tools.js';

const CASES = 'test/samples/cases/verilog';

const read = (files: string) =>
  readDesign(
    files.split(' ').map((file) => `${CASES}/${file}`),
    { top: 'top' },
  );

const lowFirst = (value: number, width: number) =>
  range(width).reduce((bits, place) => bits + ((value >> place) & 1), '');
const numberOf = (bits: string) => parseInt([...bits].reverse().join(''), 2);

const ROM = [0x1, 0x7, 0xc, 0xf];

/** The outputs of casez_casex.v, from the lowest: y, w, v, e and f. */
function wildcards(subject: number) {
  const priority = Math.max(0, 31 - Math.clz32(subject));
  const masks = [
    [0b0011, 0b0011, 3],
    [0b0101, 0b0100, 2],
    [0b1010, 0b1000, 1],
  ];
  const matched = masks.find(([mask, value]) => (subject & mask) === value)?.[2] ?? 0;
  return priority | (matched << 2) | (1 << 6);
}

// Each list has the outputs as a number, for the inputs 0, 1, 2 and so on.
test.each([
  ['rom_fill_then_readmem.v', ROM],
  ['readmem_addresses_out_of_order.v', [0x3, 0x6, 0xa, 0x5]],
  ['rom_file_parameter.v', ROM],
  ['rom_sub.v rom_name_in_other_file.v', ROM],
  ['rom_name_concatenated.v', ROM],
  ['rom_file_chosen_by_name.v', ROM],
  ['string_parameter_is_a_file_name/top.v string_parameter_is_a_file_name/rom.v', ROM.map((word) => 15 - word)],
  ['rom_depth_ten.v', range(16).map((digit) => Math.max(0, 9 - digit))],
  ['case_item_with_x.v', [0, 0, 0, 0]],
  ['x_compare_guard.v', [0, 0, 1, 1]],
  ['casez_casex.v', range(16).map(wildcards)],
  ['include_by_macro.v', [0, 1, 1, 0, 1, 0, 0, 1]],
  ['square.v', range(8).map((value) => value * value)],
  ['interface_inside.sv', range(16).map((value) => 15 - value)],
])('%s gives its right values, and no warning', async (files, expected) => {
  const { design, warnings } = await read(files);
  const vectors = expected.map((_, value) => lowFirst(value, design.inputs.length));
  expect(trace(design, vectors).map(numberOf)).toEqual(expected);
  expect(warnings).toEqual([]);
});

test.each([
  ['display_in_clocked_block.v', ['1', '0', '1', '1'], [0, 1, 0, 1]],
  ['testbench_beside_design.v', ['1', '0', '1', '1'], [0, 1, 0, 1]],
  ['assert_in_clocked_block.sv', ['1', '1', '1', '0'], [0, 1, 2, 1]],
  // The inputs are rst and en.
  ['yosys_netlist_cells.v', ['10', '01', '01', '00', '01', '11', '00'], [0, 0, 1, 2, 2, 3, 0]],
  // The inputs are we, wa, ra and d. Word 4 is set; a write to the missing word 6 changes neither it nor word 2.
  ['memory_depth_not_power_of_two.v', ['10010011', '10110011', '00000110', '00000100', '00000010'], [0, 1, 0, 0, 1]],
])('%s gives its right values, cycle by cycle', async (file, vectors, expected) => {
  expect(trace((await read(file)).design, vectors).map(numberOf)).toEqual(expected);
});

test.each([
  ['clock_port_unconnected.v', /\.v:\d: .*"u\.clk".*nothing drives/],
  ['undriven_clock.v', /\.v:3: .*"clock".*nothing drives/],
  ['constant_clock.v', /\.v:\d: the clock of "p" is tied to 0/],
  ['async_reset_wrong_polarity.v', /\.v:2: .*"rst".*tested as its edge says/],
  ['async_reset_self_clearing.v', /\.v:3: the asynchronous reset "five" of "n\[0\]" depends on that register/],
  ['hierarchical_reference.v', /\.v:4: "u\.inner" is a hierarchical reference/],
  ['switch_level_flip_flop.v', /\.v:2: .*"trireg" is a switch-level construct/],
  ['large_memory.v', /\.v:2: .*the memory "m", of 65536 words of 32 bits.*--limit gates=/],
])('%s is refused with its cause', (file, message) => expect(read(file)).rejects.toThrow(message));

test('a port of the wrong width is warned of', async () => {
  const { warnings } = await read('port_width_mismatch.v');
  expect(warnings.toSorted()).toEqual([
    expect.stringMatching(/\.v:3: port "a" of "u" has 4 bits, but is connected to 8/),
    expect.stringMatching(/\.v:3: port "y" of "u" has 4 bits, but is connected to 8/),
  ]);
});

test('a test bench is not taken for the top', async () => {
  const { design } = await readDesign(scratchFile('both.v', readFileSync(`${CASES}/testbench_beside_design.v`)));
  expect(design.name).toBe('top');
});

test('a unique case without a default is a latch in simulation, and is built only with a warning', async () => {
  const text = (qualifier: string) => `module m(input [1:0] s, output logic y);
    always_comb ${qualifier} case (s) 0: y = 1; 1: y = 0; 2: y = 1; endcase endmodule`;
  await expect(readDesign(scratchFile('m.sv', text('')))).rejects.toThrow(/m.sv:2: "y" is a level-sensitive latch/);
  const { design, warnings } = await readDesign(scratchFile('m.sv', text('unique')));
  expect(trace(design, ['00', '10', '01'])).toEqual(['1', '0', '1']);
  expect(warnings).toEqual([expect.stringMatching(/m.sv:2: .*unique.*taken at its word/)]);
});

test('full_case is taken at its word only in the block that would be a latch', async () => {
  const text = `module part(input [1:0] s, output reg y, z);
    always @* (* full_case *) case (s) 0: y = 1; 1, 2: y = 0; endcase
    always @* begin z = 1; (* full_case *) case (s) 0: z = 0; endcase end
  endmodule
  module m(input [1:0] s, output y, z); part unit(s, y, z); endmodule`;
  const { design, warnings } = await readDesign(scratchFile('m.v', text));
  expect(trace(design, ['00', '10', '01'])).toEqual(['10', '01', '01']);
  expect(warnings).toEqual([expect.stringMatching(/m.v:2: full_case/)]);
});
