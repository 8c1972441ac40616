import { varyingCells, type YieldReport } from '../src/analysis/variation/yield.js';
import { loadTarget, type Target } from '../src/cells/target.js';
import { tileOf } from '../src/cells/tile.js';
import { marginAt, NOMINAL_CONDITIONS } from '../src/cells/variation.js';
import { defectsOn, sampleChip, variationOf } from '../src/fabric/chip.js';
import { readArray, readDesign } from '../src/flow/read.js';
import { run } from '../src/flow/run/run.js';
import { FIXED_WEIGHTS } from '../src/flow/run/hardware-fields.js';
import { simulateCell, wireCell } from '../src/flow/spice.js';
import { parseFunction } from '../src/formats/function.js';
import { maximum, range } from '../src/base/arrays.js';
import { Random } from '../src/base/random.js';
import { fillNormal } from '../src/base/statistics.js';
import type { Design } from '../src/logic/design.js';
import { weightsToTable } from '../src/logic/threshold-network.js';
import { matchRestricted, siteRules } from '../src/physical/place/defects.js';
import { mapDesign } from '../src/synthesis/mapping/mapper.js';
import { majorityFunctions } from '../src/threshold/majority.js';
import { circuit, LAST_BITSTREAM, limen, runDesign, type Suite } from './harness.js';
import { percent, Table } from './table.js';

/** The corner at which Kulkarni (2015) gives a PNAND's yield. */
const COLD = { ...NOMINAL_CONDITIONS, supplyV: 0.9, temperatureC: -40 };
const PUBLISHED_YIELDS = [
  { inputs: 7, published: '94.32% (the model is fitted to this)' },
  { inputs: 9, published: '91.25%' },
];
const YIELD_TRIALS = 200_000;

/** For each sampled PNAND, whether it resolves its closest contest when cold, at room temperature and when hot. */
function contestTrials(inputs: number): { cold: boolean; room: boolean; hot: boolean }[] {
  const target = loadTarget('fptla', { 'cell.inputs': inputs });
  const barestMajority = 2 ** ((inputs + 1) / 2) - 1;
  const margins = [COLD.temperatureC, 25, 120].map(
    (temperatureC) => variationOf(target, { ...COLD, temperatureC }).margins(new Uint8Array(inputs), barestMajority)[0],
  );
  const random = new Random(1);
  const parameters = new Float64Array(margins[0].slopes.length);
  return range(YIELD_TRIALS).map(() => {
    fillNormal(random, parameters);
    const [cold, room, hot] = margins.map((margin) => marginAt(margin, parameters) > 0);
    return { cold, room, hot };
  });
}

export const pnandYield: Suite = () => {
  const table = new Table(`Cells that decide correctly at ${COLD.supplyV} V, in ${YIELD_TRIALS} trials`, [
    'Cell',
    'At -40 C',
    'Published, at -40 C',
    'At 120 C',
    'Pass at -40 C but fail at 25 or 120 C',
  ]);
  for (const { inputs, published } of PUBLISHED_YIELDS) {
    const trials = contestTrials(inputs);
    const passCold = trials.filter(({ cold }) => cold);
    const passHot = trials.filter(({ hot }) => hot);
    table.row(
      `PNAND-${inputs}`,
      percent(passCold.length / trials.length, 2),
      published,
      percent(passHot.length / trials.length, 2),
      passCold.filter(({ room, hot }) => !room || !hot).length,
    );
  }
  return [table];
};

function labelled(arch: string): string {
  return loadTarget(arch).cell.fixedAtFabrication ? `${arch} (${FIXED_WEIGHTS})` : arch;
}

const ARRAY_TRIALS = 20_000;

/** For each architecture, a mismatch at which many of its cells fail. */
const RAISED_MISMATCHES = {
  fptla: 3,
  'fptla-tiled': 3,
  ple3: 2,
  ple4: 2,
  tlg: 4,
  rtlg: 4,
  ktg: 4,
  rram: 4,
};

export const variation: Suite = (context) => {
  const table = new Table(`\`limen vary\` on c432, in ${ARRAY_TRIALS} trials`, [
    'Architecture',
    'Cells',
    'Mismatch',
    'Cell failure rate',
    'Circuit yield',
    'Million cell trials a second',
  ]);
  for (const [arch, raised] of Object.entries(RAISED_MISMATCHES)) {
    runDesign(circuit(context, 'iscas85/c432'), arch, '--effort', 'fast', '--no-pictures');
    const cells = varyingCells(readArray(LAST_BITSTREAM)).length;
    for (const mismatch of [1, raised]) {
      const flags = ['--trials', String(ARRAY_TRIALS), '--mismatch', String(mismatch)];
      const { report, cpuSeconds } = limen<YieldReport>('vary', LAST_BITSTREAM, ...flags);
      const rate = (cells * report.trials) / cpuSeconds / 1e6;
      table.row(labelled(arch), cells, mismatch, report.cellFailureRate, report.circuitYield, rate);
    }
  }
  return [table];
};

const CHIPS = 100;
/** The share of PNAND-7 cells that fail at the cold corner. */
const ALTERED_SHARE = 0.057;
/** Tiles of the sampled chips for each cell of the design: enough to cover the altered ones on average. */
const TILES_PER_CELL = 1.06;

type CellNetlist = Parameters<typeof siteRules>[0];

/** The chip is taken as one long row, of which as few tiles as will do are used. */
function leastSpares(netlist: CellNetlist, target: Target, seed: number): { avoiding: number; using: number } {
  const cells = netlist.cells.length;
  const row = { width: 2 * cells, height: 1 };
  const defects = defectsOn(sampleChip(target, row, COLD, seed, ALTERED_SHARE), target, row);
  const rules = siteRules(netlist, tileOf(target), defects, true);
  const alteredWith = (spares: number): Set<number> =>
    new Set([...rules.restricted].filter((tile) => tile < cells + spares));
  const fitsOnAltered = (spares: number): boolean => {
    const restricted = alteredWith(spares);
    const needed = restricted.size - spares;
    return needed <= matchRestricted(range(cells), { ...rules, restricted }, needed).size;
  };
  return {
    avoiding: range(cells).findIndex((spares) => alteredWith(spares).size <= spares),
    using: range(cells).findIndex(fitsOnAltered),
  };
}

/** The design with its cells as its written form, so that a hundred runs need not map it again. */
async function mappedOnce(file: string, target: Target): Promise<Design> {
  const { design } = await readDesign(file);
  const mapped = await mapDesign(design, target.cell, { goal: 'area', countBuffers: true });
  return { ...design, asWritten: () => mapped };
}

export const chips: Suite = async (context) => {
  const table = new Table(`${CHIPS} chips with ${percent(ALTERED_SHARE, 1)} altered cells`, [
    'Circuit',
    'Cells',
    'Array',
    'Chips with enough sound cells',
    'Placed, routed and proved',
    'Spares for all chips, avoiding altered cells',
    'Using them',
  ]);
  const target = loadTarget('fptla');
  for (const name of ['c432', 'c880']) {
    const design = await mappedOnce(circuit(context, `iscas85/${name}`), target);
    const { netlist } = await run(design, target, { optimize: false, stopAfter: 'map' });
    const cells = netlist.cells.length;
    const side = Math.ceil(Math.sqrt(cells * TILES_PER_CELL));
    const outcomes = [];
    for (const seed of range(CHIPS)) {
      const chip = sampleChip(target, { width: side, height: side }, COLD, seed, ALTERED_SHARE);
      const proved = await run(design, target, { optimize: false, effort: 'fast', channelWidth: 20, chip }).then(
        ({ report }) => report.verified === 'proved',
        () => false,
      );
      const enough = side ** 2 - chip.defects.length >= cells;
      outcomes.push({ enough, proved, ...leastSpares(netlist, target, seed) });
    }
    table.row(
      name,
      cells,
      `${side}x${side}`,
      outcomes.filter(({ enough }) => enough).length,
      outcomes.filter(({ proved }) => proved).length,
      maximum(outcomes.map(({ avoiding }) => avoiding)),
      maximum(outcomes.map(({ using }) => using)),
    );
  }
  return [table];
};

async function spiceTruthTables(): Promise<Table> {
  const table = new Table('Truth tables in SPICE', ['Cells', 'Right', 'Longest delay, ps']);
  const target = loadTarget('fptla');
  const reports = [];
  for (const gate of majorityFunctions(7).values()) {
    const { report } = await simulateCell(wireCell(weightsToTable(gate), target), target);
    reports.push(report);
  }
  table.row(
    `The ${reports.length} functions of PNAND-7`,
    reports.filter(({ passed }) => passed).length,
    maximum(reports.map(({ delayPs }) => delayPs)),
  );
  return table;
}

const SPICE_TRIALS = 30;

/** The levels are multiples of the device's mismatch. */
const MISMATCHED_CELLS = [
  { arch: 'fptla', name: 'buffer', expression: 'a', levels: [1, 2, 4] },
  { arch: 'ple3', name: 'buffer', expression: 'a', levels: [1, 2, 4] },
  { arch: 'rtlg', name: 'AND', expression: 'a b', levels: [2, 4, 8] },
];

async function spiceFailureRates(): Promise<Table> {
  const table = new Table(`Failure rate of one cell under mismatch, with ${SPICE_TRIALS} SPICE trials each`, [
    'Cell',
    'Mismatch',
    'Fast model',
    'SPICE',
    'Its 95% interval',
  ]);
  for (const { arch, name, expression, levels } of MISMATCHED_CELLS) {
    const target = loadTarget(arch);
    const cell = wireCell(parseFunction(expression).table, target);
    for (const mismatch of levels) {
      const { report } = await simulateCell(cell, target, { trials: SPICE_TRIALS, mismatch });
      const interval = report.mismatch?.interval.map((end) => end.toFixed(2)).join(' to ');
      table.row(
        `${labelled(arch)}: ${name}`,
        mismatch,
        report.mismatch?.modelFailureRate,
        report.mismatch?.failureRate,
        interval,
      );
    }
  }
  return table;
}

export const spice: Suite = async () => [await spiceTruthTables(), await spiceFailureRates()];
