import { loadGlpk, loadHighs, type ProgramSolver } from '../src/engines/integer-program.js';
import { range, sum } from '../src/base/arrays.js';
import { weightCost } from '../src/logic/threshold-network.js';
import type { TruthTable } from '../src/logic/truth-table.js';
import { failingRows, fullySpecified, gateCost } from '../src/threshold/components.js';
import { solveGateProgram } from '../src/threshold/gate-program.js';
import { criticalRows, Identifier } from '../src/threshold/identify.js';
import { IntegerIdentifier } from '../src/threshold/integer.js';
import { fastRationalGate } from '../src/threshold/rational.js';
import type { Suite } from './harness.js';
import { atMost, Table } from './table.js';
import { distinctThresholdFunctions, regularFunctions } from './threshold-classes.js';

function timed<Result>(work: () => Result): { result: Result; milliseconds: number } {
  const start = performance.now();
  const result = work();
  return { result, milliseconds: performance.now() - start };
}

const TARGETS = { classSeconds: 60, wideMilliseconds: 1, fastTimePercent: 2, fastShortfallPercent: 1 };

export const identify: Suite = async () => {
  const identifier = await Identifier.load();
  const isMinimal = (truthTable: TruthTable): boolean => {
    const result = identifier.identify(truthTable);
    return 'minimal' in result && result.minimal;
  };
  const table = new Table('Identification', ['Task', 'Result', 'Seconds', 'Milliseconds each']);

  const classes = timed(() => range(7).map((index) => [...regularFunctions(index + 1)].filter(isMinimal).length));
  table.row(
    'Classes of 1 to 7 inputs, with least weights',
    classes.result.join(', '),
    atMost(classes.milliseconds / 1000, TARGETS.classSeconds),
  );

  const functions = distinctThresholdFunctions(8, 100_000, 40, 1);
  const wide = timed(() => functions.filter(isMinimal).length);
  table.row(
    `${functions.length} 8-input functions, no two of one class`,
    `${wide.result} proved least`,
    wide.milliseconds / 1000,
    atMost(wide.milliseconds / functions.length, TARGETS.wideMilliseconds),
  );
  return [table];
};

/** The program often needs longer, so its time is a floor, and savings compare fairly only where it finished. */
const PROGRAM_SECONDS = 3;
const MODEL = { order: 1, fractions: 7 };
const FUNCTIONS_PER_SIZE = 5;
const HEAVIEST_WEIGHT = 8;

/** Savings are unit transistors, against the integer gate. */
interface Trial {
  finished: boolean;
  programSaving: number;
  fastSaving: number;
  programMilliseconds: number;
  fastMilliseconds: number;
}

function tryBoth(truthTable: TruthTable, integers: IntegerIdentifier, solver: ProgramSolver): Trial {
  const integer = integers.identify(truthTable);
  if (!('gate' in integer)) throw new Error('a threshold function was given no gate');
  const specification = fullySpecified(truthTable);
  const fast = timed(() => fastRationalGate(truthTable, integer.gate, MODEL.fractions));
  if (failingRows(fast.result, specification, MODEL).length > 0) throw new Error('a fast gate is wrong');
  const program = timed(() =>
    solveGateProgram(specification, MODEL, solver, PROGRAM_SECONDS, criticalRows(truthTable)),
  );
  const solved = typeof program.result === 'string' ? undefined : program.result;
  const before = weightCost(integer.gate);
  return {
    finished: solved?.minimal ?? false,
    programSaving: solved ? Math.max(0, before - gateCost(solved.components)) : 0,
    fastSaving: before - gateCost(fast.result),
    programMilliseconds: program.milliseconds,
    fastMilliseconds: fast.milliseconds,
  };
}

const total = (trials: Trial[], key: keyof Trial): number => sum(trials.map((trial) => Number(trial[key])));

function totals(trials: Trial[]): number[] {
  const keys = ['finished', 'programSaving', 'fastSaving', 'programMilliseconds', 'fastMilliseconds'] as const;
  return [trials.length, ...keys.map((key) => Math.round(total(trials, key)))];
}

export const rational: Suite = async () => {
  const solver = await loadHighs();
  const integers = new IntegerIdentifier(await loadGlpk());
  const bySize = new Table(`Rational gates: the fast method, and the integer program in ${PROGRAM_SECONDS} s`, [
    'Inputs',
    'Functions',
    'Program finished',
    'Its saving',
    'Fast saving',
    'Its ms',
    'Fast ms',
  ]);
  const all: Trial[] = [];
  for (let inputs = 4; inputs <= 15; inputs++) {
    const functions = distinctThresholdFunctions(inputs, FUNCTIONS_PER_SIZE, HEAVIEST_WEIGHT, inputs);
    const trials = functions.map((truthTable) => tryBoth(truthTable, integers, solver));
    bySize.row(inputs, ...totals(trials));
    all.push(...trials);
  }
  bySize.row('All', ...totals(all));
  const finished = all.filter((trial) => trial.finished);
  bySize.row('Where it finished', ...totals(finished));

  const summary = new Table('The fast method', ["Share of the program's time, %", 'Saving lost where it finished, %']);
  const timeShare = total(all, 'fastMilliseconds') / total(all, 'programMilliseconds');
  const shortfall = 1 - total(finished, 'fastSaving') / total(finished, 'programSaving');
  summary.row(atMost(100 * timeShare, TARGETS.fastTimePercent), atMost(100 * shortfall, TARGETS.fastShortfallPercent));
  return [bySize, summary];
};
