// The ways that a search has yet to follow, cheapest first. They lie in buckets by the leading bits of their estimates,
// and three levels of bits say which buckets are in use, so that both ends of the queue take a constant time.
import { after, none, Numbers, Records } from '../memory';

/** One way to a node. It stays valid until the queue is cleared. */
@unmanaged
export class Way {
  arrivalPs: f64;
  cost: f32;
  node: i32;
  /** The way to the node before, unless this one starts at `twig` of the tree. */
  previous: Way;
  twig: i32;
  nextInBucket: Way;
  /** In the last way of a chunk, the first of the next chunk. */
  nextChunk: Way;
}

const WORD_BITS = 6;
const BUCKETS = 1 << (3 * WORD_BITS);
/** Of an estimate's 23 bits of fraction, 14 count, which leaves 16 doublings from 1 up. */
const DROPPED_BITS = 9;
const BITS_OF_ONE = 0x3f800000;
const CHUNK = 4096;

let buckets = none<Numbers<Way>>();
let usedBuckets = none<Numbers<u64>>();
let usedWords = none<Numbers<u64>>();
let usedGroups: u64 = 0;
let offset: f32 = 0;

let firstWay = none<Way>();
let freeWay = none<Way>();
let lastOfChunk = none<Way>();

export function makeQueue(): void {
  buckets = Numbers.of<Way>(BUCKETS);
  usedBuckets = Numbers.of<u64>(BUCKETS >> WORD_BITS);
  usedWords = Numbers.of<u64>(BUCKETS >> (2 * WORD_BITS));
  firstWay = Records.of<Way>(CHUNK)[0];
}

/** Estimates are told apart the more finely, the nearer they lie to `least`. None should be below it. */
export function clearQueue(least: f32): void {
  for (; usedGroups !== 0; usedGroups &= usedGroups - 1) {
    const group = i32(ctz(usedGroups));
    for (let words = usedWords[group]; words !== 0; words &= words - 1) {
      usedBuckets[(group << WORD_BITS) + i32(ctz(words))] = 0;
    }
    usedWords[group] = 0;
  }
  offset = 1 - least;
  startChunk(firstWay);
}

export function isQueueEmpty(): bool {
  return usedGroups === 0;
}

/** Returns a way for the caller to fill in. Of equal estimates, the latest comes out first. */
export function enqueue(estimate: f32): Way {
  if (freeWay === lastOfChunk) openNextChunk();
  const way = freeWay;
  freeWay = after(way);

  const bits = max(BITS_OF_ONE, reinterpret<i32>(estimate + offset));
  const bucket = min(BUCKETS - 1, (bits - BITS_OF_ONE) >> DROPPED_BITS);
  const word = bucket >> WORD_BITS;
  const group = word >> WORD_BITS;
  const used = usedBuckets[word];
  // A shift takes its count modulo 64.
  const isInUse = usize((used >> bucket) & 1);
  way.nextInBucket = changetype<Way>(changetype<usize>(buckets[bucket]) & (0 - isInUse));
  buckets[bucket] = way;
  usedBuckets[word] = used | (u64(1) << bucket);
  usedWords[group] |= u64(1) << word;
  usedGroups |= u64(1) << group;
  return way;
}

export function dequeue(): Way {
  const group = i32(ctz(usedGroups));
  const words = usedWords[group];
  const word = (group << WORD_BITS) + i32(ctz(words));
  const used = usedBuckets[word];
  const bucket = (word << WORD_BITS) + i32(ctz(used));
  const way = buckets[bucket];
  buckets[bucket] = way.nextInBucket;

  // Each level drops its lowest bit if the level below has run empty.
  const usedNow = used & (used - u64(way.nextInBucket === none<Way>()));
  const wordsNow = words & (words - u64(usedNow === 0));
  usedBuckets[word] = usedNow;
  usedWords[group] = wordsNow;
  usedGroups &= usedGroups - u64(wordsNow === 0);
  return way;
}

function startChunk(first: Way): void {
  freeWay = first;
  lastOfChunk = changetype<Records<Way>>(first)[CHUNK - 1];
}

function openNextChunk(): void {
  if (lastOfChunk.nextChunk === none<Way>()) lastOfChunk.nextChunk = Records.of<Way>(CHUNK)[0];
  startChunk(lastOfChunk.nextChunk);
}
