import { InfeasibleError, InputError } from '../base/errors.js';
import { type Effort, type StageControl, withDefaults } from '../base/stage.js';
import { packagePath } from '../device/shipped.js';
import { readText } from '../formats/files.js';
import { type LibertyUnits, parseLiberty } from '../formats/liberty/reader.js';
import type { ClockGoal } from '../hybrid/clocks/local-clocks.js';
import { hybridReport, type HybridReport } from '../hybrid/figures.js';
import { search, type SearchResult } from '../hybrid/search.js';
import type { HybridCost, Recipe } from '../hybrid/standard-cells/abc-mapping.js';
import { type CellPlacement, placeCells } from '../hybrid/standard-cells/cell-placement.js';
import { type Implementation, Implementer, type ImplementOptions } from '../hybrid/standard-cells/implementer.js';
import { cheaper } from '../hybrid/standard-cells/remapping.js';
import { Technology } from '../hybrid/standard-cells/technology.js';
import { withPlainRegisters } from '../hybrid/standard-cells/unmapped-design.js';
import type { Design } from '../logic/design.js';
import { qualificationsOf } from '../verify/qualification.js';
import { type HybridNetlists, proveHybridNetlists, writeHybridNetlists } from './read-back/hybrid-netlists.js';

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
  /** The very text that was proved. */
  netlists: HybridNetlists;
  placement: CellPlacement;
  implementer: Implementer;
  units: LibertyUnits;
}

/** `nodes` is how many AND nodes each step may map in all, in one to `mappings` tries. */
const BUDGETS: Record<Effort, { rounds: number; mappings: number; nodes: number }> = {
  fast: { rounds: 20, mappings: 1, nodes: 0 },
  normal: { rounds: 40, mappings: 3, nodes: 12_000 },
  high: { rounds: 80, mappings: 8, nodes: 100_000 },
};
/** The very least period is one lucky netlist's, which no other mapping would meet. */
const PERIOD_MARGIN = 1.01;
/** Until the period is known it only weighs leakage, so a rough one of this many gate delays will do. */
const ROUGH_PERIOD_GATES = 40;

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
  const { rounds, mappings } = budgetFor(design, options.effort);

  const { implementer, first } = await firstBaseline(design, technology, { ...options, rounds }, mappings + 1);
  const found = await search(implementer, first, mappings, options);
  const { baseline, hybrid } = found;
  const netlists = writeHybridNetlists(design, found, technology);
  const proved = await proveHybridNetlists(design, netlists, technology, options);
  const placement = placeHybrid(found, technology, options);
  const report = hybridReport(found, implementer, {
    ...options,
    placement,
    proved,
    clockEdge: design.clockEdge,
    qualifications: qualificationsOf(design),
  });

  return {
    report: design.verilog ? { ...report, verilog: design.verilog } : report,
    warnings: [...warnings, ...warningsOf(report)],
    baseline,
    hybrid,
    netlists,
    placement,
    implementer,
    units,
  };
}

function budgetFor(design: Design, effort: Effort): { rounds: number; mappings: number } {
  const { rounds, mappings, nodes } = BUDGETS[effort];
  const affordable = Math.floor(nodes / Math.max(1, design.aig.andCount));
  return { rounds, mappings: Math.max(1, Math.min(mappings, affordable)) };
}

/** Fixes the period, and gives a first netlist that meets it. */
async function firstBaseline(
  design: Design,
  technology: Technology,
  options: Options & ImplementOptions,
  tries: number,
): Promise<{ implementer: Implementer; first: Implementation }> {
  const implementerAt = (periodPs: number, choices?: Recipe['choices']): Implementer =>
    new Implementer(technology, technology.constraints(periodPs, options.skewPs), options, choices);
  const roughPeriodPs = options.periodPs ?? ROUGH_PERIOD_GATES * technology.typicalDelayPs(technology.nand.inputs[0]);
  const unmapped = withPlainRegisters(design, technology.registers.plain);
  const fastest = await implementerAt(roughPeriodPs).fastest(unmapped, tries);

  const leastPeriodPs = Math.ceil(PERIOD_MARGIN * fastest.periodPs);
  const periodPs = options.periodPs ?? leastPeriodPs;
  const implementer = implementerAt(periodPs, fastest.choices);
  const first = cheaper(implementer.measure(fastest), implementer.fit(fastest.netlist, false));
  if (first.cost === Infinity) {
    throw new InfeasibleError(
      `the baseline does not meet a period of ${periodPs} ps; --period ${leastPeriodPs} would do`,
    );
  }
  return { implementer, first };
}

/** Local clocks were chosen by distance, so their registers stay where they stood then. */
function placeHybrid(found: SearchResult, technology: Technology, options: Options): CellPlacement {
  const { hybrid, globallyClocked, locallyClocked } = found;
  const earlier = hybrid === globallyClocked ? undefined : locallyClocked?.placement;
  return placeCells(hybrid.netlist, technology, options, earlier);
}

function warningsOf({ verified, localClocks }: HybridReport): string[] {
  const warnings: string[] = [];
  if (verified !== 'proved') {
    warnings.push('not proved: simulation found no difference, and the proof reached its limit');
  }
  if (localClocks && localClocks.deadlocks.length > 0) {
    warnings.push(
      `${localClocks.deadlocks.length} registers take their data from one that they clock, ` +
        'and can deadlock at power-up unless reset or scanned; the report lists them',
    );
  }
  return warnings;
}
