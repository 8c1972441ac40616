import { maximum } from '../base/arrays.js';
import { meanAndDeviation } from '../base/statistics.js';
import type { VerilogSettings } from '../logic/design.js';
import type { ClockEdge } from '../logic/netlist.js';
import type { Qualification } from '../verify/qualification.js';
import type { ClockGoal } from './clocks/local-clocks.js';
import { deadlockPairs } from './clocks/program.js';
import { registerPairs } from './clocks/register-pairs.js';
import { registerData } from './registers/register-data.js';
import type { SearchResult } from './search.js';
import type { HybridCost } from './standard-cells/abc-mapping.js';
import { type CellPlacement, distanceUm } from './standard-cells/cell-placement.js';
import type { Implementation, Implementer } from './standard-cells/implementer.js';
import type { RegisterCell } from './standard-cells/netlist.js';
import type { PowerStimulus } from './standard-cells/switching.js';
import type { Check } from './standard-cells/timer.js';

const NW_PER_UW = 1000;
/** A femtojoule in each picosecond is a milliwatt. */
const UW_PER_FJ_PER_PS = 1000;

const UNPRICED_INVERTER =
  "The clock's inverter is part of an ideal clock tree: its area, power and delay are in no figure of either netlist.";

export interface DesignFigures {
  areaUm2: number;
  /** Dynamic power and leakage together. */
  powerUw: number;
  periodPs: number;
  /** With the clock. */
  dynamicUw: number;
  clockUw: number;
  leakageUw: number;
  /** Of the dynamic power from cycle to cycle. */
  spread: { deviationUw: number; leastUw: number; greatestUw: number };
  /** Absent where no path is checked. */
  setupSlackPs?: number;
  holdSlackPs?: number;
  cells: { gates: number; holdBuffers: number; flipFlops: number; kvffs: number; pnands: number };
  /** How many of each cell. */
  usage: Record<string, number>;
}

export interface HybridReport {
  format: 1;
  design: string;
  /** Present if the design was read with macros or parameters. */
  verilog?: VerilogSettings;
  library: string;
  cost: HybridCost;
  seed: number;
  conditions: { activity: number; cycles: number; skewPs: number; inputDelayPs: number; outputDelayPs: number };
  baseline: DesignFigures;
  hybrid: DesignFigures;
  localClocks?: {
    goal: ClockGoal;
    /** Whether the integer program was solved to the end. */
    optimal: boolean;
    /** The hybrid on the global clock alone. */
    without: DesignFigures;
    links: { source: string; sink: string; lengthUm: number }[];
    /** Pairs that can deadlock at power-up. */
    deadlocks: { source: string; sink: string }[];
  };
  placement: { sideUm: number; wirelengthUm: number };
  /** What the figures of the KVFF and the PNANDs rest on, beside the published ratios. */
  assumed: string[];
  /**
   * Present if the design takes the falling edge. Both netlists then invert the clock, with a gate that is not priced.
   */
  clockEdge?: ClockEdge;
  verified: 'proved' | 'simulated';
  /** What the proof took for granted or left out, if anything. */
  qualifications?: Qualification[];
}

export function cyclePowersUw({ cyclesFj }: Implementation, periodPs: number): number[] {
  return cyclesFj.map((energyFj) => (UW_PER_FJ_PER_PS * energyFj) / periodPs);
}

function figuresOf(implementation: Implementation, implementer: Implementer): DesignFigures {
  const { netlist, areaUm2, leakageNw, clockFj } = implementation;
  const { periodPs } = implementer.constraints;
  const powersUw = cyclePowersUw(implementation, periodPs);
  const { mean, deviation } = meanAndDeviation(powersUw);
  const gates = netlist.gates.filter(({ fanins }) => fanins.length > 0);
  const usage = new Map<string, number>();
  for (const { cell } of [...netlist.registers, ...gates]) usage.set(cell.name, (usage.get(cell.name) ?? 0) + 1);
  const countOf = (kind: RegisterCell['kind']): number =>
    netlist.registers.filter(({ cell }) => cell.kind === kind).length;
  const slackOf = (check: Check): number | undefined => {
    const { worstSlackPs } = implementer.time(netlist, check);
    return Number.isFinite(worstSlackPs) ? worstSlackPs : undefined;
  };
  return {
    areaUm2,
    powerUw: mean + leakageNw / NW_PER_UW,
    periodPs,
    dynamicUw: mean,
    clockUw: (UW_PER_FJ_PER_PS * clockFj) / periodPs,
    leakageUw: leakageNw / NW_PER_UW,
    spread: {
      deviationUw: deviation,
      leastUw: powersUw.reduce((least, power) => Math.min(least, power)),
      greatestUw: maximum(powersUw),
    },
    setupSlackPs: slackOf('setup'),
    holdSlackPs: slackOf('hold'),
    cells: {
      gates: gates.length,
      holdBuffers: gates.filter(({ isHoldBuffer }) => isHoldBuffer).length,
      flipFlops: countOf('plain'),
      kvffs: countOf('kvff'),
      pnands: countOf('pnand'),
    },
    usage: Object.fromEntries([...usage].sort(([one], [other]) => (one < other ? -1 : 1))),
  };
}

interface ReportFacts extends PowerStimulus {
  cost: HybridCost;
  placement: CellPlacement;
  proved: boolean;
  clockEdge?: ClockEdge;
  qualifications: Qualification[];
}

export function hybridReport(found: SearchResult, implementer: Implementer, facts: ReportFacts): HybridReport {
  const { cost, seed, activity, cycles, placement, proved, clockEdge, qualifications } = facts;
  const isFalling = clockEdge === 'falling';
  const { skewPs, inputDelayPs, outputDelayPs } = implementer.constraints;
  return {
    format: 1,
    design: found.hybrid.netlist.name,
    library: implementer.technology.library.name,
    cost,
    seed,
    conditions: { activity, cycles, skewPs, inputDelayPs, outputDelayPs },
    baseline: figuresOf(found.baseline, implementer),
    hybrid: figuresOf(found.hybrid, implementer),
    localClocks: localClockReport(found, implementer, placement),
    placement: { sideUm: placement.sideUm, wirelengthUm: placement.wirelengthUm },
    assumed: [...registerData().assumptions, ...(isFalling ? [UNPRICED_INVERTER] : [])],
    ...(isFalling && { clockEdge }),
    verified: proved ? 'proved' : 'simulated',
    ...(qualifications.length > 0 && { qualifications }),
  };
}

function localClockReport(
  { hybrid: { netlist }, globallyClocked, locallyClocked }: SearchResult,
  implementer: Implementer,
  placement: CellPlacement,
): HybridReport['localClocks'] {
  if (!locallyClocked) return undefined;
  const { registers } = netlist;
  const named = (source: number, sink: number): { source: string; sink: string } => ({
    source: registers[source].name,
    sink: registers[sink].name,
  });
  const clockedBy = registers.map((register) => register.clockedBy);
  const links = clockedBy.flatMap((source, sink) => {
    if (source === undefined) return [];
    return [{ ...named(source, sink), lengthUm: distanceUm(placement.registers[source], placement.registers[sink]) }];
  });
  const { pairs } = registerPairs(implementer.time(netlist), implementer.time(netlist, 'hold'));
  return {
    goal: locallyClocked.goal,
    optimal: locallyClocked.optimal,
    without: figuresOf(globallyClocked, implementer),
    links,
    deadlocks: deadlockPairs(clockedBy, pairs).map(([source, sink]) => named(source, sink)),
  };
}
