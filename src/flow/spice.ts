import { measure, type Measurement } from '../analysis/spice/bench.js';
import { findSetupPs } from '../analysis/spice/block-bench.js';
import { CellTrials } from '../analysis/variation/cell-trials.js';
import { range } from '../base/arrays.js';
import { InfeasibleError, InputError } from '../base/errors.js';
import { Random } from '../base/random.js';
import { checkpoint, type StageControl, withDefaults } from '../base/stage.js';
import { type Interval, normal, proportionInterval } from '../base/statistics.js';
import type { Circuit, CircuitOptions } from '../cells/circuit.js';
import type { Target } from '../cells/target.js';
import { type Conditions, NOMINAL_CONDITIONS } from '../cells/variation.js';
import { loadSpice } from '../engines/spice.js';
import { variationOf } from '../fabric/chip.js';
import { type ConfiguredCell, pinPatterns, TIED_HIGH, TIED_LOW } from '../fabric/decode.js';
import type { Gate } from '../logic/netlist.js';
import type { TruthTable } from '../logic/truth-table.js';
import { wireFunction } from './identify-cell.js';

/** A cell with its wiring, and the function that it should have. */
export type WiredCell = Gate & Pick<ConfiguredCell, 'control' | 'pins'>;

export function wireCell(table: TruthTable, { cell, architecture }: Target): WiredCell {
  const reduced = table.select(table.support());
  const wiring = wireFunction(reduced, cell);
  if (!wiring) throw new InfeasibleError(`no single cell of ${architecture.name} computes that function`);
  const { control, ties, variables } = wiring;
  const pins = ties.map((tie, pin) => ({ signal: variables[pin] ?? (tie ? TIED_HIGH : TIED_LOW), wires: [] }));
  return { table: reduced, fanins: range(reduced.variables), control: Uint8Array.from(control), pins };
}

export interface SpiceOptions extends Partial<Conditions>, StageControl {
  /** Runs with mismatch, beside the nominal one. @default 0 */
  trials?: number;
  seed?: number;
  part?: string;
  /** By default the circuit's own. */
  periodPs?: number;
  /** Also find the setup time at the pins. */
  setup?: boolean;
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
  /** From the clock's edge to the output. */
  delayPs: number;
  /** How long before that edge the pins must change, if it was asked for. */
  setupPs?: number;
  energyFj: number;
  periodPs: number;
  /** `modelFailureRate` is what `vary` would say of this cell. */
  mismatch?: { trials: number; failureRate: number; interval: Interval; modelFailureRate?: number };
}

const MOST_ROWS = 512;
const MISMATCH_STREAM = 8;
/** Of the fast model, for the failure rate that is shown beside the simulated one. */
const MODEL_TRIALS = 4000;

/** Simulates one cell at transistor level, over its whole truth table. */
export async function simulateCell(
  wired: WiredCell,
  target: Target,
  options: SpiceOptions = {},
): Promise<{ report: SpiceReport; circuit: Circuit; nominal: Measurement }> {
  const { supplyV, temperatureC, ageYears, mismatch } = withDefaults(NOMINAL_CONDITIONS, options);
  const { trials = 0, seed = 1, part, periodPs, setup } = options;
  const conditions = { supplyV, temperatureC, ageYears, mismatch };
  const { cell, architecture } = target;
  const build = (draw: () => number): Circuit => circuitOf(wired, target, { conditions, draw, part, periodPs });
  const circuit = build(() => 0);
  checkOptions(options, circuit, target);
  const variation = trials > 0 && part === undefined ? variationOf(target, conditions) : undefined;
  const table = circuit.table ?? wired.table;
  const patterns = circuit.table ? range(2 ** table.variables) : pinPatterns(wired.pins, wired.fanins);
  if (patterns.length > MOST_ROWS) {
    throw new InputError(`this function has ${patterns.length} rows; the limit is ${MOST_ROWS}`);
  }
  const expected = patterns.map((_, row) => table.get(row)).join('');
  const engine = await loadSpice();
  const stimulation = { pinCount: cell.pinCount, patterns, temperatureC };
  const nominal = await measure(engine, circuit, stimulation);

  const sampleMismatch = async (): Promise<SpiceReport['mismatch']> => {
    const random = new Random(seed, MISMATCH_STREAM);
    let failures = 0;
    for (let trial = 0; trial < trials; trial++) {
      checkpoint(options, 'mismatch trials', trial / trials);
      const { outputs } = await measure(
        engine,
        build(() => normal(random)),
        stimulation,
      );
      if (outputs.join('') !== expected) failures++;
    }
    const model = variation && new CellTrials(variation, wired, wired);
    return {
      trials,
      failureRate: failures / trials,
      interval: proportionInterval(failures, trials),
      modelFailureRate: model?.rareFailure(MODEL_TRIALS, random).rate,
    };
  };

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
    setupPs: setup && observed === expected ? await findSetupPs(engine, circuit, stimulation, nominal) : undefined,
    energyFj: nominal.energyFj,
    periodPs: circuit.periodPs,
    mismatch: trials > 0 ? await sampleMismatch() : undefined,
  };
  return { report, circuit, nominal };
}

function checkOptions({ part, periodPs, setup }: SpiceOptions, circuit: Circuit, { cell, architecture }: Target): void {
  const cells = `the cells of "${architecture.name}"`;
  if (part !== undefined && !circuit.table) throw new InputError(`${cells} are one gate, and have no parts`);
  if (periodPs !== undefined && periodPs !== circuit.periodPs) {
    throw new InputError(`${cells} can be simulated only at a period of ${circuit.periodPs} ps`);
  }
  if (setup && cell.phased) throw new InputError(`${cells} read their pins for a whole phase, and have no setup time`);
}

function circuitOf(wired: WiredCell, { cell, device }: Target, options: CircuitOptions): Circuit {
  if (!cell.circuit) throw new InputError(`the family "${device.family}" has no transistor-level circuit`);
  const circuit = cell.circuit(device.cell, wired.control, options);
  if (!circuit) throw new InputError(`the device "${device.name}" has no "cell.variation" section`);
  return circuit;
}
