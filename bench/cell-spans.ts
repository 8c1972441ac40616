import type { SpiceEngine } from '../src/engines/spice.js';
import { BlockProbe, lutBlock, PNAND_INPUT_NODE, pnandBlock } from '../src/analysis/spice/cells/blocks.js';
import { PUBLISHED_BLOCKS } from '../src/analysis/spice/cells/process-scale.js';

/** The stretches of a block that its one published delay might cover. */
export type Span = 'logic' | 'clockToOutput' | 'whole';

/** `logic` is the way from a pin through all that is not the register; `whole` is setup and clock to output. */
export async function measureSpansPs(engine: SpiceEngine, family: 'lut' | 'pnand'): Promise<Record<Span, number>> {
  const { inputs } = PUBLISHED_BLOCKS[family];
  const isLut = family === 'lut';
  const probe = new BlockProbe(
    engine,
    isLut ? lutBlock(inputs, { registered: true, buffered: false }) : pnandBlock(inputs, 'whole'),
  );
  const logic = isLut
    ? await new BlockProbe(engine, lutBlock(inputs, { registered: false, buffered: false })).pinToNodePs('out')
    : await probe.pinToNodePs(PNAND_INPUT_NODE);
  const clockToOutput = await probe.clockToOutputPs();
  return { logic, clockToOutput, whole: (await probe.setupPs()) + clockToOutput };
}

/** The span that comes nearest to the published delay, once it is scaled to the published process. */
export function nearestSpan(spansPs: Record<Span, number>, publishedPs: number, scale: number): Span {
  const distance = (span: Span): number => Math.abs(Math.log((scale * spansPs[span]) / publishedPs));
  return (Object.keys(spansPs) as Span[]).reduce((best, span) => (distance(span) < distance(best) ? span : best));
}
