import type { Constraint, IntegerProgram, ProgramSolver, Solution } from '../../engines/integer-program.js';
import { maximum, range, sum } from '../../base/arrays.js';
import { groupLags, levelLimits, type ClockProblem, type LevelLimits, type RegisterPair } from './limits.js';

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
const TOLERANCE = 1e-6;
/** The node limit ends the search; this only guards against a solver that hangs. */
const GUARD_SECONDS = 120;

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
function clockProgram({ fanout, sourceCosts }: ClockProblem, { deepest, lags, links }: LevelLimits): ClockProgram {
  const variables: IntegerProgram['variables'] = [];
  const [constraints, cuts]: Constraint[][] = [[], []];
  const binary = (cost: number): number => variables.push({ cost, upper: 1 }) - 1;
  const terms = (list: number[], coefficient: number): Constraint['terms'] =>
    list.map((variable) => [variable, coefficient]);
  const implies = (premise: number, conclusion: number, list = constraints): number =>
    list.push({
      terms: [
        [premise, 1],
        [conclusion, -1],
      ],
      upper: 0,
    });

  const atLeast = deepest.map((levels) =>
    range(levels + 1).map((level) => variables.push({ cost: 0, lower: level === 0 ? 1 : 0, upper: 1 }) - 1),
  );
  const exactly = (register: number, level: number, sign: number): Constraint['terms'] =>
    atLeast[register].slice(level, level + 2).map((variable, next) => [variable, next ? -sign : sign]);
  const choices = links.flatMap((link) =>
    range(Math.min(deepest[link.sink], deepest[link.source] + 1)).map((below) => ({
      variable: binary(-link.gain),
      link,
      level: below + 1,
    })),
  );
  const [entering, leaving] = range(2).map(() => atLeast.map((levels) => levels.map((): number[] => [])));
  for (const { variable, link, level } of choices) {
    entering[link.sink][level].push(variable);
    leaving[link.source][level - 1].push(variable);
  }

  const sourceVariables = new Set<number>();
  deepest.forEach((levels, register) => {
    for (let level = 0; level <= levels; level++) {
      if (level > 0) {
        constraints.push({
          terms: [...exactly(register, level, 1), ...terms(entering[register][level], -1)],
          lower: 0,
          upper: 0,
        });
      }
      const sinks = leaving[register][level];
      if (sinks.length === 0) continue;
      const isSource = binary(sourceCosts[register]);
      sourceVariables.add(isSource);
      constraints.push({ terms: [[isSource, 1], ...exactly(register, level, -1)], upper: 0 });
      constraints.push({ terms: [...terms(sinks, 1), [isSource, -Math.min(fanout, sinks.length)]], upper: 0 });
      if (fanout > 1 && sinks.length > 1) for (const sink of sinks) implies(sink, isSource, cuts);
      if (sourceCosts[register] < 0) constraints.push({ terms: [...terms(sinks, 1), [isSource, -1]], lower: 0 });
    }
  });

  // A hub stands for "every register of this set is at least at this level".
  const hubs: number[][] = [];
  const levels = maximum(deepest);
  for (const { steps, members, earlier, parts } of groupLags(lags)) {
    const own = range(levels - steps).map((below) => {
      const hub =
        variables.push({ cost: 0, upper: earlier.every((early) => deepest[early] > below) ? 1 : 0, continuous: true }) -
        1;
      for (const late of members) if (deepest[late] > below + steps) implies(atLeast[late][below + steps + 1], hub);
      for (const early of earlier) if (deepest[early] > below) implies(hub, atLeast[early][below + 1]);
      for (const part of parts) implies(hub, hubs[part][below]);
      return hub;
    });
    hubs.push(own);
  }
  return { variables, constraints, cuts, choices, levelVariables: new Set(atLeast.flat()), sourceVariables };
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
  const search = (keepsLate: boolean, keepsSources: boolean): Solution => {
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
  // The last search forces no register to be late, so it always has a solution.
  for (const [keepsLate, keepsSources] of [
    [true, true],
    [true, false],
    [false, false],
  ]) {
    const solution = search(keepsLate, keepsSources);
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
      : solver({ variables, constraints: [...constraints, ...cuts], mostNodes: 5000 }, GUARD_SECONDS);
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
    for (
      let above = clockedBy[from], steps = 0;
      above !== undefined && steps < clockedBy.length;
      above = clockedBy[above], steps++
    ) {
      if (above === to) found.set(`${to} ${from}`, [to, from]);
    }
  }
  return [...found.values()];
}
