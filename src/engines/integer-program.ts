import { callEngine } from './failure.js';

/** Minimise the sum of cost times value. Variables are numbered by their place in the list. */
export interface IntegerProgram {
  variables: { cost: number; lower?: number; upper?: number; continuous?: boolean }[];
  constraints: Constraint[];
  /** HiGHS stops after this many nodes of its search. Unlike a time limit, this gives results that repeat. */
  mostNodes?: number;
  /** HiGHS stops within this fraction of the optimum, and then calls its solution only `feasible`. */
  gap?: number;
}

export interface Constraint {
  terms: [variable: number, coefficient: number][];
  lower?: number;
  upper?: number;
}

/**
 * `feasible` and `unknown` mean that a limit was reached, with and without a solution. `stopped` means that the solver
 * gave up for another cause, and says nothing about the program.
 */
export type Solution =
  | { status: 'optimal' | 'feasible'; values: number[]; objective: number }
  | { status: 'infeasible' | 'unknown' }
  | { status: 'stopped'; engine: string; cause: string };

/** A variable's lower bound is 0 unless it is given. */
export type ProgramSolver = (program: IntegerProgram, seconds: number) => Solution;

interface GlpkResult {
  status: number;
  vars: Record<string, number>;
}

/** A run that took this share of its time is taken to have met the limit. */
const NEARLY_ALL_TIME = 0.9;
/** How far from a whole number, or past a bound, HiGHS lets a value stand. */
const FEASIBILITY_TOLERANCE = 1e-8;

function solutionOf(
  status: 'optimal' | 'feasible',
  { variables }: IntegerProgram,
  valueOf: (variable: number) => number,
): Solution {
  // Adding 0 turns -0 into 0.
  const values = variables.map(({ continuous }, variable) =>
    continuous ? valueOf(variable) : Math.round(valueOf(variable)) + 0,
  );
  return {
    status,
    values,
    objective: values.reduce((total, value, variable) => total + value * variables[variable].cost, 0),
  };
}

let sharedGlpk: Promise<ProgramSolver> | undefined;

/** GLPK: the quicker of the two on small programs. All callers share one, until it crashes. */
export function loadGlpk(): Promise<ProgramSolver> {
  sharedGlpk ??= startGlpk().then((solve) => (program, seconds) => {
    try {
      return solve(program, seconds);
    } catch (error) {
      sharedGlpk = undefined;
      throw error;
    }
  });
  return sharedGlpk;
}

async function startGlpk(): Promise<ProgramSolver> {
  const glpk = await (await import('glpk.js/node')).default();
  const typeOf = (lower: number, upper: number): number => {
    if (lower === upper) return glpk.GLP_FX;
    if (lower === -Infinity) return upper === Infinity ? glpk.GLP_FR : glpk.GLP_UP;
    return upper === Infinity ? glpk.GLP_LO : glpk.GLP_DB;
  };
  const boundsOf = (lower = -Infinity, upper = Infinity): { type: number; lb: number; ub: number } => ({
    type: typeOf(lower, upper),
    lb: Number.isFinite(lower) ? lower : 0,
    ub: Number.isFinite(upper) ? upper : 0,
  });
  const solve = (program: IntegerProgram, seconds: number, isRelaxed: boolean): GlpkResult => {
    const names = program.variables.map((_, variable) => `x${variable}`);
    return glpk.solve(
      {
        name: 'program',
        objective: {
          direction: glpk.GLP_MIN,
          name: 'cost',
          vars: program.variables.map(({ cost }, variable) => ({ name: names[variable], coef: cost })),
        },
        subjectTo: program.constraints.map(({ terms, lower, upper }, row) => ({
          name: `r${row}`,
          vars: terms.map(([variable, coef]) => ({ name: names[variable], coef })),
          bnds: boundsOf(lower, upper),
        })),
        bounds: program.variables.map(({ lower = 0, upper }, variable) => ({
          name: names[variable],
          ...boundsOf(lower, upper),
        })),
        generals: isRelaxed ? [] : names.filter((_, variable) => !program.variables[variable].continuous),
      },
      { msglev: glpk.GLP_MSG_OFF, presol: !isRelaxed, tmlim: seconds },
    ).result;
  };
  return (program, seconds) => {
    const started = performance.now();
    const { status, vars } = callEngine('GLPK', () => solve(program, seconds, false));
    if (status === glpk.GLP_OPT || status === glpk.GLP_FEAS) {
      return solutionOf(status === glpk.GLP_OPT ? 'optimal' : 'feasible', program, (variable) => vars[`x${variable}`]);
    }
    if (status === glpk.GLP_NOFEAS) return { status: 'infeasible' };
    if (performance.now() - started >= NEARLY_ALL_TIME * 1000 * seconds) return { status: 'unknown' };
    // The presolver leaves an infeasible program undefined, just as a failure does. The plain simplex tells them apart.
    const relaxed = callEngine('GLPK', () => solve(program, seconds, true));
    if (relaxed.status === glpk.GLP_NOFEAS) return { status: 'infeasible' };
    return { status: 'stopped', engine: 'GLPK', cause: `its status is ${status}` };
  };
}

/** HiGHS: slower to start on each program, and far stronger on hard ones. */
export async function loadHighs(): Promise<ProgramSolver> {
  const { default: load } = await import('highs');
  const highs = await (load as unknown as typeof load.default)();
  const { modelStatus } = highs.constants;
  const { optimal, infeasible, empty, timeLimit, iterationLimit, solutionLimit } = modelStatus;
  const orderlyEnds: number[] = [optimal, empty, timeLimit, iterationLimit, solutionLimit];
  const solve: ProgramSolver = (program, seconds) => {
    const { variables, constraints, mostNodes, gap = 0 } = program;
    const starts = [0];
    for (const { terms } of constraints) starts.push(starts[starts.length - 1] + terms.length);
    const terms = constraints.flatMap((constraint) => constraint.terms);
    const model = highs.createModel({
      numCols: variables.length,
      numRows: constraints.length,
      colCost: variables.map(({ cost }) => cost),
      colLower: variables.map(({ lower = 0 }) => lower),
      colUpper: variables.map(({ upper = Infinity }) => upper),
      rowLower: constraints.map(({ lower = -Infinity }) => lower),
      rowUpper: constraints.map(({ upper = Infinity }) => upper),
      matrix: {
        format: 'csr',
        numRows: constraints.length,
        numCols: variables.length,
        starts,
        indices: terms.map(([variable]) => variable),
        values: terms.map(([, coefficient]) => coefficient),
      },
      integrality: Int32Array.from(variables, ({ continuous }) => Number(!continuous)),
    });
    try {
      model.options.set({
        output_flag: false,
        time_limit: seconds,
        mip_rel_gap: gap,
        mip_feasibility_tolerance: FEASIBILITY_TOLERANCE,
        mip_heuristic_run_feasibility_jump: false,
      });
      if (mostNodes !== undefined) model.options.set({ mip_max_nodes: mostNodes });
      model.run();
      const status = model.getModelStatus();
      if (status === infeasible) return { status: 'infeasible' };
      if (!orderlyEnds.includes(status)) {
        const name = Object.entries(modelStatus).find(([, code]) => code === status)?.[0];
        return { status: 'stopped', engine: 'HiGHS', cause: `its status is ${name ?? status}` };
      }
      if (status !== optimal && !Number.isFinite(model.getObjectiveValue())) return { status: 'unknown' };
      const values = model.getSolution().colValue;
      return solutionOf(
        status === optimal && gap === 0 ? 'optimal' : 'feasible',
        program,
        (variable) => values[variable],
      );
    } finally {
      model.dispose();
    }
  };
  return (program, seconds) => callEngine('HiGHS', () => solve(program, seconds));
}
