import { range, sum } from '../../base/arrays.js';
import { leastSquares } from '../../base/least-squares.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import type { Process } from '../../device/process.js';
import { capacitanceFf, metalDelayPs, type Stage, type StageFigures, treeLevels } from '../../device/stage.js';
import type { SpiceEngine } from '../../engines/spice.js';
import { conditionsOf, measureStage } from './routing-stage.js';

/** Fitted numbers, by their paths in a process file. */
export type FittedFigures = Record<string, number>;

interface Sample extends StageFigures {
  stage: Stage;
}

interface SupplyPair {
  supplyV: number;
  alone: Sample;
  whole: Sample;
}

/** The stages that the model is fitted to: inputs, length in um, switches and driver size. */
const FITTED_POINTS = [
  [1, 8, 4, 1.5],
  [1, 160, 30, 8],
  [2, 5, 1, 1],
  [2, 60, 20, 2],
  [2, 450, 6, 12],
  [4, 15, 7, 2],
  [4, 30, 60, 5],
  [4, 120, 12, 7],
  [4, 300, 40, 5],
  [8, 8, 1, 1],
  [8, 40, 10, 6],
  [8, 220, 3, 3],
  [16, 12, 24, 4],
  [16, 90, 5, 1.5],
  [16, 350, 80, 14],
  [32, 20, 2, 3],
  [32, 180, 16, 9],
  [64, 10, 1, 1],
  [64, 70, 36, 3],
  [64, 450, 10, 8],
  [128, 25, 8, 2],
];

const FITTED_STAGES: Stage[] = FITTED_POINTS.map(([inputs, lengthUm, switches, driverSize]) => ({
  inputs,
  lengthUm,
  switches,
  driverSize,
}));

/** The laws of the supply are fitted to one stage with and without its multiplexer, over the process's range. */
const DRIVER_ALONE: Stage = { inputs: 1, lengthUm: 20, switches: 7, driverSize: 2.5 };
const WITH_MULTIPLEXER: Stage = { ...DRIVER_ALONE, inputs: 16 };
const SUPPLY_POINTS = 5;
const THRESHOLD_STEP_V = 0.005;

/** Simulates routing with the metal and supplies of a process, and fits that process's transistors to it. */
export async function fitRouting(engine: SpiceEngine, process: Process, control: StageControl): Promise<FittedFigures> {
  const { nominalV, leastV, mostV } = process.supply;
  const supplies = range(SUPPLY_POINTS).map((index) => leastV + (index * (mostV - leastV)) / (SUPPLY_POINTS - 1));
  const total = FITTED_STAGES.length + 2 * SUPPLY_POINTS;
  let done = 0;
  const sample = async (stage: Stage, supplyV: number): Promise<Sample> => {
    checkpoint(control, 'routing', done++ / total);
    return { stage, ...(await measureStage(engine, stage, { ...conditionsOf(process), supplyV })) };
  };
  const nominal: Sample[] = [];
  for (const stage of FITTED_STAGES) nominal.push(await sample(stage, nominalV));
  const pairs: SupplyPair[] = [];
  for (const supplyV of supplies) {
    pairs.push({ supplyV, alone: await sample(DRIVER_ALONE, supplyV), whole: await sample(WITH_MULTIPLEXER, supplyV) });
  }

  const energy = fitEnergy(process, nominal);
  const loadFf = { ...process.multiplexer.loadFf, value: energy['multiplexer.loadFf'] };
  const delay = fitDelay({ ...process, multiplexer: { ...process.multiplexer, loadFf } }, nominal);
  return { ...fitSupply(pairs), ...delay, ...energy };
}

/** Fits what is left of a figure, after its `known` part, to the named terms. Errors are relative to the whole. */
function fitTerms(
  samples: readonly Sample[],
  figure: keyof StageFigures,
  known: (stage: Stage) => number,
  terms: Record<string, (stage: Stage) => number>,
): FittedFigures {
  const weights = leastSquares(
    samples.map((sample) => ({
      terms: Object.values(terms).map((term) => term(sample.stage)),
      value: sample[figure] - known(sample.stage),
      scale: sample[figure],
    })),
  );
  return Object.fromEntries(Object.keys(terms).map((path, index) => [path, weights[index]]));
}

function fitEnergy({ wire, supply }: Process, samples: readonly Sample[]): FittedFigures {
  const perFemtofarad = supply.nominalV ** 2 / 2;
  const metalFj = ({ lengthUm }: Stage): number => perFemtofarad * wire.capacitanceFfPerUm.value * lengthUm;
  return fitTerms(samples, 'energyFj', metalFj, {
    'multiplexer.loadFf': ({ switches }) => perFemtofarad * switches,
    'multiplexer.levelEnergyFj': ({ inputs }) => treeLevels(inputs),
    'driver.energyFj': () => 1,
    'driver.sizeEnergyFj': ({ driverSize }) => driverSize,
    'driver.squaredSizeEnergyFj': ({ driverSize }) => driverSize ** 2,
  });
}

function fitDelay(process: Process, samples: readonly Sample[]): FittedFigures {
  return fitTerms(samples, 'delayPs', (stage) => metalDelayPs(process, stage), {
    'multiplexer.levelDelayPs': ({ inputs }) => treeLevels(inputs),
    'multiplexer.squaredLevelDelayPs': ({ inputs }) => treeLevels(inputs) ** 2,
    'driver.delayPs': () => 1,
    'driver.sizeDelayPs': ({ driverSize }) => driverSize,
    'driver.resistanceKohm': (stage) => capacitanceFf(process, stage) / stage.driverSize,
  });
}

/** The supplies rise. */
function fitSupply(pairs: readonly SupplyPair[]): FittedFigures {
  const supplies = pairs.map(({ supplyV }) => supplyV);
  const driver = fitDelayLaw(
    supplies,
    pairs.map(({ alone }) => alone.delayPs),
  );
  const passGates = fitDelayLaw(
    supplies,
    pairs.map(({ alone, whole }) => whole.delayPs - alone.delayPs),
  );
  const energy = fitPower(
    supplies,
    pairs.map(({ whole }) => whole.energyFj),
  );
  return {
    'supply.thresholdV': driver.thresholdV,
    'supply.delayExponent': -driver.exponent,
    'supply.passGateThresholdV': passGates.thresholdV,
    'supply.passGateExponent': -passGates.exponent,
    'supply.energyExponent': energy.exponent,
  };
}

/** Delay over supply is a power of the overdrive, once the threshold is chosen. */
function fitDelayLaw(supplies: number[], delaysPs: number[]): { thresholdV: number; exponent: number } {
  const perVolt = delaysPs.map((delayPs, index) => delayPs / supplies[index]);
  const laws = range(Math.floor(supplies[0] / THRESHOLD_STEP_V) - 1).map((step) => {
    const thresholdV = step * THRESHOLD_STEP_V;
    const overdrives = supplies.map((volts) => volts - thresholdV);
    return { thresholdV, ...fitPower(overdrives, perVolt) };
  });
  return laws.reduce((best, law) => (law.error < best.error ? law : best));
}

/** A power is a straight line in logarithms. */
function fitPower(bases: number[], values: number[]): { exponent: number; error: number } {
  const points = bases.map((base, index) => ({ terms: [1, Math.log(base)], value: Math.log(values[index]) }));
  const [offset, exponent] = leastSquares(points);
  return { exponent, error: sum(points.map(({ terms, value }) => (offset + exponent * terms[1] - value) ** 2)) };
}
