import { circuit, type Context, geometricMean, type Suite, type SynthesisReport, synthesizeFile } from './harness.js';
import { atMost, beside, Table } from './table.js';

/** Published figures at fan-in 6. */
interface Published {
  name: string;
  /** Lin and Chen. */
  weights: number;
  seconds: number;
  /** Neutzling (2017), worked out from his ratios. */
  gates: number;
  depth: number;
  /** Chen, Wang and Chang (2016). */
  chenGates: number;
}

const OPENCORES: Published[] = [
  { name: 'pci_conf_cyc_addr_dec', weights: 255, seconds: 0.03, gates: 42, depth: 2, chenGates: 62 },
  { name: 'steppermotordrive', weights: 256, seconds: 0.12, gates: 59, depth: 3, chenGates: 83 },
  { name: 'usb_phy', weights: 856, seconds: 0.2, gates: 155, depth: 3, chenGates: 221 },
  { name: 'sasc', weights: 1465, seconds: 0.29, gates: 306, depth: 3, chenGates: 333 },
  { name: 'pci_spoci_ctrl', weights: 1355, seconds: 0.74, gates: 243, depth: 5, chenGates: 399 },
  { name: 'simple_spi', weights: 1662, seconds: 0.55, gates: 371, depth: 4, chenGates: 436 },
  { name: 'i2c', weights: 1936, seconds: 0.72, gates: 366, depth: 4, chenGates: 482 },
  { name: 'systemcdes', weights: 5438, seconds: 5.58, gates: 1129, depth: 9, chenGates: 1377 },
  { name: 'spi', weights: 6437, seconds: 3.67, gates: 1194, depth: 10, chenGates: 1614 },
  { name: 'des_area', weights: 10968, seconds: 8.59, gates: 2031, depth: 11, chenGates: 2011 },
  { name: 'tv80', weights: 15268, seconds: 9.39, gates: 2883, depth: 14, chenGates: 3559 },
  { name: 'mem_ctrl', weights: 17053, seconds: 9.94, gates: 3588, depth: 9, chenGates: 4721 },
  { name: 'systemcaes', weights: 19272, seconds: 14.2, gates: 4213, depth: 14, chenGates: 5333 },
  { name: 'ac97_ctrl', weights: 26626, seconds: 13.66, gates: 5884, depth: 4, chenGates: 6194 },
  { name: 'usb_funct', weights: 28820, seconds: 19.44, gates: 5610, depth: 10, chenGates: 6842 },
  { name: 'pci_bridge32', weights: 39410, seconds: 41.17, gates: 9342, depth: 8, chenGates: 10497 },
  { name: 'aes_core', weights: 43725, seconds: 30.18, gates: 8951, depth: 9, chenGates: 10057 },
  { name: 'wb_conmax', weights: 95854, seconds: 56.32, gates: 18004, depth: 8, chenGates: 21956 },
];

/** The short suite takes the designs for which Neutzling has fewer gates than this. */
const SMALL_GATES = 2000;

/** Our figures over the published ones. */
const TARGETS = { weights: 0.9, fastWeights: 0.95, gates: 0.92, depth: 1.05 };

/** Gates at fan-in 3 (Zhang et al.). */
const ZHANG = {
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
const GOWDA = {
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
function withinDepth(file: string, depth: number): SynthesisReport {
  try {
    return synthesizeFile(file, '--depth', String(depth)).report;
  } catch {
    return synthesizeFile(file, '--goal', 'depth').report;
  }
}

function besidePapers(context: Context, designs: Published[]): Table {
  const table = new Table('Networks of fan-in 6, with the published figures in brackets', [
    'Circuit',
    'Weights (Lin and Chen)',
    'Gates (Neutzling)',
    'Depth (Neutzling)',
    'Gates (Chen et al.)',
    'Check',
    { terminalOnly: 'Seconds (Lin and Chen)' },
  ]);
  const results = designs.map((theirs) => {
    const file = circuit(context, `iwls2005/seq/${theirs.name}`);
    const { report: light, seconds } = synthesizeFile(file, '--cost', 'weights');
    const { gates, depth, verified } = withinDepth(file, theirs.depth);
    table.row(
      theirs.name,
      beside(light.weights, theirs.weights),
      beside(gates, theirs.gates),
      beside(depth, theirs.depth),
      beside(gates, theirs.chenGates),
      verified === 'proved' ? light.verified : verified,
      beside(seconds, theirs.seconds),
    );
    return { ours: { weights: light.weights, seconds, gates, depth, chenGates: gates }, theirs };
  });
  const ratio = (key: Exclude<keyof Published, 'name'>): number =>
    geometricMean(results, ({ ours, theirs }) => ours[key] / theirs[key]);
  table.row(
    'Limen over the paper, mean',
    atMost(ratio('weights'), TARGETS.weights),
    atMost(ratio('gates'), TARGETS.gates),
    atMost(ratio('depth'), TARGETS.depth),
    atMost(ratio('chenGates'), 1),
    '',
    atMost(ratio('seconds'), 1),
  );
  return table;
}

const SMALL = OPENCORES.filter(({ gates }) => gates < SMALL_GATES);

export const synth: Suite = (context) => [besidePapers(context, SMALL)];
export const synthAll: Suite = (context) => [besidePapers(context, OPENCORES)];

export const synthFast: Suite = (context) => {
  const table = new Table('`synth --cost weights --effort fast`, over Lin and Chen', [
    'Starting network',
    'Weights',
    { terminalOnly: 'Time' },
  ]);
  for (const [start, flags] of Object.entries({ 'after ABC': [], 'as given': ['--no-optimize'] })) {
    const results = OPENCORES.map((theirs) => {
      const file = circuit(context, `iwls2005/seq/${theirs.name}`);
      return { ours: synthesizeFile(file, '--cost', 'weights', '--effort', 'fast', ...flags), theirs };
    });
    const weights = geometricMean(results, ({ ours, theirs }) => ours.report.weights / theirs.weights);
    const time = geometricMean(results, ({ ours, theirs }) => ours.seconds / theirs.seconds);
    table.row(start, atMost(weights, TARGETS.fastWeights), atMost(time, 1));
  }
  return [table];
};

const MCNC_PAPERS = [
  { paper: 'Zhang et al.', fanin: 3, published: ZHANG },
  { paper: 'Gowda and Vrudhula', fanin: 15, published: GOWDA },
];

export const synthSmall: Suite = (context) => {
  const table = new Table('`synth` on MCNC circuits', [
    'Paper',
    'Fan-in',
    'Circuits',
    'Gates, ours over theirs',
    'Circuits where we need more',
  ]);
  for (const { paper, fanin, published } of MCNC_PAPERS) {
    const results = Object.entries(published).map(([name, gates]) => {
      const { report } = synthesizeFile(circuit(context, `mcnc/${name}`), '--fanin', String(fanin));
      return { name, ratio: report.gates / gates };
    });
    const mean = geometricMean(results, ({ ratio }) => ratio);
    const worse = results.filter(({ ratio }) => ratio > 1).map(({ name }) => name);
    table.row(paper, fanin, results.length, atMost(mean, 1), worse.join(', ') || 'none');
  }
  return [table];
};
