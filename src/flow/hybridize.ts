import { packagePath } from '../device/shipped.js';
import { loadSat } from '../engines/sat.js';
import { readText } from '../formats/files.js';
import { parseLiberty } from '../formats/liberty/reader.js';
import type { HybridCost, Recipe } from '../hybrid/standard-cells/abc-mapping.js';
import { behaviourOf, withPlainRegisters } from '../hybrid/standard-cells/unmapped-design.js';
import { type CellPlacement, distanceUm, placeCells } from '../hybrid/standard-cells/cell-placement.js';
import { deadlockPairs } from '../hybrid/clocks/program.js';
import { figuresOf, type HybridReport } from '../hybrid/figures.js';
import { type Implementation, Implementer, type ImplementOptions } from '../hybrid/standard-cells/implementer.js';
import type { ClockGoal } from '../hybrid/clocks/local-clocks.js';
import { ASSUMPTIONS } from '../hybrid/registers/register-cells.js';
import { registerPairs } from '../hybrid/clocks/register-pairs.js';
import { cheaper } from '../hybrid/standard-cells/remapping.js';
import { search } from '../hybrid/search.js';
import { Technology } from '../hybrid/standard-cells/technology.js';
import type { Design } from '../logic/design.js';
import { InfeasibleError, InputError } from '../base/errors.js';
import { type Effort, type StageControl, withDefaults } from '../base/stage.js';
import { proveByInduction } from '../verify/induction.js';

export interface HybridOptions extends StageControl {
  /** A Liberty file. By default Limen's own 65 nm library. */
  liberty?: string;
  /** By default the least that the baseline reaches. */
  periodPs?: number;
  /** @default 'power' */
  cost?: HybridCost;
  /** No PNANDs. @default false */
  kvffOnly?: boolean;
  /** What local clocks are chosen for. By default there are none. */
  localClocks?: ClockGoal;
  /** The most registers that one may clock. @default 4 */
  clockFanout?: number;
  /** The longest local clock wire. By default 25 times the pitch of the cells. */
  clockReachUm?: number;
  /** Added to every hold time. By default a quarter of a flip-flop's delay. */
  skewPs?: number;
  /** The probability that an input changes in a cycle. @default 0.2 */
  activity?: number;
  /** Simulated for power. @default 256 */
  cycles?: number;
  /** @default 1 */
  seed?: number;
  /** @default 'normal' */
  effort?: Effort;
}

const hybridDefaults = {
  cost: 'power' as HybridCost,
  kvffOnly: false,
  clockFanout: 4,
  activity: 0.2,
  cycles: 256,
  seed: 1,
  effort: 'normal' as Effort,
};
type Options = HybridOptions & typeof hybridDefaults;

export interface Hybridized {
  report: HybridReport;
  warnings: string[];
  baseline: Implementation;
  hybrid: Implementation;
  placement: CellPlacement;
  implementer: Implementer;
  units: ReturnType<typeof parseLiberty>['units'];
}

/** `nodes` is how many AND nodes each step may map in all, in one to `mappings` tries. */
const BUDGETS: Record<Effort, { rounds: number; mappings: number; nodes: number }> = {
  fast: { rounds: 20, mappings: 1, nodes: 0 },
  normal: { rounds: 40, mappings: 3, nodes: 12_000 },
  high: { rounds: 80, mappings: 8, nodes: 100_000 },
};
/** The very least period is one lucky netlist's, which no other mapping would meet. */
const PERIOD_MARGIN = 1.01;
const PROOF_CONFLICTS = 200_000;

/**
 * Maps a design to standard cells, and again with KVFFs and PNANDs at the same period. The result is proved, and never
 * costs more than the baseline.
 */
export async function hybridize(design: Design, hybridOptions: HybridOptions = {}): Promise<Hybridized> {
  const options = withDefaults(hybridDefaults, hybridOptions);
  const file = options.liberty ?? packagePath('devices/cells-65nm.lib');
  const { library, warnings, units } = parseLiberty(readText(file), file);
  if (design.registers.length === 0) {
    throw new InputError(`"${design.name}" has no registers, so there is no flip-flop to replace`);
  }
  const technology = new Technology(library, file);
  const budget = BUDGETS[options.effort];
  const mappings = Math.max(1, Math.min(budget.mappings, Math.floor(budget.nodes / design.aig.andCount)));
  const { implementer, first } = await firstBaseline(design, technology, { ...options, ...budget }, mappings + 1);
  const { baseline, globallyClocked, clocked } = await search(implementer, first, mappings, options);
  const hybrid = cheaper(globallyClocked, clocked?.best ?? globallyClocked);

  const proved = await prove(design, baseline, hybrid, options);
  const placement = placeCells(
    hybrid.netlist,
    technology,
    options,
    hybrid === globallyClocked ? undefined : clocked?.placement,
  );
  const { registers } = hybrid.netlist;
  const clockedBy = registers.map((register) => register.clockedBy);
  const linkOf = (source: number, sink: number): { source: string; sink: string } => ({
    source: registers[source].name,
    sink: registers[sink].name,
  });
  const deadlocks = clocked
    ? deadlockPairs(
        clockedBy,
        registerPairs(implementer.time(hybrid.netlist), implementer.time(hybrid.netlist, 'hold')).pairs,
      )
    : [];
  const { skewPs, inputDelayPs, outputDelayPs } = implementer.constraints;
  const report: HybridReport = {
    format: 1,
    design: design.name,
    library: library.name,
    cost: options.cost,
    seed: options.seed,
    conditions: { activity: options.activity, cycles: options.cycles, skewPs, inputDelayPs, outputDelayPs },
    baseline: figuresOf(baseline, implementer),
    hybrid: figuresOf(hybrid, implementer),
    localClocks: clocked && {
      goal: options.localClocks as ClockGoal,
      optimal: clocked.optimal,
      without: figuresOf(globallyClocked, implementer),
      links: clockedBy.flatMap((source, sink) =>
        source === undefined
          ? []
          : [{ ...linkOf(source, sink), lengthUm: distanceUm(placement.registers[source], placement.registers[sink]) }],
      ),
      deadlocks: deadlocks.map(([source, sink]) => linkOf(source, sink)),
    },
    placement: { sideUm: placement.sideUm, wirelengthUm: placement.wirelengthUm },
    assumed: ASSUMPTIONS,
    verified: proved ? 'proved' : 'simulated',
  };
  if (!proved) warnings.push('not proved: simulation found no difference, and the proof reached its limit');
  if (deadlocks.length > 0) {
    warnings.push(
      `${deadlocks.length} registers take their data from one that they clock, and can deadlock at power-up unless reset or scanned; the report lists them`,
    );
  }
  return { report, warnings, baseline, hybrid, placement, implementer, units };
}

/**
 * Register by register, from the cells' pins alone. A PNAND that could tie would differ between its two ways of
 * breaking one.
 */
async function prove(
  design: Design,
  baseline: Implementation,
  hybrid: Implementation,
  control: StageControl,
): Promise<boolean> {
  const engine = await loadSat();
  const plain = behaviourOf(baseline.netlist, 0);
  const low = behaviourOf(hybrid.netlist, 0);
  const high = behaviourOf(hybrid.netlist, 1);
  const verdicts = (
    [
      [design, plain],
      [design, low],
      [low, high],
    ] as const
  ).map((pair) =>
    proveByInduction(pair, 0, engine, {
      signal: control.signal,
      onProgress: control.onProgress,
      conflicts: PROOF_CONFLICTS,
    }),
  );
  if (verdicts.includes('failed')) {
    throw new InfeasibleError('the result failed its proof, and is withheld. This is a fault in Limen');
  }
  return verdicts.every((verdict) => verdict === 'proved');
}

/** Settles the period, and gives a first netlist that meets it. */
async function firstBaseline(
  design: Design,
  technology: Technology,
  options: Options & ImplementOptions,
  tries: number,
): Promise<{ implementer: Implementer; first: Implementation }> {
  const at = (periodPs: number, choices?: Recipe['choices']): Implementer =>
    new Implementer(technology, technology.constraints(periodPs, options.skewPs), options, choices);
  // The period only weighs leakage here, so a rough one will do.
  const fastest = await at(options.periodPs ?? 40 * technology.typicalDelayPs(technology.nand.inputs[0])).fastest(
    withPlainRegisters(design, technology.registers.plain),
    tries,
  );
  const implementer = at(options.periodPs ?? Math.ceil(PERIOD_MARGIN * fastest.periodPs), fastest.choices);
  const first = cheaper(implementer.measure(fastest), implementer.fit(fastest.netlist, false));
  if (first.cost === Infinity) {
    throw new InfeasibleError(
      `the baseline does not meet a period of ${implementer.constraints.periodPs} ps; --period ${Math.ceil(PERIOD_MARGIN * fastest.periodPs)} would do`,
    );
  }
  return { implementer, first };
}
