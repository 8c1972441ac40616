// A worker claims a stage before it computes it, so that no other does too. A worker that computes cannot show that it
// lives, so its claim names a lease, which its main thread renews. A mistake here costs time, and never a result.
import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { plainBytes } from '../../formats/saving/folder-record.js';
import { attempt } from '../../formats/saving/transaction.js';

const RENEWAL_MILLISECONDS = 3000;
const STALE_MILLISECONDS = 30_000;
const LEASE_NAME = /^[\da-f-]{36}\.lease$/;

const claimFile = (folder: string, key: string): string => join(folder, `${key}.claim`);

/** Holds a lease while `use` runs. There is none if the folder cannot be written. */
export async function withLease<Result>(folder: string, use: (lease?: string) => Promise<Result>): Promise<Result> {
  const lease = `${randomUUID()}.lease`;
  const file = join(folder, lease);
  const renew = (): boolean => attempt(() => utimesSync(file, new Date(), new Date()));
  attempt(() => mkdirSync(folder, { recursive: true }));
  attempt(() => writeFileSync(file, `${process.pid} ${hostname()}`));
  const timer = setInterval(renew, RENEWAL_MILLISECONDS).unref();
  try {
    return await use(renew() ? lease : undefined);
  } finally {
    clearInterval(timer);
    attempt(() => rmSync(file));
  }
}

/** False only if a worker that lives has the claim. Where none can be made, the work goes ahead. */
export function claimStage(folder: string, key: string, lease: string): boolean {
  const file = claimFile(folder, key);
  const create = (): boolean => attempt(() => writeFileSync(file, lease, { flag: 'wx' }));
  if (create()) return true;
  if (isClaimed(folder, key)) return false;
  const earlier = holderOf(file);
  if (earlier !== undefined) releaseStage(folder, key, earlier);
  if (earlier && !lives(join(folder, earlier))) attempt(() => rmSync(join(folder, earlier)));
  return create() || !isClaimed(folder, key);
}

export function releaseStage(folder: string, key: string, lease: string): void {
  const file = claimFile(folder, key);
  if (holderOf(file) === lease) attempt(() => rmSync(file));
}

export function isClaimed(folder: string, key: string): boolean {
  const file = claimFile(folder, key);
  const lease = holderOf(file);
  if (lease === undefined) return false;
  // A claim is empty for a moment while it is made.
  return lease === '' ? isFresh(file) : lives(join(folder, lease));
}

function lives(leaseFile: string): boolean {
  return isFresh(leaseFile) && !hasEnded(plainBytes(leaseFile)?.toString() ?? '');
}

/** Nothing if there is no such file, or it is no claim. */
function holderOf(file: string): string | undefined {
  const text = plainBytes(file)?.toString();
  return text === '' || LEASE_NAME.test(text ?? '') ? text : undefined;
}

/** Another machine's clock may be ahead, and that must not make a lease last. */
function isFresh(file: string): boolean {
  try {
    return Math.abs(Date.now() - lstatSync(file).mtimeMs) < STALE_MILLISECONDS;
  } catch {
    return false;
  }
}

/** Of a process on this machine, that is known at once. Signal 0 only asks whether it exists. */
function hasEnded(owner: string): boolean {
  const [, id, host] = /^(\d+) (.*)$/.exec(owner) ?? [];
  if (host !== hostname()) return false;
  try {
    process.kill(Number(id), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
