import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { raiseAgain } from '../formats/signals.js';
import { makeSubfolder, writeFolder } from '../formats/write-files.js';

/** The command arrives as the script's arguments, so no path or name is ever read by a shell. */
const SCRIPT = '#!/bin/sh\nshards=$1\nshift\nexec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"\n';

/** What is known of a job array that has ended. */
export interface ArrayOutcome {
  /** Slurm's number for it, if sbatch gave one. */
  id?: string;
  /** Such as `sbatch exited with status 1`. Absent if it succeeded. */
  failure?: string;
  /** What sbatch wrote on standard error. */
  complaint: string;
}

/** With `--parsable`, `NUMBER` or `NUMBER;CLUSTER`. A site's wrapper may still give the sentence. */
const SUBMITTED = /^(?:Submitted batch job )?(\d+)(?:;(\S+))?$/m;

const INTERRUPTS = ['SIGINT', 'SIGTERM'] as const;
/** How long an interrupted submission may take to give its number. */
const SUBMISSION_MILLISECONDS = 3000;
const CANCEL_MILLISECONDS = 30_000;

/** Where the script, the jobs and the logs of an output folder's arrays are. */
export function slurmFolder(folder: string): string {
  return resolve(folder, 'slurm');
}

/**
 * Submits one array task for each shard of `command`, and waits for them all. The folder must be visible to every node.
 * Ctrl-C cancels the array.
 */
export async function runOnSlurm(
  command: string[],
  folder: string,
  shards: number,
  sbatchOptions: readonly string[],
  onWarning?: (warning: string) => void,
): Promise<ArrayOutcome> {
  const logs = slurmFolder(folder);
  for (const warning of makeSubfolder(folder, 'slurm')) onWarning?.(warning);
  for (const warning of writeFolder(logs, new Map([['shard.sh', SCRIPT]]))) onWarning?.(warning);
  const jobName = `limen-${randomUUID().slice(0, 8)}`;
  const words = [
    '--wait',
    '--parsable',
    `--job-name=${jobName}`,
    `--array=1-${shards}`,
    `--chdir=${logs}`,
    '--output=%A_%a.log',
    // A requeued task would otherwise erase the log of its first try.
    '--open-mode=append',
    ...sbatchOptions,
    join(logs, 'shard.sh'),
    String(shards),
    ...command,
  ];
  const { printed, complaint, failure } = await submitAndWait(words, jobName);
  const id = SUBMITTED.exec(printed)?.[1];
  if (id === undefined && (failure || printed.trim() === '')) {
    const said = [complaint, printed.trim()].filter(Boolean).join('\n') || 'it gave no reason';
    throw new InputError(`${failure ?? 'sbatch ended'}, and named no job array: ${said}`);
  }
  return { id, failure, complaint };
}

/** `printed` is what sbatch wrote on standard output. */
async function submitAndWait(words: string[], jobName: string): Promise<ArrayOutcome & { printed: string }> {
  let printed = '';
  let complaint = '';
  let interrupt: NodeJS.Signals | undefined;
  const onInterrupt = (signal: NodeJS.Signals): void => {
    interrupt = signal;
    setTimeout(() => sbatch.kill(), printed === '' ? SUBMISSION_MILLISECONDS : 0).unref();
  };
  for (const signal of INTERRUPTS) process.on(signal, onInterrupt);
  // In a process group of its own, sbatch outlives the terminal's Ctrl-C for long enough to say what it submitted.
  const sbatch = spawn('sbatch', words, { stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  sbatch.stdout.on('data', (chunk: Buffer) => {
    printed += chunk.toString();
    if (interrupt) sbatch.kill();
  });
  sbatch.stderr.on('data', (chunk: Buffer) => {
    complaint += chunk.toString();
  });
  try {
    await new Promise<void>((done, fail) => {
      sbatch.once('error', () => fail(new InputError('--slurm needs the sbatch command, and it cannot be run here')));
      sbatch.once('close', () => done());
      // A child of a wrapper script may hold the pipes open.
      sbatch.once('exit', () => {
        if (interrupt) done();
      });
    });
    if (interrupt) cancel(printed, jobName);
  } finally {
    for (const signal of INTERRUPTS) process.off(signal, onInterrupt);
    for (const pipe of [sbatch.stdout, sbatch.stderr]) pipe.destroy();
  }
  if (interrupt) {
    raiseAgain(interrupt);
    throw new InputError('interrupted; the job array is cancelled');
  }
  return { printed, complaint: complaint.trim(), failure: failureOf(sbatch) };
}

function failureOf({ exitCode, signalCode }: ChildProcess): string | undefined {
  if (signalCode) return `sbatch was ended by ${signalCode}`;
  return exitCode === 0 ? undefined : `sbatch exited with status ${exitCode}`;
}

/** Some versions of sbatch hold the number back while they wait, and then the name finds the array. */
function cancel(printed: string, jobName: string): void {
  const [, number, cluster] = SUBMITTED.exec(printed) ?? [];
  const words = number ? [...(cluster ? [`--clusters=${cluster}`] : []), number] : [`--name=${jobName}`];
  const { status, error, stderr } = spawnSync('scancel', words, { encoding: 'utf8', timeout: CANCEL_MILLISECONDS });
  if (status === 0) return;
  const failure = `"scancel ${words.join(' ')}" failed: ${error?.message ?? stderr.trim()}`;
  throw new InputError(`interrupted, but the job array may still run: ${failure}`);
}
