import { baseline } from './baseline.js';
import { cells } from './cells.js';
import { clocking, clockingRest } from './clocking.js';
import { cores } from './cores.js';
import { currentModeFit } from './current-mode-fit.js';
import { currentMode, currentModeAll } from './current-mode.js';
import { reuse, start, workers } from './experiments.js';
import { fabricModel } from './fabric-model.js';
import { fabricSweeps } from './fabric-sweeps.js';
import { fptla, fptlaHigh } from './fptla.js';
import { glitches } from './glitches.js';
import type { Suite } from './harness.js';
import { hybrid, hybridAll, hybridSky } from './hybrid.js';
import { identify, rational } from './identify.js';
import { detours, detoursAll } from './detours.js';
import { kulkarni } from './kulkarni.js';
import { papers } from './papers.js';
import { large, million, repeaters } from './physical.js';
import { ple, pleAll } from './ple.js';
import { readers } from './readers.js';
import { scale, sim } from './scale.js';
import { small } from './small.js';
import { speed } from './speed.js';
import { synth, synthAll, synthFast, synthSmall } from './synth.js';
import { tlfpga } from './tlfpga.js';
import { tiled } from './tiled.js';
import { chips, pnandYield, spice, variation } from './variation.js';
import { vpr, vprAll, vprClusters } from './vpr.js';
import { weighted, weightedAll } from './wide-cells.js';
import { weightedSpice } from './weighted-spice.js';

export const SUITES: Record<string, Suite> = {
  // These have tables in docs/results.md.
  fptla,
  kulkarni,
  tlfpga,
  baseline,
  'fabric-model': fabricModel,
  ...fabricSweeps,
  clocking,
  cores,
  ple,
  'current-mode': currentMode,
  weighted,
  'current-mode-fit': currentModeFit,
  cells,
  'pnand-yield': pnandYield,
  'weighted-spice': weightedSpice,
  glitches,
  hybrid,
  synth,
  vpr,
  'vpr-clusters': vprClusters,
  tiled,
  detours,
  speed,
  small,
  reuse,
  workers,
  start,
  variation,
  large,
  million,
  // These only print.
  'fptla-high': fptlaHigh,
  'clocking-rest': clockingRest,
  'ple-all': pleAll,
  'current-mode-all': currentModeAll,
  'weighted-all': weightedAll,
  'hybrid-all': hybridAll,
  'hybrid-sky130': hybridSky,
  'synth-all': synthAll,
  'synth-fast': synthFast,
  'synth-small': synthSmall,
  papers,
  identify,
  rational,
  'vpr-all': vprAll,
  'detours-all': detoursAll,
  repeaters,
  chips,
  spice,
  scale,
  sim,
  readers,
};
