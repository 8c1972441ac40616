import { maximum } from '../src/base/arrays.js';
import { loadTarget, type Target } from '../src/cells/target.js';
import { shippedNames } from '../src/device/shipped.js';
import { readDesign } from '../src/flow/read.js';
import { buildAlternatives } from '../src/flow/run/alternatives.js';
import { mapCells } from '../src/flow/run/build-cells.js';
import { placeNetlist, routeNetlist } from '../src/flow/run/implementation.js';
import { resolveRunOptions } from '../src/flow/run/options.js';
import type { Design } from '../src/logic/design.js';
import type { Netlist } from '../src/logic/netlist.js';
import { MOST_SLOWDOWN, type RoutedDesign } from '../src/physical/route/channel-width.js';
import { circuit, type Context, geometricMean, type Suite } from './harness.js';
import { atMost, Table } from './table.js';

const examples = (...names: string[]): string[] => names.map((name) => `examples/${name}`);
const iscas = (...names: string[]): string[] => names.map((name) => `iscas85/${name}`);

const SMALL = [...examples('traffic', 'adder', 'sorter'), ...iscas('c432', 'c880')];
/** Roughly by size, so that a run that is cut short has covered the most. */
const OTHERS = [
  ...examples('counter', 'comparator'),
  ...iscas('c17', 'c499', 'c1355', 'c1908', 'c2670', 'c3540'),
  ...examples('filter', 'wide_adder'),
  ...iscas('c5315', 'c7552', 'c6288'),
  ...examples('multiplier'),
];

/** Mapping is not at stake here, and would take most of the time, so it alone has the least effort. */
async function routedOn(design: Design, target: Target): Promise<RoutedDesign> {
  const options = resolveRunOptions(design, target, {});
  const quick = { ...options, effort: 'fast' as const };
  const mapFor = (phases?: number): Promise<Netlist> => mapCells(design, target, { ...quick, phases });
  const { netlist, contexts } = (await buildAlternatives(await mapFor(), target, quick, mapFor)).first;
  return routeNetlist(placeNetlist(netlist, contexts, target, options), target, options);
}

async function slowdowns(context: Context, circuits: string[]): Promise<Table> {
  const names = shippedNames('arch');
  const targets = names.map((name) => loadTarget(name));
  const table = new Table('The routed period over the placed one, with the default channel width in brackets', [
    'Circuit',
    ...names.map((name) => `\`${name}\``),
  ]);
  const columns = targets.map((): number[] => []);
  for (const name of circuits) {
    const { design } = await readDesign(circuit(context, name));
    const cells: string[] = [];
    for (const [index, target] of targets.entries()) {
      const { slowdown, channelWidth } = await routedOn(design, target);
      columns[index].push(slowdown);
      cells.push(`${slowdown.toFixed(2)} (${channelWidth})`);
    }
    table.row(name.split('/')[1], ...cells);
  }
  table.row('Mean', ...columns.map((column) => geometricMean(column, (slowdown) => slowdown)));
  table.row('Worst', ...columns.map((column) => atMost(maximum(column), MOST_SLOWDOWN)));
  return table;
}

export const detours: Suite = async (context) => [await slowdowns(context, SMALL)];
export const detoursAll: Suite = async (context) => [await slowdowns(context, [...SMALL, ...OTHERS])];
