import type { Comparison } from '../experiments/comparison.js';
import { labeller } from './tables.js';

/** One table of means with its rankings. */
export interface MeanSection {
  title: string;
  /** The comparison with the summary and rankings of this section alone. */
  view: Comparison;
}

/** Designs with loops are shown apart from those without, since a mean over both would describe neither. */
export function meanSections(comparison: Comparison): MeanSection[] {
  const section = (view: Comparison, scope = ''): MeanSection => ({
    title: `Geometric means over ${labeller(view)(view.baseline)}${scope}`,
    view,
  });
  if (!comparison.groups) return [section(comparison)];
  return comparison.groups.map(({ hasLoop, designs, summary, rankings }) =>
    section(
      { ...comparison, summary, rankings },
      `, for the designs ${hasLoop ? 'with a loop' : 'without loops'} (${designs.join(', ')})`,
    ),
  );
}
