import { join } from 'node:path';
import type { SynthesisResult } from '../src/flow/synthesize.js';
import {
  against,
  circuit,
  type Context,
  geometricMean,
  heading,
  limen,
  type Measured,
  row,
  runDesign,
  scratch,
  type Suite,
} from './harness.js';

export function synthesize(context: Context, name: string, ...flags: string[]): Measured<SynthesisResult['report']> {
  return limen('synth', circuit(context, name), '-o', join(scratch, 'network.th'), ...flags);
}

/** At fan-in 6: Lin and Chen's weights and seconds; Neutzling's gates and depth; the gates of Chen et al. (2016). */
const OPENCORES: [string, number, number, number, number, number][] = [
  ['pci_conf_cyc_addr_dec', 255, 0.03, 42, 2, 62],
  ['steppermotordrive', 256, 0.12, 59, 3, 83],
  ['usb_phy', 856, 0.2, 155, 3, 221],
  ['sasc', 1465, 0.29, 306, 3, 333],
  ['pci_spoci_ctrl', 1355, 0.74, 243, 5, 399],
  ['simple_spi', 1662, 0.55, 371, 4, 436],
  ['i2c', 1936, 0.72, 366, 4, 482],
  ['systemcdes', 5438, 5.58, 1129, 9, 1377],
  ['spi', 6437, 3.67, 1194, 10, 1614],
  ['des_area', 10968, 8.59, 2031, 11, 2011],
  ['tv80', 15268, 9.39, 2883, 14, 3559],
  ['mem_ctrl', 17053, 9.94, 3588, 9, 4721],
  ['systemcaes', 19272, 14.2, 4213, 14, 5333],
  ['ac97_ctrl', 26626, 13.66, 5884, 4, 6194],
  ['usb_funct', 28820, 19.44, 5610, 10, 6842],
  ['pci_bridge32', 39410, 41.17, 9342, 8, 10497],
  ['aes_core', 43725, 30.18, 8951, 9, 10057],
  ['wb_conmax', 95854, 56.32, 18004, 8, 21956],
];

/** Gates at fan-in 3 (Zhang et al.). */
const TELS = {
  cm152a: 13,
  cordic: 39,
  cm85a: 16,
  comp: 70,
  cmb: 16,
  term1: 144,
  pm1: 22,
  x1: 144,
  i10: 1276,
  tcon: 32,
};

/** Gates with no fan-in limit (Gowda and Vrudhula). */
const FACTORED = {
  b1: 6,
  cm42a: 12,
  decod: 18,
  cm82a: 12,
  majority: 1,
  parity: 30,
  z4ml: 16,
  f51m: 40,
  '9symml': 82,
  alu2: 152,
  x2: 15,
  cm152a: 8,
  cm85a: 14,
  cm151a: 17,
  alu4: 297,
  cm162a: 18,
  cu: 16,
  cm163a: 17,
  cmb: 14,
  pm1: 16,
  tcon: 16,
  pcle: 26,
  sct: 33,
  cc: 23,
  cm150a: 32,
  cordic: 52,
  ttt2: 84,
  pcler8: 34,
  frg1: 24,
  c8: 75,
  comp: 57,
  my_adder: 33,
  term1: 102,
  count: 48,
  unreg: 48,
  cht: 73,
  apex7: 94,
  x1: 82,
  example2: 137,
  x4: 159,
  apex6: 310,
  x3: 415,
  pair: 609,
};

/** At the given depth, or else at the least that we reach. */
function withinDepth(context: Context, name: string, depth: number): Measured<SynthesisResult['report']> {
  try {
    return synthesize(context, name, '--depth', String(depth));
  } catch {
    return synthesize(context, name, '--goal', 'depth');
  }
}

export const synth: Suite = (context) => {
  heading(
    'synth at fan-in 6 on the OpenCores designs',
    'Circuit',
    'Weights',
    'Lin and Chen',
    'Seconds',
    'Theirs',
    'Gates',
    'Neutzling',
    'Chen et al.',
    'Depth',
    'Neutzling',
  );
  const ratios = OPENCORES.map(([name, weights, seconds, gates, depth, merged]) => {
    const light = synthesize(context, `iwls2005/seq/${name}`, '--cost', 'weights');
    const { report } = withinDepth(context, `iwls2005/seq/${name}`, depth);
    row(
      name + ([report, light.report].every(({ verified }) => verified === 'proved') ? '' : ' (not proved)'),
      light.report.weights,
      weights,
      light.seconds,
      seconds,
      report.gates,
      gates,
      merged,
      report.depth,
      depth,
    );
    return [
      light.report.weights / weights,
      light.seconds / seconds,
      report.gates / gates,
      report.gates / merged,
      report.depth / depth,
    ];
  });
  const [weights, time, gates, merged, depth] = ratios[0].map((_, column) =>
    geometricMean(ratios.map((values) => values[column])),
  );
  row(
    'Ratio',
    '',
    against(weights, 0.9),
    '',
    against(time, 1),
    '',
    against(gates, 0.92),
    against(merged, 1),
    '',
    against(depth, 1.05),
  );
};

export const synthFast: Suite = (context) => {
  heading('synth --cost weights --effort fast, over Lin and Chen', 'Starting network', 'Weights', 'Time');
  for (const flags of [[], ['--no-optimize']]) {
    const runs = OPENCORES.map(([name]) =>
      synthesize(context, `iwls2005/seq/${name}`, '--cost', 'weights', '--effort', 'fast', ...flags),
    );
    const ratio = (valueOf: (run: (typeof runs)[number]) => number, column: 1 | 2): number =>
      geometricMean(runs.map((run, index) => valueOf(run) / OPENCORES[index][column]));
    row(
      flags.length > 0 ? 'as given' : 'after ABC',
      against(
        ratio(({ report }) => report.weights, 1),
        0.95,
      ),
      against(
        ratio(({ seconds }) => seconds, 2),
        1,
      ),
    );
  }
};

export const synthSmall: Suite = (context) => {
  heading(
    'synth on MCNC circuits',
    'Paper',
    'Fan-in',
    'Circuits',
    'Gates, ours over theirs',
    'Circuits where we need more',
  );
  for (const [paper, fanin, table] of [
    ['Zhang et al.', 3, TELS],
    ['Gowda and Vrudhula', 15, FACTORED],
  ] as const) {
    const ratios = Object.entries(table).map(([name, gates]) => ({
      name,
      ratio: synthesize(context, `mcnc/${name}`, '--fanin', String(fanin)).report.gates / gates,
    }));
    row(
      paper,
      fanin,
      ratios.length,
      against(geometricMean(ratios.map(({ ratio }) => ratio)), 1),
      ratios
        .filter(({ ratio }) => ratio > 1)
        .map(({ name }) => name)
        .join(', ') || 'none',
    );
  }
};

export const currentMode: Suite = (context) => {
  heading(
    'Unit transistors in the weights of logic cells, and of all cells',
    'Circuit',
    'tlg',
    'rtlg',
    'ktg',
    'tlg, all',
    'rtlg, all',
    'ktg, all',
  );
  const names = [
    ...['c17', 'c432', 'c499', 'c880', 'c1355', 'c1908', 'c2670', 'c3540'].map((name) => `iscas85/${name}`),
    'iscas89/s27',
    'iscas89/s298',
  ];
  const counts = names.map((name) => {
    const found = ['tlg', 'rtlg', 'ktg'].map(
      (arch) =>
        runDesign(circuit(context, name), arch, '--stop-after', 'map', '--no-pictures').report.transistors ?? {
          logic: NaN,
          buffers: NaN,
        },
    );
    const values = [...found.map(({ logic }) => logic), ...found.map(({ logic, buffers }) => logic + buffers)];
    row(name.split('/')[1], ...values.map(Math.round));
    return values;
  });
  const ratio = (column: number): number => geometricMean(counts.map((values) => values[column] / values[column - 1]));
  row('Over the column before', '', against(ratio(1), 0.85), against(ratio(2), 1), '', ratio(4), ratio(5));
};
