import { expect, test } from 'vitest';
import { writeRegisterLiberty } from '../../../src/hybrid/writers/register-liberty.js';
import { range } from '../../../src/base/arrays.js';
import { CELLS } from '../../support/small-cells.js';
import { call, scratch, testWith } from '../../support/tools.js';

const text = writeRegisterLiberty(CELLS, 1.2);
const [header, ...groups] = text.slice(0, -2).split(/^(?= {2}cell \()/m);
const group = (name: string) => groups.find((cell) => cell.startsWith(`  cell (${name})`))!;

test("a PNAND's next state is whether more of its left network conducts", () => {
  for (const size of [3, 5, 7, 9]) {
    const pins = [...'LR'].flatMap((side) => range(size).map((index) => `${side}${index}`));
    const next = new Function(...pins, `return ${/next_state : "(.*)"/.exec(group(`PNAND${size}_21`))![1]}`);
    // An odd stride visits every row of the two small cells, and a spread of the others'.
    const rows = range(1024).map((step) => range(2 * size).map((pin) => ((step * 162013) >> pin) & 1));
    const conducting = (network: number[]) => network.filter((value) => value === 0).length;
    expect(
      rows.filter((row) => next(...row) !== Number(conducting(row.slice(0, size)) > conducting(row.slice(size)))),
    ).toEqual([]);
  }
});

test('the variants add area, delay and arcs', () => {
  expect(groups).toHaveLength(120);
  const figure = (name: string, pattern: RegExp) => Number(pattern.exec(group(name))![1]);
  expect(figure('PNAND5_32_SCAN_PC', /area : (.*);/)).toBeCloseTo(21.84 + (14 / 40) * 7.8);
  const delay = /cell_rise[^}]*values \("([\d.]+)/;
  expect(figure('PNAND5_32_SCAN', delay) - figure('PNAND5_32', delay)).toBeCloseTo(0.04 * 203);
  expect(
    group('PNAND5_32_CPO_SCAN_PC')
      .split('pin (Q)')[1]
      .match(/(?<=timing_type : )\w+/g),
  ).toEqual(['rising_edge', 'preset', 'clear', 'rising_edge']);
});

testWith('yosys')('Yosys reads every cell, and builds the logic of each kind', () => {
  const some = ['KVFF', 'KVFF_CPO_SCAN_PC', 'PNAND3_10_PC', 'PNAND9_54_CPO_SCAN_PC'];
  const folder = scratch({ 'cells.lib': text, 'some.lib': `${header}${some.map(group).join('')}}\n` });
  const log = call(
    'yosys',
    ['-p', 'read_liberty -lib cells.lib; design -reset; read_liberty some.lib; select -count t:$_DFF*'],
    folder,
  );
  expect(log).toContain('Imported 120 cell types');
  expect(log).toContain('4 objects');
});
