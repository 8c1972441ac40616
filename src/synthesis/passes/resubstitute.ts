import type { SatEngine } from '../../engines/sat.js';
import { range } from '../../base/arrays.js';
import { depthOf, firstGate, levelsOf, signalCount } from '../../logic/netlist.js';
import { Random } from '../../base/random.js';
import { cachedByTable } from '../../logic/table-cache.js';
import {
  type ThresholdGate,
  type ThresholdNetwork,
  type Weights,
  weightsToTable,
} from '../../logic/threshold-network.js';
import { IDENTITY } from '../../logic/truth-table.js';
import type { GateLibrary } from '../library.js';
import { LevelledEditor } from '../resubstitution/levelled-editor.js';
import { type ResubstitutionOptions, resubstitute } from '../resubstitution/resubstitute.js';
import { PassEditor } from './pass-editor.js';
import { WIDEST_TABLE } from './least-weights.js';
import { FORBIDDEN, networkPrice, type Pass } from './rules.js';

/** Resubstitution as a pass. Gates that are too wide for a table, or have products, stay as they are. */
export function resubstitutionPass(
  engine: SatEngine,
  options: Pick<ResubstitutionOptions, 'sweeps' | 'ownInputs'>,
): Pass {
  return (given, rules) => {
    const network = new PassEditor(given, rules).toNetwork();
    const first = firstGate(network);
    const isFixed = (signal: number): boolean =>
      network.gates[signal - first].fanins.length > WIDEST_TABLE ||
      network.gates[signal - first].products !== undefined;
    const cost = cachedByTable((table) => {
      const gate = rules.gateOf(table);
      return gate && rules.price(gate);
    });
    const library: GateLibrary = { mostInputs: rules.fanin, unate: true, cost };
    const tables = network.gates.map((gate, index) => (isFixed(first + index) ? IDENTITY : weightsToTable(gate)));
    const netlist = { ...network, gates: network.gates.map(({ fanins }, index) => ({ fanins, table: tables[index] })) };
    const levels = levelsOf(network, 0);
    const start = {
      netlist,
      levels,
      depth: Math.max(depthOf(network), Math.min(rules.mostLevels, 4 * depthOf(network) + 8)),
    };
    const editor = new LevelledEditor(
      start,
      (_, gate) => (network.gates[gate].fanins.length === 0 ? 0 : (rules.price(network.gates[gate]) ?? FORBIDDEN)),
      { buffer: 0, inverter: 0, heldInputs: 0 },
    );
    resubstitute(editor, start, library, engine, new Random(1), {
      ...options,
      signal: rules.signal,
      onProgress: rules.onProgress,
      isFixed,
    });
    const { netlist: rewired, origins } = editor.result();
    const gates = rewired.gates.map(({ fanins, table }, index): ThresholdGate => {
      const former = origins[index] - first;
      return { ...network.gates[former], ...(table !== tables[former] && (rules.gateOf(table) as Weights)), fanins };
    });
    const result = new PassEditor(withoutWires({ ...rewired, gates }), rules).toNetwork();
    return networkPrice(result, rules) <= networkPrice(network, rules) && depthOf(result) <= start.depth
      ? result
      : network;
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
  return {
    ...network,
    gates,
    registers: network.registers.map((register) => ({ ...register, next: aliases[register.next] })),
    outputs: network.outputs.map(({ name, signal }) => ({ name, signal: aliases[signal] })),
  };
}
