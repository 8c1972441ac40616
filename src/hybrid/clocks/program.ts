import { maximum, range, sum } from '../../base/arrays.js';
import type { Constraint, IntegerProgram, ProgramSolver, Solution } from '../../engines/integer-program.js';
import { ProgramBuilder, uniformTerms } from '../program-builder.js';
import { type ClockProblem, groupLags, levelLimits, type LevelLimits, type RegisterPair } from './limits.js';

export type { ClockProblem, RegisterPair };

export interface ClockAssignment {
  /** Each register's source, or undefined for the global clock. */
  clockedBy: (number | undefined)[];
  gain: number;
  optimal: boolean;
}

/** A program with more choices of a link and its level than this is stopped short of a proof. */
const MOST_EXACT_CHOICES = 200;
const LARGE_LIMITS = { gap: 0.02, mostNodes: 1 };
const MOST_EXACT_NODES = 5000;
/** How near 0 or 1 a value of the relaxation must be to count as whole. */
const TOLERANCE = 1e-6;
/** The node limit ends the search; this only guards against a solver that hangs. */
const GUARD_SECONDS = 120;
/**
 * What a large search takes over from the relaxation. The last forces no register to be late, so it always succeeds.
 */
const NARROWINGS = [
  { keepsLate: true, keepsSources: true },
  { keepsLate: true, keepsSources: false },
  { keepsLate: false, keepsSources: false },
];

interface Choice {
  variable: number;
  link: ClockProblem['links'][number];
  level: number;
}

interface ClockProgram extends IntegerProgram {
  choices: Choice[];
  levelVariables: Set<number>;
  sourceVariables: Set<number>;
  /** Constraints that whole solutions meet anyway. They tighten the relaxation, and slow it severalfold. */
  cuts: Constraint[];
}

/**
 * The program of Kulkarni (2015), section 6.2.2. Since the step is uniform, binary "level at least l" variables and
 * implications between them replace the paper's big-M products of arrivals and links: it is the same program with a far
 * tighter relaxation. Levels rise along every link, which also rules out cycles.
 */
function clockProgram(problem: ClockProblem, limits: LevelLimits): ClockProgram {
  const { deepest, links } = limits;
  const builder = new ProgramBuilder();
  const atLeast = deepest.map((levels) =>
    range(levels + 1).map((level) => builder.variable({ cost: 0, lower: level === 0 ? 1 : 0, upper: 1 })),
  );
  const choices = links.flatMap((link) =>
    range(Math.min(deepest[link.sink], deepest[link.source] + 1)).map((below) => ({
      variable: builder.binary(-link.gain),
      link,
      level: below + 1,
    })),
  );
  const { cuts, sourceVariables } = constrainLinks(builder, problem, atLeast, choices);
  constrainLags(builder, limits, atLeast);
  const { variables, constraints } = builder;
  return { variables, constraints, cuts, choices, levelVariables: new Set(atLeast.flat()), sourceVariables };
}

function implication(premise: number, conclusion: number): Constraint {
  return {
    terms: [
      [premise, 1],
      [conclusion, -1],
    ],
    upper: 0,
  };
}

/**
 * A register at a level above 0 has one link into that level, and a source has at most `fanout` out of its own.
 * `atLeast` holds the variables of each register by level.
 */
function constrainLinks(
  builder: ProgramBuilder,
  { fanout, sourceCosts }: ClockProblem,
  atLeast: number[][],
  choices: Choice[],
): Pick<ClockProgram, 'cuts' | 'sourceVariables'> {
  const emptyLists = (): number[][][] => atLeast.map((levels) => levels.map(() => []));
  const entering = emptyLists();
  const leaving = emptyLists();
  for (const { variable, link, level } of choices) {
    entering[link.sink][level].push(variable);
    leaving[link.source][level - 1].push(variable);
  }
  // A register is at a level if it is at least there, and not at least at the next.
  const isAt = (register: number, level: number, sign: number): Constraint['terms'] =>
    atLeast[register].slice(level, level + 2).map((variable, next) => [variable, next ? -sign : sign]);

  const cuts: Constraint[] = [];
  const sourceVariables = new Set<number>();
  for (const [register, levels] of atLeast.entries()) {
    for (const level of levels.keys()) {
      if (level > 0) {
        const linksIn = uniformTerms(entering[register][level], -1);
        builder.require([...isAt(register, level, 1), ...linksIn], { lower: 0, upper: 0 });
      }
      const sinks = leaving[register][level];
      if (sinks.length === 0) continue;
      const linksOut = uniformTerms(sinks, 1);
      const isSource = builder.binary(sourceCosts[register]);
      sourceVariables.add(isSource);
      builder.require([[isSource, 1], ...isAt(register, level, -1)], { upper: 0 });
      builder.require([...linksOut, [isSource, -Math.min(fanout, sinks.length)]], { upper: 0 });
      if (fanout > 1 && sinks.length > 1) cuts.push(...sinks.map((sink) => implication(sink, isSource)));
      if (sourceCosts[register] < 0) builder.require([...linksOut, [isSource, -1]], { lower: 0 });
    }
  }
  return { cuts, sourceVariables };
}

/** No register trails another by more than timing allows. A hub says that all of a set are at least at some level. */
function constrainLags(builder: ProgramBuilder, { deepest, lags }: LevelLimits, atLeast: number[][]): void {
  const implies = (premise: number, conclusion: number): void => {
    builder.constraints.push(implication(premise, conclusion));
  };
  const hubs: number[][] = [];
  const levels = maximum(deepest);
  for (const { steps, members, earlier, parts } of groupLags(lags)) {
    const own = range(levels - steps).map((below) => {
      const isPossible = earlier.every((early) => deepest[early] > below);
      const hub = builder.variable({ cost: 0, upper: isPossible ? 1 : 0, continuous: true });
      for (const late of members) if (deepest[late] > below + steps) implies(atLeast[late][below + steps + 1], hub);
      for (const early of earlier) if (deepest[early] > below) implies(hub, atLeast[early][below + 1]);
      for (const part of parts) implies(hub, hubs[part][below]);
      return hub;
    });
    hubs.push(own);
  }
}

/**
 * The relaxation settles nearly every level of a large program and rules out many sources, and the search is left with
 * the rest and with the links.
 */
function solveLarge(
  { variables, constraints, cuts, levelVariables, sourceVariables }: ClockProgram,
  solver: ProgramSolver,
): Solution {
  const relaxed = solver(
    { variables: variables.map((variable) => ({ ...variable, continuous: true })), constraints },
    GUARD_SECONDS,
  );
  if (relaxed.status !== 'optimal') return { status: 'unknown' };
  const search = ({ keepsLate, keepsSources }: (typeof NARROWINGS)[number]): Solution => {
    const narrowed = variables.map((variable, index) => {
      const value = relaxed.values[index];
      const isLevel = levelVariables.has(index);
      if (value < TOLERANCE && (isLevel || (keepsSources && sourceVariables.has(index)))) {
        return { ...variable, upper: 0 };
      }
      return value > 1 - TOLERANCE && isLevel && keepsLate ? { ...variable, lower: 1 } : variable;
    });
    return solver({ variables: narrowed, constraints: [...constraints, ...cuts], ...LARGE_LIMITS }, GUARD_SECONDS);
  };
  for (const narrowing of NARROWINGS) {
    const solution = search(narrowing);
    if ('values' in solution) return { ...solution, status: 'feasible' };
  }
  return { status: 'unknown' };
}

/**
 * Chooses the registers that take their clock from another, for the greatest gain that keeps every setup and hold
 * slack.
 */
export function assignClocks(problem: ClockProblem, solver: ProgramSolver): ClockAssignment {
  const clockedBy = range(problem.registerCount).map((): number | undefined => undefined);
  const program = clockProgram(problem, levelLimits(problem));
  const { variables, constraints, cuts, choices } = program;
  if (choices.length === 0) return { clockedBy, gain: 0, optimal: true };
  const solution =
    choices.length > MOST_EXACT_CHOICES
      ? solveLarge(program, solver)
      : solver({ variables, constraints: [...constraints, ...cuts], mostNodes: MOST_EXACT_NODES }, GUARD_SECONDS);
  if (!('values' in solution)) return { clockedBy, gain: 0, optimal: false };
  const chosen = choices.filter(({ variable }) => solution.values[variable] === 1).map(({ link }) => link);
  const gain =
    sum(chosen.map((link) => link.gain)) -
    sum([...new Set(chosen.map(({ source }) => source))].map((source) => problem.sourceCosts[source]));
  const optimal = solution.status === 'optimal';
  if (gain <= 0) return { clockedBy, gain: 0, optimal };
  for (const { source, sink } of chosen) clockedBy[sink] = source;
  return { clockedBy, gain, optimal };
}

/**
 * Registers that may never start (Kulkarni, 2015, section 6.3.3): `source` waits for valid data from `sink`,
 * whose clock comes from `source`, directly or down its chain.
 */
export function deadlockPairs(
  clockedBy: readonly (number | undefined)[],
  pairs: readonly Pick<RegisterPair, 'from' | 'to'>[],
): [source: number, sink: number][] {
  const found = new Map<string, [source: number, sink: number]>();
  for (const { from, to } of pairs) {
    let above = clockedBy[from];
    for (let steps = 0; above !== undefined && steps < clockedBy.length; steps++) {
      if (above === to) found.set(`${to} ${from}`, [to, from]);
      above = clockedBy[above];
    }
  }
  return [...found.values()];
}
