import { loadGlpk } from '../engines/integer-program.js';
import { loadSat } from '../engines/sat.js';
import { maximum } from '../base/arrays.js';
import type { Design } from '../logic/design.js';
import { InfeasibleError, InputError } from '../base/errors.js';
import { depthOf } from '../logic/netlist.js';
import { type Effort, type StageControl, withDefaults } from '../base/stage.js';
import {
  type NetworkFigures,
  networkFigures,
  type ThresholdNetwork,
  type Weights,
} from '../logic/threshold-network.js';
import { networkToDesign } from '../logic/convert.js';
import {
  approximate,
  type Approximation,
  checkErrorBound,
  STATE_WARNING,
} from '../synthesis/approximate/approximate.js';
import { mapDesign } from '../synthesis/mapping/mapper.js';
import { positiveFigures } from '../synthesis/passes/phases.js';
import type { PassRules } from '../synthesis/passes/rules.js';
import {
  checkPassNames,
  DEFAULT_SCRIPTS,
  type PassName,
  type PassRecord,
  runScript,
} from '../synthesis/passes/script.js';
import { type NetworkCost, type ThresholdLibrary, thresholdLibrary } from '../synthesis/threshold-library.js';
import { IntegerIdentifier } from '../threshold/integer.js';
import { verifyEquivalence } from '../verify/equivalence.js';

export interface SynthesisOptions extends StageControl {
  /** The most inputs of a gate, from 2 to 256. @default 6 */
  fanin?: number;
  /** @default 'gates' */
  cost?: NetworkCost;
  /** `depth` takes the fewest levels first, and then the least cost. @default 'area' */
  goal?: 'area' | 'depth';
  /** The most levels, for the goal `area`. */
  depth?: number;
  /** 2 allows gates with products of two inputs. @default 1 */
  order?: 1 | 2;
  /** Only gates that one majority of `fanin` inputs makes. @default false */
  majority?: boolean;
  /**
   * If false, ABC is left out, and a threshold network is kept as it is unless `fanin` is given and it has a wider
   * gate. @default true
   */
  optimize?: boolean;
  /** Run in place of all optimisation after the first mapping. A threshold network that fits is then not mapped. */
  passes?: readonly PassName[];
  /** For the cost `weights`: count gates in positive form, and this much for each inverter. */
  inverterCost?: number;
  /** The network may be wrong on this share of uniform random vectors. */
  errorRate?: number;
  /** That `errorRate` holds, where it is not measured exactly. @default 0.99 */
  confidence?: number;
  /** @default 'normal' */
  effort?: Effort;
}

const synthesisDefaults = {
  fanin: 6,
  cost: 'gates' as NetworkCost,
  goal: 'area' as 'area' | 'depth',
  order: 1 as 1 | 2,
  majority: false,
  optimize: true,
  effort: 'normal' as Effort,
};
type Options = SynthesisOptions & typeof synthesisDefaults;

export interface SynthesisResult {
  network: ThresholdNetwork;
  report: NetworkFigures & {
    format: 1;
    design: string;
    fanin: number;
    cost: NetworkCost;
    goal: string;
    /** The sum of w and T with every gate in positive form, and the inverters that this form needs. */
    positiveWeights: number;
    inverters: number;
    passes: PassRecord[];
    verified: 'proved' | 'simulated' | 'approximate';
    /** `proved` is of the exact network that the rate was measured against. */
    approximation?: Approximation & { proved: boolean };
  };
  warnings: string[];
}

/**
 * The mapper works on truth tables. Wider gates come from `collapse`, which does best on a network of moderate ones.
 */
const WIDEST_MAPPED = 15;
const MAPPED_BEFORE_COLLAPSE = 8;
const WIDEST_COLLAPSED = 256;
/** As in Lee et al. (2016); a network that has heavier weights already may keep them. */
const HEAVIEST_COLLAPSED = 255;

function checkOptions({
  fanin,
  cost,
  goal,
  depth,
  order,
  majority,
  inverterCost,
  errorRate,
  confidence,
}: Options): void {
  if (!Number.isInteger(fanin) || fanin < 2 || fanin > WIDEST_COLLAPSED) {
    throw new InputError(`the fan-in limit is from 2 to ${WIDEST_COLLAPSED}, not ${fanin}`);
  }
  if (majority && (fanin % 2 === 0 || order > 1)) {
    throw new InputError('a majority has an odd fan-in limit, such as --fanin 3, and no products');
  }
  if (depth !== undefined && goal === 'depth') {
    throw new InputError('--depth is for --goal area; --goal depth takes the fewest levels');
  }
  if (inverterCost !== undefined && (cost !== 'weights' || order > 1)) {
    throw new InputError('--inverter-cost needs --cost weights, and no products');
  }
  if (errorRate !== undefined) checkErrorBound({ errorRate, confidence });
  else if (confidence !== undefined) throw new InputError('--confidence needs --error-rate');
}

/** Turns a design into a threshold network, and proves it. Registers stay as they are. */
export async function synthesize(design: Design, synthesisOptions: SynthesisOptions = {}): Promise<SynthesisResult> {
  const options: Options = withDefaults(synthesisDefaults, synthesisOptions);
  checkOptions(options);
  const { cost, goal, errorRate, inverterCost } = options;
  const control = { signal: options.signal, onProgress: options.onProgress };
  const library = thresholdLibrary(new IntegerIdentifier(await loadGlpk()), {
    ...options,
    positive: inverterCost !== undefined,
  });
  const fits =
    !options.majority &&
    design.network?.gates.every(({ fanins }) => fanins.length <= (synthesisOptions.fanin ?? Infinity)) &&
    depthOf(design.network) <= (options.depth ?? Infinity);
  const kept = fits && (!options.optimize || options.passes) ? design.network : undefined;
  const names = options.passes ? checkPassNames(options.passes) : kept ? [] : DEFAULT_SCRIPTS[cost];
  const start = kept ?? (await mapToThresholds(design, library, options));

  const fanin = maximum(
    start.gates.map(({ fanins }) => fanins.length),
    options.fanin,
  );
  const heaviest = maximum(
    start.gates.flatMap(({ weights }) => weights.map(Math.abs)),
    HEAVIEST_COLLAPSED,
  );
  const rules: PassRules = {
    ...control,
    fanin,
    mostLevels: goal === 'depth' ? depthOf(start) : (options.depth ?? Infinity),
    // The passes reason about sums of single inputs, so they get no gates with products.
    gateOf: (table) => [library.gateOf(table)].find((gate) => !gate?.products),
    price: (gate) => (gate.weights.every((weight) => Math.abs(weight) <= heaviest) ? library.price(gate) : undefined),
  };
  const engine = await loadSat();
  const { network: exact, records } = runScript(start, names, rules, engine, inverterCost);
  const verdict = await verifyEquivalence({ ...design, network: undefined }, networkToDesign(exact), control);
  if (verdict.result === 'different') {
    throw new InfeasibleError(
      `the result failed its proof, and is withheld: output "${verdict.counterexample?.output}" is wrong. This is a fault in Limen`,
    );
  }
  const proved = verdict.result === 'equivalent';

  const inexact = errorRate === undefined ? undefined : approximate(exact, rules, { ...options, errorRate });
  const network = inexact?.network ?? exact;
  return {
    network,
    report: {
      format: 1,
      design: design.name,
      fanin,
      cost,
      goal,
      ...networkFigures(network),
      ...positiveFigures(network),
      passes: records,
      verified: network !== exact ? 'approximate' : proved ? 'proved' : 'simulated',
      ...(inexact && { approximation: { ...inexact.approximation, proved } }),
    },
    warnings: [
      ...(verdict.reason ? [`not proved: ${verdict.reason}`] : []),
      ...(network !== exact && network.registers.length > 0 ? [STATE_WARNING] : []),
    ],
  };
}

async function mapToThresholds(design: Design, library: ThresholdLibrary, options: Options): Promise<ThresholdNetwork> {
  const narrowed = options.fanin > WIDEST_MAPPED ? { ...library, mostInputs: MAPPED_BEFORE_COLLAPSE } : library;
  // A netlist whose gates happen to fit is still mapped: keeping it would ignore the cost.
  const netlist = await mapDesign({ ...design, asWritten: undefined }, narrowed, {
    ...options,
    mostLevels: options.depth,
    refine: !options.passes,
  });
  return {
    ...netlist,
    gates: netlist.gates.map(({ fanins, table }) => ({ fanins, ...(library.gateOf(table) as Weights) })),
  };
}
