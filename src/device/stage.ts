import { bitLength } from '../base/arrays.js';
import type { Process } from './process.js';
import { supplyFactors } from './supply.js';

/** What a driver has to charge. */
export interface Load {
  lengthUm: number;
  /** The inputs of multiplexers that hang on the wire. */
  switches: number;
}

/** The piece that all routing is made of: a multiplexer, the two inverters of its driver, and a wire. */
export interface Stage extends Load {
  /** With one input there is no multiplexer. */
  inputs: number;
  /** Of the second inverter, in unit inverters. */
  driverSize: number;
}

export interface StageFigures {
  /** To the far end of the wire, for the slower edge. */
  delayPs: number;
  /** Of one transition. */
  energyFj: number;
}

const LARGEST_DRIVER = 32;
/** A driver of this share of the fastest size is under a tenth slower, and much smaller. */
const SHARE_OF_FASTEST_SIZE = 2 / 3;
/** Elmore's delay of a load that is spread along a wire. */
const SPREAD_LOAD_SHARE = 0.5;
const PS_PER_OHM_FF = 1e-3;

/** A multiplexer is a binary tree of pass gates, with one configuration bit for each level. */
export function treeLevels(inputs: number): number {
  return bitLength(inputs - 1);
}

export function capacitanceFf({ wire, multiplexer }: Process, { lengthUm, switches }: Load): number {
  return wire.capacitanceFfPerUm.value * lengthUm + multiplexer.loadFf.value * switches;
}

/** A larger second inverter charges the load faster, and slows the first one down. */
function driverSizeFor(process: Process, load: Load): number {
  const { resistanceKohm, sizeDelayPs } = process.driver;
  const unitDelayPs = resistanceKohm.value * capacitanceFf(process, load);
  if (unitDelayPs === 0) return 1;
  const fastest = Math.sqrt(unitDelayPs / sizeDelayPs.value);
  return Math.min(LARGEST_DRIVER, Math.max(1, SHARE_OF_FASTEST_SIZE * fastest));
}

export function sizedStage(process: Process, inputs: number, load: Load): Stage {
  return { ...load, inputs, driverSize: driverSizeFor(process, load) };
}

/** The part of a stage's delay that is due to the resistance of its metal, and so does not follow the supply. */
export function metalDelayPs(process: Process, load: Load): number {
  const ohms = process.wire.resistanceOhmPerUm.value * load.lengthUm;
  return SPREAD_LOAD_SHARE * ohms * capacitanceFf(process, load) * PS_PER_OHM_FF;
}

/** By default at the process's nominal supply. */
export function stageFigures(process: Process, stage: Stage, supplyV?: number): StageFigures {
  const { multiplexer, driver, supply } = process;
  const { inputs, driverSize } = stage;
  const levels = treeLevels(inputs);
  const switchedInputs = levels > 0 ? inputs : 0;
  const loadFf = capacitanceFf(process, stage);

  const treePs = multiplexer.levelDelayPs.value * levels + multiplexer.squaredLevelDelayPs.value * levels ** 2;
  const rowPs = multiplexer.perInputDelayPs.value * switchedInputs;
  const driverPs =
    driver.delayPs.value + driver.sizeDelayPs.value * driverSize + (driver.resistanceKohm.value / driverSize) * loadFf;

  const multiplexerFj = multiplexer.levelEnergyFj.value * levels + multiplexer.perInputEnergyFj.value * switchedInputs;
  const driverFj =
    driver.energyFj.value + driver.sizeEnergyFj.value * driverSize + driver.squaredSizeEnergyFj.value * driverSize ** 2;
  const loadFj = (loadFf * supply.nominalV ** 2) / 2;

  const factors = supplyFactors(process, supply.nominalV, supplyV);
  return {
    delayPs: factors.passGateDelay * treePs + factors.delay * (rowPs + driverPs) + metalDelayPs(process, stage),
    energyFj: factors.energy * (multiplexerFj + driverFj + loadFj),
  };
}

export function driverAreaUm2({ driver }: Process, driverSize: number): number {
  return driver.areaUm2.value + driver.sizeAreaUm2.value * driverSize;
}
