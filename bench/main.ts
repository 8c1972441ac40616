import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { currentModeFit } from './current-mode-fit.js';
import { kulkarni, workers } from './experiments.js';
import { fptla, fptlaHigh } from './fptla.js';
import type { Suite } from './harness.js';
import { hybrid, hybridSky } from './hybrid.js';
import { identify, rational } from './identify.js';
import { papers } from './papers.js';
import { large, repeaters } from './physical.js';
import { ple } from './ple.js';
import { readers } from './readers.js';
import { scale, sim } from './scale.js';
import { currentMode, synth, synthFast, synthSmall } from './synth.js';
import { chips, spice, variation } from './variation.js';
import { vpr } from './vpr.js';

const SUITES: Record<string, Suite> = {
  fptla,
  'fptla-high': fptlaHigh,
  ple,
  identify,
  rational,
  synth,
  papers,
  'synth-fast': synthFast,
  'synth-small': synthSmall,
  'current-mode': currentMode,
  'current-mode-fit': currentModeFit,
  scale,
  sim,
  kulkarni,
  workers,
  variation,
  chips,
  spice,
  readers,
  hybrid,
  'hybrid-sky130': hybridSky,
  vpr,
  repeaters,
  large,
};

const [given, ...names] = process.argv.slice(2);
// npm runs scripts in the package's folder, and says in INIT_CWD where the user stood.
const folder = given && resolve(process.env.INIT_CWD ?? '.', given);
if (!folder || !existsSync(folder) || names.some((name) => !Object.hasOwn(SUITES, name))) {
  console.error(`usage: npm run bench -- BENCHMARK_FOLDER [${Object.keys(SUITES).join('] [')}]`);
  process.exit(2);
}
for (const name of names.length > 0 ? names : Object.keys(SUITES)) await SUITES[name]({ folder });
