import { range } from '../../base/arrays.js';
import type { Effort, StageControl } from '../../base/stage.js';
import type { Constraint, IntegerProgram, ProgramSolver } from '../../engines/integer-program.js';
import type { Netlist } from '../../logic/netlist.js';
import { type Schedule, scheduleAt } from './balance.js';
import { planRegisters } from './register-plan.js';
import type { RetimingTools } from './retime-netlist.js';
import { StageProblem } from './stage-problem.js';
import { StageSearch } from './stage-search.js';

export interface PhaseScheduleOptions extends StageControl {
  effort?: Effort;
  /** HiGHS. Without it, local search has the last word. */
  solver?: ProgramSolver;
  tools?: RetimingTools;
}

const MOVES_PER_GATE: Record<Effort, number> = { fast: 100, normal: 1000, high: 5000 };
/** Larger netlists get no more moves than one of this many gates. */
const MOST_COUNTED_GATES = 3000;
/** The integer program is tried up to this many gates, and ends after this many nodes of its search. */
const MOST_EXACT_GATES: Record<Effort, number> = { fast: 40, normal: 150, high: 400 };
const MOST_NODES = 500;
const MOST_SECONDS = 60;

/**
 * Schedules a netlist on cells that each evaluate in one of several phases, and hold their value until it comes again.
 * The interval is the shortest multiple of `phases`, and the buffers are as few as can be found.
 */
export function schedulePhases(netlist: Netlist, phases: number, options: PhaseScheduleOptions = {}): Schedule {
  const problem = new StageProblem(planRegisters(netlist, phases, { phases, tools: options.tools }), phases);
  return scheduleAt(problem, chooseStages(problem, options));
}

/** The flow's answer, improved by local search, and by the integer program while that is small. */
export function chooseStages(problem: StageProblem, options: PhaseScheduleOptions): Int32Array {
  const { effort = 'normal', solver } = options;
  const relaxed = problem.leastWaiting();
  if (problem.phases === 1 || problem.bufferCount(relaxed) === 0) return relaxed;

  const gates = problem.sourceCount - problem.inputCount;
  const moves = MOVES_PER_GATE[effort] * Math.min(MOST_COUNTED_GATES, gates);
  const annealed = new StageSearch(problem, relaxed).anneal(moves, options);
  const exact = solver && gates <= MOST_EXACT_GATES[effort] ? fewerBuffers(problem, annealed, solver) : undefined;
  return exact ?? annealed;
}

/** Stages that need fewer buffers than the known ones, if the solver finds any. */
export function fewerBuffers(problem: StageProblem, known: Int32Array, solver: ProgramSolver): Int32Array | undefined {
  const solution = solver(stageProgram(problem, problem.bufferCount(known) - 1), MOST_SECONDS);
  if (!('values' in solution)) return undefined;
  return new StageSearch(problem, Int32Array.from(solution.values.slice(0, known.length))).hurried();
}

/** Its variables are an assignment of stages, and then the buffers of each source. */
function stageProgram(problem: StageProblem, mostBuffers: number): IntegerProgram {
  const { inputCount, sourceCount, zero, finish, phases, inputOrigin } = problem;
  const sources = range(sourceCount);
  const chainOf = (source: number): number => finish + 1 + source;
  const stages = range(finish + 1).map((item) => {
    if (item < inputCount || item === zero) return { cost: 0, upper: 0 };
    return { cost: 0, lower: item === finish ? 0 : 1 };
  });
  const constraints = problem.readsOf.flat().flatMap(({ source, reader, offset }): Constraint[] => {
    // A gate that reads its own register is at a fixed distance from itself.
    const gap: Constraint['terms'] =
      reader === source
        ? []
        : [
            [reader, 1],
            [source, -1],
          ];
    const lastHeld = (source < inputCount ? inputOrigin : 0) + phases - 1;
    const isCarried = { terms: [...gap, [chainOf(source), -phases]], upper: lastHeld - offset } satisfies Constraint;
    return gap.length > 0 ? [{ terms: gap, lower: -offset }, isCarried] : [isCarried];
  });
  const isFewer: Constraint = { terms: sources.map((source) => [chainOf(source), 1]), upper: mostBuffers };
  return {
    variables: [...stages, ...sources.map(() => ({ cost: 1 }))],
    constraints: [...constraints, isFewer],
    mostNodes: MOST_NODES,
  };
}
