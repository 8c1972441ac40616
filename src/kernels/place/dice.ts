import { none, Numbers } from '../memory';

const QUANTILE_BITS = 12;
const QUANTILES = 1 << QUANTILE_BITS;

let state: u64 = 0;
/** Quantiles of the exponential distribution. */
let rises = none<Numbers<f32>>();

export function seedDice(high: u32, low: u32): void {
  state = (u64(high) << 32) | low;
  rises = Numbers.of<f32>(QUANTILES);
  for (let index = 0; index < QUANTILES; index++) rises[index] = -Mathf.log((f32(index) + 0.5) / f32(QUANTILES));
}

/** 64 random bits, by SplitMix64 (Steele, Lea and Flood, 2014). */
export function roll(): u64 {
  state += joined(0x9e3779b9, 0x7f4a7c15);
  const once = (state ^ (state >> 30)) * joined(0xbf58476d, 0x1ce4e5b9);
  const twice = (once ^ (once >> 27)) * joined(0x94d049bb, 0x133111eb);
  return twice ^ (twice >> 31);
}

/** A whole number below `bound`, from the 15 bits of `dice` that start at `place`. */
export function pick(dice: u64, place: u64, bound: i32): i32 {
  return i32((((dice >> place) & 0x7fff) * u64(bound)) >> 15);
}

/** The most that a move may add to the cost, in temperatures (Metropolis et al., 1953). It takes the top 12 bits. */
export function allowedTemperatures(dice: u64): f32 {
  return rises[i32(dice >> (64 - QUANTILE_BITS))];
}

function joined(high: u32, low: u32): u64 {
  return (u64(high) << 32) | low;
}
