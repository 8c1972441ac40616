import type { SatEngine } from '../../engines/sat.js';
import { range } from '../../base/arrays.js';
import { depthOf, firstGate, levelsOf, signalCount } from '../../logic/netlist.js';
import { Random } from '../../base/random.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { type ThresholdGate, type ThresholdNetwork, weightsToTable } from '../../logic/threshold-network.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { ampleDepth } from '../levelled-netlist.js';
import type { GateLibrary } from '../library.js';
import { GATES_ONLY } from '../prices.js';
import { withGates } from '../renumber.js';
import { LevelledEditor } from '../resubstitution/levelled-editor.js';
import { type ResubstitutionOptions, resubstitute } from '../resubstitution/resubstitute.js';
import { PassEditor } from './pass-editor.js';
import { WIDEST_TABLE } from './least-weights.js';
import { networkPrice, type Pass, priceUnderRules } from './rules.js';

/** Resubstitution as a pass. Gates that are too wide for a table, or have products, stay as they are. */
export function resubstitutionPass(
  engine: SatEngine,
  options: Pick<ResubstitutionOptions, 'sweeps' | 'ownInputs'>,
): Pass {
  return (given, rules) => {
    const network = new PassEditor(given, rules).toNetwork();
    const first = firstGate(network);
    const isFixed = (signal: number): boolean => {
      const { fanins, products } = network.gates[signal - first];
      return fanins.length > WIDEST_TABLE || products !== undefined;
    };
    const cost = cachedByTable((table) => {
      const gate = rules.gateOf(table);
      return gate && rules.price(gate);
    });
    const library: GateLibrary = { mostInputs: rules.fanin, unate: true, cost };
    const tables = network.gates.map((gate, index) => (isFixed(first + index) ? IDENTITY : weightsToTable(gate)));
    const netlist = { ...network, gates: network.gates.map(({ fanins }, index) => ({ fanins, table: tables[index] })) };
    const depth = Math.max(depthOf(network), Math.min(rules.mostLevels, ampleDepth(depthOf(network))));
    const editor = new LevelledEditor(
      { netlist, levels: levelsOf(network, 0), depth },
      (_, gate) => priceUnderRules(network.gates[gate], rules),
      GATES_ONLY,
    );
    resubstitute(editor, library, {
      ...options,
      engine,
      random: new Random(1),
      signal: rules.signal,
      onProgress: rules.onProgress,
      isFixed,
    });
    const { netlist: rewired, origins } = editor.result();
    const gates = rewired.gates.map(({ fanins, table }, index): ThresholdGate => {
      const former = origins[index] - first;
      const newWeights = table === tables[former] ? undefined : rules.gateOf(table);
      return { ...network.gates[former], ...newWeights, fanins };
    });
    const result = new PassEditor(withoutWires({ ...rewired, gates }), rules).toNetwork();
    return networkPrice(result, rules) <= networkPrice(network, rules) && depthOf(result) <= depth ? result : network;
  };
}

/** Readers of a plain connection read its source, and constants move into thresholds. */
function withoutWires(network: ThresholdNetwork): ThresholdNetwork {
  const first = firstGate(network);
  const aliases = range(signalCount(network));
  const gates: ThresholdGate[] = [];
  for (const gate of network.gates) {
    const weights = new Map<number, number>();
    let { threshold } = gate;
    gate.fanins.forEach((given, place) => {
      const fanin = aliases[given];
      if (fanin < first || gates[fanin - first].fanins.length > 0) {
        weights.set(fanin, (weights.get(fanin) ?? 0) + gate.weights[place]);
      } else if (gates[fanin - first].threshold <= 0) threshold -= gate.weights[place];
    });
    const merged = gate.products
      ? { ...gate, fanins: gate.fanins.map((fanin) => aliases[fanin]) }
      : { ...gate, fanins: [...weights.keys()], weights: [...weights.values()], threshold };
    if (merged.fanins.length === 1 && weightsToTable(merged).equals(IDENTITY)) {
      aliases[first + gates.length] = merged.fanins[0];
    }
    gates.push(merged);
  }
  return withGates(network, gates, (signal) => aliases[signal]);
}
