import { stringify } from 'yaml';
import { CellTrials } from '../analysis/variation/cell-trials.js';
import { measureRouting } from '../analysis/spice/routing.js';
import { measure, type Measurement } from '../analysis/spice/bench.js';
import type { Circuit } from '../cells/circuit.js';
import { firstFreePins } from '../cells/family.js';
import { resolveTarget, type Target, withEntry } from '../cells/target.js';
import { type Conditions, NOMINAL_CONDITIONS } from '../cells/variation.js';
import type { Quantity } from '../device/device.js';
import { loadSpice } from '../engines/spice.js';
import { variationOf } from '../fabric/chip.js';
import { type ConfiguredCell, pinPatterns, TIED_HIGH, TIED_LOW } from '../fabric/decode.js';
import { range } from '../base/arrays.js';
import { InfeasibleError, InputError } from '../base/errors.js';
import type { Gate } from '../logic/netlist.js';
import { Random } from '../base/random.js';
import { checkpoint, type StageControl, withDefaults } from '../base/stage.js';
import { type Interval, normal, proportionInterval } from '../base/statistics.js';
import type { TruthTable } from '../logic/truth-table.js';

/** A cell with its wiring, and the function that it should have. */
export type WiredCell = Gate & Pick<ConfiguredCell, 'control' | 'pins'>;

export function wireCell(table: TruthTable, { cell, architecture }: Target): WiredCell {
  const reduced = table.select(table.support());
  const match = reduced.variables <= cell.mostInputs ? cell.match(reduced) : undefined;
  if (!match) throw new InfeasibleError(`no single cell of ${architecture.name} computes that function`);
  const chosen = firstFreePins(match);
  const { control, ties } = match.configure(chosen);
  const pins = ties.map((tie, pin) => ({
    signal: chosen.includes(pin) ? match.connections[chosen.indexOf(pin)].variable : tie ? TIED_HIGH : TIED_LOW,
    wires: [],
  }));
  return { table: reduced, fanins: range(reduced.variables), control: Uint8Array.from(control), pins };
}

export interface SpiceOptions extends Partial<Conditions>, StageControl {
  /** Runs with mismatch, beside the nominal one. @default 0 */
  trials?: number;
  seed?: number;
  part?: string;
}

export interface SpiceReport {
  format: 1;
  arch: string;
  setting: string;
  conditions: Conditions;
  /** Row 0 first. */
  expected: string;
  observed: string;
  passed: boolean;
  delayPs: number;
  energyFj: number;
  periodPs: number;
  /** `modelFailureRate` is what `vary` would say of this cell. */
  mismatch?: { trials: number; failureRate: number; interval: Interval; modelFailureRate?: number };
}

const MOST_ROWS = 512;

/** Simulates one cell at transistor level, over its whole truth table. */
export async function simulateCell(
  wired: WiredCell,
  target: Target,
  options: SpiceOptions = {},
): Promise<{ report: SpiceReport; circuit: Circuit; nominal: Measurement }> {
  const { supplyV, temperatureC, ageYears, mismatch } = withDefaults(NOMINAL_CONDITIONS, options);
  const { trials = 0, seed = 1, part } = options;
  const conditions = { supplyV, temperatureC, ageYears, mismatch };
  const { cell, device, architecture } = target;
  const build = (draw: () => number): Circuit => {
    const built = cell.circuit?.(device.cell, wired.control, { conditions, draw, part });
    if (!built) {
      throw new InputError(
        cell.circuit
          ? `the device "${device.name}" has no "cell.variation" section`
          : `the family "${device.family}" has no transistor-level circuit`,
      );
    }
    return built;
  };
  const circuit = build(() => 0);
  if (part !== undefined && !circuit.table) {
    throw new InputError(`the cells of "${architecture.name}" are one gate, and have no parts`);
  }
  const table = circuit.table ?? wired.table;
  const patterns = circuit.table ? range(2 ** table.variables) : pinPatterns(wired.pins, wired.fanins);
  if (patterns.length > MOST_ROWS) {
    throw new InputError(`this function has ${patterns.length} rows; the limit is ${MOST_ROWS}`);
  }
  const expected = patterns.map((_, row) => table.get(row)).join('');
  const engine = await loadSpice();
  const nominal = await measure(engine, circuit, cell.pinCount, patterns, temperatureC);

  const random = new Random(seed, 8);
  let failures = 0;
  for (let trial = 0; trial < trials; trial++) {
    checkpoint(options, 'mismatch trials', trial / trials);
    if (
      (
        await measure(
          engine,
          build(() => normal(random)),
          cell.pinCount,
          patterns,
          temperatureC,
        )
      ).outputs.join('') !== expected
    ) {
      failures++;
    }
  }
  const modelFailureRate = (): number =>
    new CellTrials(variationOf(target, conditions), wired, wired).rareFailure(4000, random).rate;
  const observed = nominal.outputs.join('');
  const report: SpiceReport = {
    format: 1,
    arch: architecture.name,
    setting: part ?? cell.describe(wired.control),
    conditions,
    expected,
    observed,
    passed: observed === expected,
    delayPs: nominal.delayPs,
    energyFj: nominal.energyFj,
    periodPs: circuit.periodPs,
    mismatch:
      trials > 0
        ? {
            trials,
            failureRate: failures / trials,
            interval: proportionInterval(failures, trials),
            modelFailureRate: part === undefined ? modelFailureRate() : undefined,
          }
        : undefined,
  };
  return { report, circuit, nominal };
}

/** The target's device as YAML, with the cell's and the routing's measured figures marked `simulated`. */
export async function simulatedDevice(
  { architecture, device }: Target,
  circuit: Circuit,
  report: SpiceReport,
  command: string,
): Promise<string> {
  const cell = Object.fromEntries(
    Object.entries(circuit.figuresFrom(report)).map(([path, value]) => [path, { value }]),
  );
  const sections: Record<string, Record<string, Pick<Quantity, 'value' | 'range'>>> = {
    cell,
    routing: await measureRouting(await loadSpice()),
  };
  const rounded = (value: number): number => Number(value.toPrecision(3));
  let data: unknown = { ...device, name: `${device.name}-simulated` };
  for (const [section, figures] of Object.entries(sections)) {
    for (const [path, { value, range: ends }] of Object.entries(figures)) {
      data = withEntry(data, [section, ...path.split('.')], {
        value: rounded(value),
        source: 'simulated',
        ...(ends && { range: ends.map(rounded) }),
        note: command,
      });
    }
  }
  return stringify(resolveTarget({ data: architecture, locate: () => ({}) }, { data, locate: () => ({}) }).device);
}
