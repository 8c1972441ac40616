import { loadGlpk } from '../engines/integer-program.js';
import type { Design } from '../logic/design.js';
import { InfeasibleError, InputError } from '../logic/errors.js';
import { type Effort, type StageControl, withDefaults } from '../logic/stage.js';
import { type NetworkFigures, networkFigures, networkToDesign, type ThresholdNetwork, type Weights } from '../logic/threshold-network.js';
import { mapDesign } from '../synthesis/mapper.js';
import { assignPhases } from '../synthesis/passes/phases.js';
import { type NetworkCost, thresholdLibrary } from '../synthesis/threshold-library.js';
import { IntegerIdentifier } from '../threshold/integer.js';
import { verifyEquivalence } from '../verify/equivalence.js';

export interface SynthesisOptions extends StageControl {
  /** The most inputs of a gate, from 2 to 15. @default 6 */
  fanin?: number;
  /** @default 'gates' */
  cost?: NetworkCost;
  /** `depth` takes the fewest levels first, and then the least cost. @default 'area' */
  goal?: 'area' | 'depth';
  /** 2 allows gates with products of two inputs. @default 1 */
  order?: 1 | 2;
  /** Only gates that one majority of `fanin` inputs makes. @default false */
  majority?: boolean;
  /** If false, ABC is left out, and a threshold network is kept as it is unless `fanin` is given and it has a wider gate. @default true */
  optimize?: boolean;
  /** @default 'normal' */
  effort?: Effort;
}

const synthesisDefaults: Required<Omit<SynthesisOptions, keyof StageControl>> = { fanin: 6, cost: 'gates', goal: 'area', order: 1, majority: false, optimize: true, effort: 'normal' };

export interface SynthesisResult {
  network: ThresholdNetwork;
  report: NetworkFigures & { format: 1; design: string; fanin: number; cost: NetworkCost; goal: string; verified: 'proved' | 'simulated' };
  warnings: string[];
}

/** Turns a design into a threshold network, and proves it. Registers stay as they are. */
export async function synthesize(design: Design, synthesisOptions: SynthesisOptions = {}): Promise<SynthesisResult> {
  const options = withDefaults(synthesisDefaults, synthesisOptions);
  const { fanin, cost, goal, majority } = options;
  if (!Number.isInteger(fanin) || fanin < 2 || fanin > 15) throw new InputError(`the fan-in limit is from 2 to 15, not ${fanin}`);
  if (majority && (fanin % 2 === 0 || options.order > 1)) throw new InputError('a majority has an odd fan-in limit, such as --fanin 3, and no products');

  const fitsAlready = !options.optimize && !majority && design.network?.gates.every(({ fanins }) => fanins.length <= (synthesisOptions.fanin ?? Infinity));
  const network = fitsAlready ? (design.network as ThresholdNetwork) : await mapToThresholds(design, options);
  const verdict = await verifyEquivalence({ ...design, network: undefined }, networkToDesign(network), { signal: options.signal, onProgress: options.onProgress });
  if (verdict.result === 'different') throw new InfeasibleError(`the result failed its proof, and is withheld: output "${verdict.counterexample?.output}" is wrong. This is a fault in Limen`);
  const widest = network.gates.reduce((most, { fanins }) => Math.max(most, fanins.length), fanin);
  return {
    network,
    report: { format: 1, design: design.name, fanin: widest, cost, goal, ...networkFigures(network), verified: verdict.result === 'equivalent' ? 'proved' : 'simulated' },
    warnings: verdict.reason ? [`not proved: ${verdict.reason}`] : [],
  };
}

async function mapToThresholds(design: Design, options: typeof synthesisDefaults & StageControl): Promise<ThresholdNetwork> {
  const library = thresholdLibrary(new IntegerIdentifier(await loadGlpk()), options);
  // A netlist whose gates happen to fit is still mapped: keeping it would ignore the cost.
  const netlist = await mapDesign({ ...design, asWritten: undefined }, library, options);
  return assignPhases({ ...netlist, gates: netlist.gates.map(({ fanins, table }) => ({ fanins, ...(library.gateOf(table) as Weights) })) });
}
