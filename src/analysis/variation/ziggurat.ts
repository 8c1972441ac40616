// Normal values by Marsaglia and Tsang's ziggurat method, which is exact and mostly takes one random word.
// It stands beside `fillNormal`, because the chip that a seed gives must stay the same.
import type { Random } from '../../base/random.js';
import { normalBeyond, normalTail } from '../../base/statistics.js';

/** A word's low bits choose the layer, and the others the place in it, so that the two are independent. */
const LAYER_BITS = 7;
const LAYERS = 1 << LAYER_BITS;
const PLACES = 2 ** (31 - LAYER_BITS);
/** With the tail starting here, that many layers of equal area end just at the peak. */
const TAIL_START = 3.442619855896652;

function heightAt(value: number): number {
  return Math.exp((-value * value) / 2);
}

/** The half width of each layer from the bottom up, and then 0. The lowest is widened by the area of the tail. */
function layerWidths(): Float64Array {
  const area = TAIL_START * heightAt(TAIL_START) + Math.sqrt(2 * Math.PI) * normalTail(TAIL_START);
  const widths = new Float64Array(LAYERS + 1);
  widths.set([area / heightAt(TAIL_START), TAIL_START]);
  for (let layer = 1; layer < LAYERS - 1; layer++) {
    widths[layer + 1] = Math.sqrt(-2 * Math.log(heightAt(widths[layer]) + area / widths[layer]));
  }
  return widths;
}

const WIDTHS = layerWidths();
const STEPS = WIDTHS.map((width) => width / PLACES);
const HEIGHTS = WIDTHS.map(heightAt);

/** Fills `values` from `start` on with standard normal values. */
export function fillZiggurat(random: Random, values: Float64Array, start: number): void {
  for (let index = start; index < values.length;) {
    const word = random.word();
    const layer = word & (LAYERS - 1);
    const value = ((word >> LAYER_BITS) + 0.5) * STEPS[layer];
    values[index] = value;
    if (Math.abs(value) < WIDTHS[layer + 1] || settleEdge(random, layer, values, index)) index++;
  }
}

/** Whether a value at the end of its layer lies under the curve. One in the lowest layer is moved into the tail. */
function settleEdge(random: Random, layer: number, values: Float64Array, index: number): boolean {
  if (layer > 0) {
    return HEIGHTS[layer] + random.fraction() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < heightAt(values[index]);
  }
  values[index] = Math.sign(values[index]) * normalBeyond(random, TAIL_START);
  return true;
}
