import { type Bit, range } from '../../base/arrays.js';
import type { SatEngine } from '../../engines/sat.js';
import { Aig, invertIf, type Literal, TRUE, wordOf } from '../../logic/aig.js';
import { addCircuit, tableCircuit } from '../../logic/table-circuit.js';
import { AigSolver } from '../../verify/aig-solver.js';
import type { PastValue, TimingGraph } from './timing-graph.js';

/** How a retimed array starts. */
export interface InitialValues {
  /** What the registers after a source hold at first. `position` is 1 for the one next to it. */
  initialOf(source: number, position: number): Bit;
  /** The registers of the graph whose initial value this does not give, by their index. */
  missed: number[];
  /** The registers' initial values, and all that they follow from. */
  past: PastValue[];
}

interface PastSearch {
  /** These registers come first, where not all can get their values. */
  isUrgent?: (register: number) => boolean;
  /** SAT variables held, summed over calls. The registers that are still open then are missed. */
  mostWork?: number;
}

/** A source in one of the design's cycles. Those before 0 are the past, in which the initial values were computed. */
interface Moment {
  source: number;
  cycle: number;
}

/** The SAT budget for one group of registers. */
const CONFLICTS = 20_000;

/**
 * Registers that moved forwards start with what the gates would have computed in the first cycles. Where they moved
 * backwards, the gates now compute the old initial values, and SAT looks for a past that leads to them.
 */
export function findInitialValues(
  graph: TimingGraph,
  shifts: Int32Array,
  engine: SatEngine,
  { isUrgent = () => false, mostWork = Infinity }: PastSearch = {},
): InitialValues {
  const keyOf = ({ source, cycle }: Moment): number => cycle * shifts.length + source;
  const isComputed = ({ source, cycle }: Moment): boolean =>
    source >= graph.inputCount && cycle >= Math.min(0, -shifts[source]);
  const causesOf = (moment: Moment): Moment[] =>
    isComputed(moment)
      ? graph.gates[moment.source - graph.inputCount].fanins.map(({ source, lag }) => ({
          source,
          cycle: moment.cycle - lag,
        }))
      : [];
  const stated = graph.registers.map(({ source, lag, initial = 0 }) => ({ source, cycle: -lag, initial }));
  const advanced = [...shifts].flatMap((shift, source) =>
    range(Math.max(0, -shift)).map((cycle) => ({ source, cycle })),
  );
  const moments = new Map([...stated, ...advanced].map((moment): [number, Moment] => [keyOf(moment), moment]));
  // A map's iteration takes in what is added on the way.
  for (const moment of moments.values()) for (const cause of causesOf(moment)) moments.set(keyOf(cause), cause);

  const literals = new Map<number, Literal>();
  for (const moment of stated) if (!isComputed(moment)) literals.set(keyOf(moment), moment.initial);
  const free = [...moments].filter(([key, moment]) => !isComputed(moment) && !literals.has(key));
  const aig = new Aig(free.length);
  for (const [index, [key]] of free.entries()) literals.set(key, aig.input(index));
  const literalOf = (moment: Moment): Literal => literals.get(keyOf(moment)) as Literal;
  const gateOf = ({ source }: Moment): TimingGraph['gates'][number] => graph.gates[source - graph.inputCount];
  // The start signal is a constant that stands after the gates which read it.
  const hasCauses = (moment: Moment): number => Number(gateOf(moment).fanins.length > 0);
  const computed = [...moments.values()].filter(isComputed);
  for (const moment of computed.sort((one, other) => hasCauses(one) - hasCauses(other) || keyOf(one) - keyOf(other))) {
    literals.set(keyOf(moment), addCircuit(aig, tableCircuit(gateOf(moment).table), causesOf(moment).map(literalOf)));
  }

  const demands = stated.map((moment) => invertIf(literalOf(moment), moment.initial === 0));
  const inTurn = range(demands.length).sort((one, other) => Number(isUrgent(other)) - Number(isUrgent(one)));
  const values = meetMost(
    aig,
    inTurn.map((index) => demands[index]),
    engine,
    mostWork,
  );
  const bitOf = (literal: Literal): Bit => (wordOf(values, literal) & 1) as Bit;
  return {
    initialOf(source, position) {
      const literal = literals.get(keyOf({ source, cycle: -position - shifts[source] }));
      return literal === undefined ? 0 : bitOf(literal);
    },
    missed: range(demands.length).filter((index) => wordOf(values, demands[index]) === 0),
    past: [...moments.values()]
      .filter(({ cycle }) => cycle < 0)
      .map((moment) => ({ source: moment.source, lag: -moment.cycle, initial: bitOf(literalOf(moment)) })),
  };
}

/** The graph's values under inputs that make all the demands true, or as many as halving the failed groups finds. */
function meetMost(aig: Aig, demands: readonly Literal[], engine: SatEngine, mostWork: number): Int32Array {
  const values = new Int32Array(aig.nodeCount);
  aig.simulate(values);
  const isMet = (demand: Literal): boolean => wordOf(values, demand) !== 0;
  if (demands.every(isMet)) return values;

  const solver = new AigSolver(engine, aig);
  const meet = (wanted: readonly Literal[]): boolean => {
    if (wanted.every(isMet)) return true;
    if (solver.solve(wanted, CONFLICTS) !== 'satisfiable') return false;
    for (const [input, value] of solver.assignment()) values[input + 1] = value ? -1 : 0;
    aig.simulate(values);
    return true;
  };
  try {
    let met: Literal[] = [];
    const groups = [demands.filter((demand) => demand !== TRUE)];
    for (let group = groups.pop(); group && solver.work < mostWork; group = groups.pop()) {
      const wanted = [...met, ...group];
      if (meet(wanted)) met = wanted;
      else if (group.length > 1) groups.push(group.slice(group.length >> 1), group.slice(0, group.length >> 1));
    }
  } finally {
    solver.dispose();
  }
  return values;
}
