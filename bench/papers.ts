import { readDesign } from '../src/flow/read.js';
import { type SynthesisOptions, synthesize } from '../src/flow/synthesize.js';
import { circuit, type Context, geometricMean, type Suite, type SynthesisReport } from './harness.js';
import { atMost, Table } from './table.js';

/** Reads `circuit figure, circuit figure, ...`. */
function figures(text: string): { name: string; figure: number }[] {
  return text.split(',').map((entry) => {
    const [name, figure] = entry.trim().split(' ');
    return { name, figure: Number(figure) };
  });
}

/**
 * Each paper's final figure, or its best where it has several, for the circuits of the benchmark folder. Fan-in is 6
 * unless stated. As in those papers, positive form counts no inverters.
 */
const PAPERS: {
  paper: string;
  measure: string;
  options: SynthesisOptions;
  costOf: (report: SynthesisReport) => number;
  figures: ReturnType<typeof figures>;
}[] = [
  {
    paper: 'Lin et al. (2014)',
    measure: 'weights, positive form',
    options: { cost: 'weights', inverterCost: 0 },
    costOf: ({ positiveWeights }) => positiveWeights,
    figures: figures(`
      usb_phy 1498, C1908 1631, rot 1878, alu4 1934, apex6 2007, C1355 2098, x3 2054, k2 2097, t481 2037,
      simple_spi 2540, pci_spoci_ctrl 3127, i2c 2867, frg2 2977, dalu 3608, pair 3945, C5315 4651, C7552 6412,
      s9234 6415, i10 6888, des 8860, s13207 9221, C6288 9844, systemcdes 11139, spi 11184
    `),
  },
  {
    paper: 'Lin et al. (2022)',
    measure: 'weights, positive form',
    options: { cost: 'weights', inverterCost: 0 },
    costOf: ({ positiveWeights }) => positiveWeights,
    figures: figures(`
      t481 532, C1908 1397, rot 2029, C1355 1595, pci_spoci_ctrl 2007, x3 2481, alu4 2351, sasc 2579,
      simple_spi 2841, dalu 3194, k2 2857, pair 4936, s9234 4613, C5315 4945, C7552 5347, i10 5754, s13207 7152,
      systemcdes 9773, spi 10068, C6288 10367, des 11607, des_area 15960, tv80 22541, mem_ctrl 22996,
      systemcaes 29495, usb_funct 44598, ac97_ctrl 46444, aes_core 73097, pci_bridge32 65332, wb_conmax 111414
    `),
  },
  {
    paper: 'Lin et al. (2017)',
    measure: 'half of weights and gates',
    options: { cost: 'weights' },
    costOf: ({ weights, gates }) => (weights + gates) / 2,
    figures: figures(`
      C1908 736.5, usb_phy 807.5, t481 907.5, C1355 992, rot 901, alu4 1040, x3 1035, i2c 1550, frg2 1612,
      pci_spoci_ctrl 1549.5, simple_spi 1436, pair 1918, dalu 1888, C5315 2454.5, s9234 3093, C7552 3362,
      C6288 4495, s13207 4290, systemcdes 5305.5
    `),
  },
  {
    paper: 'Lee et al. (2016)',
    measure: 'gates, fan-in 256',
    options: { fanin: 256 },
    costOf: ({ gates }) => gates,
    figures: figures(`
      C3540 399, C5315 644, C6288 1102, C7552 713, s5378 489, s9234.1 631, s13207 1049, s15850 1356,
      s35932 4299, s38417 4220, s38584 3999, b04 235, b12 438, b14 2218, b15 3566, b17 11131, b20 4630,
      b21 4628, b22 6846
    `),
  },
  {
    paper: 'Chen et al. (2019)',
    measure: 'wires, fan-in 8',
    options: { cost: 'wires', fanin: 8 },
    costOf: ({ wires }) => wires,
    figures: figures(`
      C3540 1518, C5315 2257, C6288 4006, C7552 2743, s5378 1771, s9234.1 2293, s13207 3760, s15850 4734,
      s35932 13826, s38417 13771, s38584 16615, b04 753, b12 1691, b14 7720, b15 12695, b17 39923, b20 16059,
      b21 16254, b22 24321, des 4989, pair 2062, apex6 1108, alu4 1041, dalu 1652, x3 1015, i6 658, i7 870,
      i8 1296, i9 799, i10 2822
    `),
  },
  {
    paper: 'Chen et al. (2019)',
    measure: 'weights',
    options: { cost: 'weights' },
    costOf: ({ weights }) => weights,
    figures: figures(`
      C3540 4307, C5315 6233, C6288 9915, C7552 7246, s5378 4441, s9234.1 6023, s13207 9154, s15850 11523,
      s35932 35714, s38417 33218, s38584 45483, b04 1912, b12 4485, b14 19531, b15 33201, b17 101991, b20 40939,
      b21 41140, b22 61301, des 15379, pair 5494, apex6 3185, alu4 3375, dalu 5291, x3 3004, i6 1828, i7 2620,
      i8 3740, i9 2768, i10 7518
    `),
  },
];

/** The circuits of Lai et al. (2018), and what their saving of 22.8% leaves at an error rate of 5%. */
const APPROXIMATED = `C1908 usb_phy C1355 rot alu4 x3 i2c frg2 pci_spoci_ctrl simple_spi pair dalu C5315 s9234 C7552
  s13207 systemcdes`.split(/\s+/);
const PUBLISHED_SHARE_LEFT = 0.772;
const ERROR_RATE = 0.05;

function folderOf(name: string): string {
  if (/^s\d/.test(name)) return 'iscas89';
  if (/^b\d\d/.test(name)) return 'itc99';
  return /_|^(i2c|spi|sasc|tv80|system)/.test(name) ? 'iwls2005/seq' : 'mcnc';
}

const reports = new Map<string, SynthesisReport>();

/** In this process, which spares each of some 150 runs its start. */
async function reportOf(context: Context, name: string, options: SynthesisOptions): Promise<SynthesisReport> {
  const key = `${name} ${JSON.stringify(options)}`;
  const known = reports.get(key);
  if (known) return known;
  const { design } = await readDesign(circuit(context, `${folderOf(name)}/${name}`));
  const { report } = await synthesize(design, { ...options, effort: 'fast' });
  if (report.verified === 'simulated') console.error(`${name} was not proved`);
  reports.set(key, report);
  return report;
}

async function meanShareLeft(context: Context): Promise<number> {
  let total = 0;
  for (const name of APPROXIMATED) {
    const exact = await reportOf(context, name, { cost: 'weights' });
    const rough = await reportOf(context, name, { cost: 'weights', errorRate: ERROR_RATE });
    total += (rough.weights + rough.gates) / (exact.weights + exact.gates);
  }
  return total / APPROXIMATED.length;
}

export const papers: Suite = async (context) => {
  const table = new Table("`synth --effort fast`, over each paper's final figure", [
    'Paper',
    'Cost',
    'Circuits',
    'Ours over theirs',
    'Circuits where ours is dearer',
  ]);
  for (const { paper, measure, options, costOf, figures: published } of PAPERS) {
    const results = [];
    for (const { name, figure } of published) {
      results.push({ name, ratio: costOf(await reportOf(context, name, options)) / figure });
    }
    const mean = geometricMean(results, ({ ratio }) => ratio);
    const dearer = results.filter(({ ratio }) => ratio > 1).map(({ name }) => name);
    table.row(paper, measure, results.length, atMost(mean, 1), dearer.join(', ') || 'none');
  }
  table.row(
    'Lai et al. (2018)',
    'at 5% error: weights and gates left, plain mean',
    APPROXIMATED.length,
    atMost(await meanShareLeft(context), PUBLISHED_SHARE_LEFT),
  );
  return [table];
};
