import { BlockProbe, PNAND_INPUT_NODE, pnandBlock } from './blocks.js';
import { type Characterizing, type SimulatedFigures, simulatedFigure } from './characterization.js';
import { delayYardsticks, PUBLISHED_BLOCKS, scaleOf } from './process-scale.js';

/**
 * The delay of a pin's XOR and inverter, which no table gives. Its range starts at 0, since the published delay might
 * be that of the whole block after all.
 */
export async function characterizePnand({ engine }: Characterizing): Promise<SimulatedFigures> {
  const probe = new BlockProbe(engine, pnandBlock(PUBLISHED_BLOCKS.pnand.inputs, 'whole'));
  const pinPs = await probe.pinToNodePs(PNAND_INPUT_NODE);
  const { value, range = [] } = scaleOf(await delayYardsticks(engine));
  const alternatives = [0, ...range.map((scale) => scale * pinPs)];
  return {
    delayPs: simulatedFigure(value * pinPs, alternatives, "A pin's XOR and inverter, scaled to the published process"),
  };
}
