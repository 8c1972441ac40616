import { leastSquares } from '../../../base/least-squares.js';
import { checkpoint } from '../../../base/stage.js';
import type { SpiceEngine } from '../../../engines/spice.js';
import { BlockProbe, lutBlock, lutInputEnergyFj } from './blocks.js';
import {
  type Characterizing,
  CHARACTERIZING_STAGE,
  type SimulatedFigures,
  simulatedFigure,
} from './characterization.js';
import { PUBLISHED_BLOCKS } from './process-scale.js';

const FITTED_INPUTS = [2, 3, 4, 5, 6];

interface LutSize {
  inputs: number;
  delayPs: number;
  inputFj: number;
}

/** From the slowest pin to the output, with a buffer on every pin. */
export function lutDelayPs(engine: SpiceEngine, inputs: number): Promise<number> {
  return new BlockProbe(engine, lutBlock(inputs, { registered: false, buffered: true })).pinToNodePs('out');
}

async function measureLutSize(engine: SpiceEngine, inputs: number): Promise<LutSize> {
  return { inputs, delayPs: await lutDelayPs(engine, inputs), inputFj: await lutInputEnergyFj(engine, inputs, true) };
}

/**
 * How delay and energy grow with each input, as shares of the four-input table's. The steps between neighbouring sizes
 * make the ranges.
 */
export async function characterizeLut(work: Characterizing): Promise<SimulatedFigures> {
  const sizes: LutSize[] = [];
  for (const inputs of FITTED_INPUTS) {
    checkpoint(work, CHARACTERIZING_STAGE, 2 ** (inputs - 1 - Math.max(...FITTED_INPUTS)));
    sizes.push(await measureLutSize(work.engine, inputs));
  }
  const published = PUBLISHED_BLOCKS.lut;
  const reference = sizes[FITTED_INPUTS.indexOf(published.inputs)];
  const extras = FITTED_INPUTS.map((inputs) => inputs - published.inputs);
  const fit = (heights: number[], termsOf: (extra: number) => number[]): number[] =>
    leastSquares(heights.map((value, index) => ({ terms: termsOf(extras[index]), value })));
  const addedPs = sizes.map(({ delayPs }) => published.delayPs * (delayPs / reference.delayPs - 1));
  const logEnergies = sizes.map(({ inputFj }) => Math.log(inputFj / reference.inputFj));
  const [stepPs] = fit(addedPs, (extra) => [extra]);
  const [slope, bend] = fit(logEnergies, (extra) => [extra, extra ** 2 / 2]);
  const note = `Over tables of ${FITTED_INPUTS[0]} to ${FITTED_INPUTS.at(-1)} inputs`;
  return {
    extraInputDelayPs: simulatedFigure(stepPs, stepsOf(addedPs), `${note}, scaled to the published delay`),
    extraInputEnergyFactor: simulatedFigure(Math.exp(slope), stepsOf(logEnergies).map(Math.exp), note),
    energyFactorGrowth: simulatedFigure(Math.exp(bend), stepsOf(stepsOf(logEnergies)).map(Math.exp), note),
  };
}

function stepsOf(values: readonly number[]): number[] {
  return values.slice(1).map((value, index) => value - values[index]);
}
