import { spawn } from 'node:child_process';
import { join, resolve } from 'node:path';
import { writeFiles } from '../formats/files.js';
import { InputError } from '../logic/errors.js';

/** The command arrives as the script's arguments, so no path or name is ever read by a shell. */
const SCRIPT = '#!/bin/sh\nshards=$1\nshift\nexec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"\n';

/** Submits one array task for each shard of `command`, and waits for them all. The folder must be visible to every node. */
export async function runOnSlurm(command: string[], folder: string, shards: number, sbatchOptions: readonly string[]): Promise<void> {
  const logs = resolve(folder, 'slurm');
  writeFiles([[join(logs, 'shard.sh'), SCRIPT]]);
  const words = ['--wait', '--parsable', '--job-name=limen', `--array=1-${shards}`, `--chdir=${logs}`, '--output=%A_%a.log', ...sbatchOptions, join(logs, 'shard.sh'), String(shards), ...command];
  const sbatch = spawn('sbatch', words, { stdio: ['ignore', 'pipe', 'pipe'] });
  let [jobNumber, complaint] = ['', ''];
  sbatch.stdout.on('data', (chunk: Buffer) => (jobNumber += chunk.toString()));
  sbatch.stderr.on('data', (chunk: Buffer) => (complaint += chunk.toString()));
  await new Promise((done, fail) => {
    sbatch.once('error', () => fail(new InputError('--slurm needs the sbatch command, and it cannot be run here')));
    sbatch.once('close', done);
  });
  // A task that fails leaves its jobs pending, which the gathering reports; only a refused submission is an error.
  if (jobNumber.trim() === '') throw new InputError(`sbatch refused the job array: ${complaint.trim()}`);
}
