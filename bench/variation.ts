import { join } from 'node:path';
import { loadTarget } from '../src/cells/target.js';
import { marginAt, NOMINAL_CONDITIONS } from '../src/cells/variation.js';
import { defectsOn, sampleChip, variationOf } from '../src/fabric/chip.js';
import { readArray, readDesign } from '../src/flow/read.js';
import { run } from '../src/flow/run/run.js';
import { simulateCell, wireCell } from '../src/flow/spice.js';
import { vary } from '../src/flow/vary.js';
import { parseFunction } from '../src/formats/function.js';
import { maximum, range } from '../src/base/arrays.js';
import { Random } from '../src/base/random.js';
import { fillNormal } from '../src/base/statistics.js';
import { weightsToTable } from '../src/logic/threshold-network.js';
import { matchRestricted, siteRules } from '../src/physical/place/defects.js';
import { mapDesign } from '../src/synthesis/mapping/mapper.js';
import { majorityFunctions } from '../src/threshold/majority.js';
import { circuit, heading, row, runDesign, scratch, type Suite } from './harness.js';

const COLD = { ...NOMINAL_CONDITIONS, supplyV: 0.9, temperatureC: -40 };
const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

export const variation: Suite = async (context) => {
  heading(
    'The closest contest of a PNAND at 0.9 V, in 200,000 trials',
    'Cell',
    'Resolves at -40 C',
    'Published',
    'At 120 C',
    'Of those that pass cold, fail at 25 or 120 C',
  );
  for (const [inputs, published] of [
    [7, '94.32% (fitted)'],
    [9, '91.25%'],
  ] as const) {
    const margins = [-40, 25, 120].map(
      (temperatureC) =>
        variationOf(loadTarget('fptla', { 'cell.inputs': inputs }), { ...COLD, temperatureC }).margins(
          new Uint8Array(inputs),
          2 ** ((inputs + 1) / 2) - 1,
        )[0],
    );
    const random = new Random(1);
    const parameters = new Float64Array(margins[0].slopes.length);
    const trials = range(200_000).map(
      () => (fillNormal(random, parameters), margins.map((margin) => marginAt(margin, parameters) > 0)),
    );
    const cold = trials.filter(([passes]) => passes);
    row(
      `PNAND-${inputs}`,
      percent(cold.length / trials.length),
      published,
      percent(trials.filter((passes) => passes[2]).length / trials.length),
      cold.filter((passes) => passes.includes(false)).length,
    );
  }
  heading(
    'vary on c432, 20,000 trials on one core',
    'Architecture',
    'Cell failure rate',
    'Circuit yield',
    'Million cell trials a second',
  );
  for (const arch of ['fptla', 'ple3', 'rtlg']) {
    runDesign(circuit(context, 'iscas85/c432'), arch, '--effort', 'fast', '--no-pictures');
    const array = readArray(join(scratch, 'run/design.bit'));
    const before = process.cpuUsage();
    const { report } = await vary(array, { trials: 20_000, workers: 1 });
    const rate = (array.cells.length * report.trials) / process.cpuUsage(before).user;
    row(
      arch,
      report.cellFailureRate,
      report.circuitYield,
      `${rate.toFixed(2)} (${rate >= 1 ? 'reaches' : 'MISSES'} 1)`,
    );
  }
};

const CHIPS = 100;

export const chips: Suite = async (context) => {
  heading(
    `${CHIPS} chips with 5.7% altered cells`,
    'Circuit',
    'Cells',
    'Array',
    'Chips with enough sound cells',
    'Placed, routed and proved',
    'Spares for all chips, avoiding altered cells',
    'Using them',
  );
  const target = loadTarget('fptla');
  for (const name of ['c432', 'c880']) {
    const { design: read } = await readDesign(circuit(context, `iscas85/${name}`));
    const mapped = await mapDesign(read, target.cell, { goal: 'area', countBuffers: true });
    const design = { ...read, asWritten: () => mapped };
    const { netlist } = await run(design, target, { optimize: false, stopAfter: 'map' });
    const cells = netlist.cells.length;
    const side = Math.ceil(Math.sqrt(cells * 1.06));
    const outcomes = [];
    for (const seed of range(CHIPS)) {
      const chip = sampleChip(target, { width: side, height: side }, COLD, seed, 0.057);
      const proved = await run(design, target, { optimize: false, effort: 'fast', channelWidth: 20, chip }).then(
        ({ report }) => report.verified === 'proved',
        () => false,
      );
      // For the spares, the chip is one long row, of which as few tiles as will do are taken.
      const long = { width: 2 * cells, height: 1 };
      const defects = defectsOn(sampleChip(target, long, COLD, seed, 0.057), target, long);
      const rules = siteRules(netlist, target.cell, defects, true);
      const holds = (spares: number, useAltered: boolean): boolean => {
        const restricted = new Set([...rules.restricted].filter((tile) => tile < cells + spares));
        return (
          restricted.size - spares <=
          (useAltered ? matchRestricted(range(cells), { ...rules, restricted }, restricted.size - spares).size : 0)
        );
      };
      outcomes.push({
        enough: side ** 2 - chip.defects.length >= cells,
        proved,
        spares: [false, true].map((useAltered) => range(cells).findIndex((spares) => holds(spares, useAltered))),
      });
    }
    row(
      name,
      cells,
      `${side}x${side}`,
      outcomes.filter(({ enough }) => enough).length,
      outcomes.filter(({ proved }) => proved).length,
      ...[0, 1].map((way) => maximum(outcomes.map(({ spares }) => spares[way]))),
    );
  }
};

const SPICE_TRIALS = 30;

export const spice: Suite = async () => {
  heading('Truth tables in SPICE', 'Cells', 'Right', 'Longest delay, ps');
  const fptla = loadTarget('fptla');
  const reports = [];
  for (const gate of majorityFunctions(7).values()) {
    reports.push((await simulateCell(wireCell(weightsToTable(gate), fptla), fptla)).report);
  }
  row(
    `The ${reports.length} functions of PNAND-7`,
    reports.filter(({ passed }) => passed).length,
    maximum(reports.map(({ delayPs }) => delayPs)),
  );

  heading(
    `Failure rate of one cell under mismatch, with ${SPICE_TRIALS} SPICE trials each`,
    'Cell',
    'Mismatch',
    'Fast model',
    'SPICE',
    'Its 95% interval',
  );
  for (const [arch, text, levels] of [
    ['fptla', 'a', [1, 2, 4]],
    ['ple3', 'a', [1, 2, 4]],
    ['rtlg', 'a b', [2, 4, 8]],
  ] as const) {
    const target = loadTarget(arch);
    for (const mismatch of levels) {
      const found = (
        await simulateCell(wireCell(parseFunction(text).table, target), target, { trials: SPICE_TRIALS, mismatch })
      ).report.mismatch;
      row(
        `${arch}: ${text === 'a' ? 'buffer' : 'AND'}`,
        mismatch,
        found?.modelFailureRate,
        found?.failureRate,
        found?.interval.map((end) => end.toFixed(2)).join(' to '),
      );
    }
  }
};
