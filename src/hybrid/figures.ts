import { maximum, sum } from '../base/arrays.js';
import { meanAndDeviation } from '../base/statistics.js';
import type { HybridCost } from './standard-cells/abc-mapping.js';
import type { Implementation, Implementer } from './standard-cells/implementer.js';
import type { ClockGoal } from './clocks/local-clocks.js';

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
  verified: 'proved' | 'simulated';
}

export function cyclePowersUw({ cyclesFj }: Implementation, periodPs: number): number[] {
  return cyclesFj.map((energyFj) => (1000 * energyFj) / periodPs);
}

export function figuresOf(implementation: Implementation, implementer: Implementer): DesignFigures {
  const { netlist, areaUm2, leakageNw, clockFj } = implementation;
  const { periodPs } = implementer.constraints;
  const powersUw = cyclePowersUw(implementation, periodPs);
  const { mean, deviation } = meanAndDeviation(powersUw);
  const gates = netlist.gates.filter(({ fanins }) => fanins.length > 0);
  const usage = new Map<string, number>();
  for (const { cell } of [...netlist.registers, ...gates]) usage.set(cell.name, (usage.get(cell.name) ?? 0) + 1);
  const [flipFlops, kvffs, pnands] = ['plain', 'kvff', 'pnand'].map(
    (kind) => netlist.registers.filter(({ cell }) => cell.kind === kind).length,
  );
  const [setupSlackPs, holdSlackPs] = (['setup', 'hold'] as const)
    .map((check) => implementer.time(netlist, check).worstSlackPs)
    .map((slack) => (Number.isFinite(slack) ? slack : undefined));
  return {
    areaUm2,
    powerUw: mean + leakageNw / 1000,
    periodPs,
    dynamicUw: mean,
    clockUw: (1000 * clockFj) / periodPs,
    leakageUw: leakageNw / 1000,
    spread: {
      deviationUw: deviation,
      leastUw: powersUw.reduce((least, power) => Math.min(least, power)),
      greatestUw: maximum(powersUw),
    },
    setupSlackPs,
    holdSlackPs,
    cells: {
      gates: gates.length,
      holdBuffers: sum(gates.map(({ isHoldBuffer }) => Number(isHoldBuffer))),
      flipFlops,
      kvffs,
      pnands,
    },
    usage: Object.fromEntries([...usage].sort(([one], [other]) => (one < other ? -1 : 1))),
  };
}
