import { Piscina } from 'piscina';
import { batchRunner, type TrialPlan } from '../analysis/variation/batches.js';
import { loadPlugins } from '../cells/registry.js';
import { parseBitstream } from '../fabric/bitstream.js';
import { decode } from '../fabric/decode.js';

export interface TrialTask {
  bitstream: Uint8Array;
  plan: TrialPlan;
  plugins: string[];
}

const { bitstream, plan, plugins } = Piscina.workerData as TrialTask;
await loadPlugins(plugins);

export default batchRunner(decode(parseBitstream(bitstream)), plan);
