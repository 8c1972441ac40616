import type { StageControl } from '../../base/stage.js';
import { loadGlpk } from '../../engines/integer-program.js';
import { networkToDesign } from '../../logic/convert.js';
import type { Design } from '../../logic/design.js';
import { weightCost } from '../../logic/threshold-network.js';
import {
  approximate,
  type ApproximateOptions,
  type Approximation,
  checkErrorBound,
  STATE_WARNING,
} from '../../synthesis/approximate/approximate.js';
import type { PassRules } from '../../synthesis/passes/rules.js';
import { thresholdLibrary } from '../../synthesis/threshold-library.js';
import { IntegerIdentifier } from '../../threshold/integer.js';
import { synthesize } from '../synthesize.js';

export interface ApproximateDesign {
  /** The given design itself, if nothing could be saved. */
  design: Design;
  isChanged: boolean;
  approximation: Approximation;
  /** Whether the network that the rate was measured against is proved equal to the given design. */
  isReferenceProved: boolean;
  warnings: string[];
}

/** Of the threshold network that is approximated. */
const FANIN = 6;

/**
 * A smaller design within an error rate, by way of a quick threshold network. Weights stand for the amount of logic,
 * whatever cell it is mapped to later.
 */
export async function approximateDesign(
  design: Design,
  options: ApproximateOptions & StageControl & { optimize?: boolean },
): Promise<ApproximateDesign> {
  checkErrorBound(options);
  const control = { signal: options.signal, onProgress: options.onProgress };
  const reference = await synthesize(design, {
    ...control,
    fanin: FANIN,
    cost: 'weights',
    effort: 'fast',
    optimize: options.optimize,
  });
  const library = thresholdLibrary(new IntegerIdentifier(await loadGlpk()), {
    fanin: FANIN,
    cost: 'weights',
    order: 1,
    majority: false,
  });
  const rules: PassRules = {
    ...control,
    fanin: FANIN,
    mostLevels: Infinity,
    gateOf: (table) => library.gateOf(table),
    price: (gate) => weightCost(gate) + 1,
  };
  const { network, approximation } = approximate(reference.network, rules, options);
  if (network === reference.network) {
    return { design, isChanged: false, approximation, isReferenceProved: true, warnings: [] };
  }
  const { clockEdge, sampledResets, verilog } = design;
  return {
    design: { ...networkToDesign(network), clockEdge, sampledResets, verilog },
    isChanged: true,
    approximation,
    isReferenceProved: reference.report.verified === 'proved',
    warnings: [...reference.warnings, ...(network.registers.length > 0 ? [STATE_WARNING] : [])],
  };
}
