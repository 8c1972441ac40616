import { loadGlpk, loadHighs } from '../src/engines/integer-program.js';
import { sum } from '../src/base/arrays.js';
import { weightCost } from '../src/logic/threshold-network.js';
import { failingRows, fullySpecified, gateCost } from '../src/threshold/components.js';
import { solveGateProgram } from '../src/threshold/gate-program.js';
import { criticalRows, Identifier } from '../src/threshold/identify.js';
import { IntegerIdentifier } from '../src/threshold/integer.js';
import { fastRationalGate } from '../src/threshold/rational.js';
import { against, heading, row, type Suite } from './harness.js';
import { distinctThresholdFunctions, regularFunctions } from './threshold-classes.js';

function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

export const identify: Suite = async () => {
  const identifier = await Identifier.load();
  const isMinimal = (table: Parameters<Identifier['identify']>[0]): boolean => {
    const result = identifier.identify(table);
    return 'minimal' in result && result.minimal;
  };
  heading('Identification', 'Task', 'Result', 'Time');
  const [counts, milliseconds] = timed(() =>
    [1, 2, 3, 4, 5, 6, 7].map((variables) => [...regularFunctions(variables)].filter(isMinimal).length),
  );
  row('Classes of 1 to 7 inputs, with least weights', counts.join(', '), `${against(milliseconds / 1000, 60)} s`);
  const tables = distinctThresholdFunctions(8, 100_000, 40, 1);
  const [found, wide] = timed(() => tables.filter(isMinimal).length);
  row(
    `${tables.length} 8-input functions, no two of one class`,
    `${found} proved least`,
    `${against(wide / tables.length, 1)} ms each`,
  );
};

const PROGRAM_SECONDS = 3;

export const rational: Suite = async () => {
  const solver = await loadHighs();
  const integers = new IntegerIdentifier(await loadGlpk());
  heading(
    `Rational gates with denominators up to 7: the fast method beside the integer program, which gets ${PROGRAM_SECONDS} s`,
    'Inputs',
    'Functions',
    'Program finished',
    'Its saving',
    'Fast saving',
    'Its ms',
    'Fast ms',
  );
  const totals = [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15].map((variables) => {
    const results = distinctThresholdFunctions(variables, 5, 8, variables).flatMap((table) => {
      const integer = integers.identify(table);
      if (!('gate' in integer)) return [];
      const model = { order: 1, fractions: 7 };
      const [fast, fastTime] = timed(() => fastRationalGate(table, integer.gate, 7));
      if (failingRows(fast, fullySpecified(table), model).length > 0) throw new Error('a fast gate is wrong');
      const [exact, exactTime] = timed(() =>
        solveGateProgram(fullySpecified(table), model, solver, PROGRAM_SECONDS, criticalRows(table)),
      );
      const before = weightCost(integer.gate);
      const finished = typeof exact !== 'string' && exact.minimal;
      const savings = [
        typeof exact === 'string' ? 0 : Math.max(0, before - gateCost(exact.components)),
        before - gateCost(fast),
      ];
      return [
        [1, Number(finished), ...savings, exactTime, fastTime, ...savings.map((saving) => saving * Number(finished))],
      ];
    });
    const columns = results[0].map((_, column) => sum(results.map((values) => values[column])));
    row(variables, ...columns.slice(0, 6).map(Math.round));
    return columns;
  });
  const total = (column: number): number => sum(totals.map((values) => values[column]));
  row(
    'All',
    total(0),
    total(1),
    total(2),
    total(3),
    Math.round(total(4)),
    `${against((100 * total(5)) / total(4), 2)} %`,
  );
  row(
    'Where it finished',
    '',
    '',
    total(6),
    `${total(7)}: short by ${against(100 * (1 - total(7) / total(6)), 1)} %`,
    '',
    '',
  );
};
