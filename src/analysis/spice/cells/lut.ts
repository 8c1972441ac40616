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
  const growth = (heightOf: (size: LutSize) => number): { slope: number; steps: number[] } => ({
    slope: leastSquares(sizes.map((size) => ({ terms: [size.inputs - published.inputs], value: heightOf(size) })))[0],
    steps: sizes.slice(1).map((size, index) => heightOf(size) - heightOf(sizes[index])),
  });
  const delay = growth(({ delayPs }) => published.delayPs * (delayPs / reference.delayPs - 1));
  const energy = growth(({ inputFj }) => Math.log(inputFj / reference.inputFj));
  const fitted = `tables of ${FITTED_INPUTS[0]} to ${FITTED_INPUTS.at(-1)} inputs`;
  return {
    extraInputDelayPs: simulatedFigure(delay.slope, delay.steps, `Over ${fitted}, scaled to the published delay`),
    extraInputEnergyFactor: simulatedFigure(Math.exp(energy.slope), energy.steps.map(Math.exp), `Over ${fitted}`),
  };
}
