import { countBits, range, sum } from '../../../base/arrays.js';
import { InfeasibleError } from '../../../base/errors.js';
import { checkpoint } from '../../../base/stage.js';
import { FEMTOJOULES_PER_UW_PS } from '../../../cells/family.js';
import { mobileCircuit } from '../../../cells/mobile/circuit.js';
import { elementGates, PHASES } from '../../../cells/mobile/element.js';
import { diodesOf, elementSize, fullDraw, type MobileFigures } from '../../../cells/mobile/figures.js';
import { expectedSwitchingArea } from '../../../cells/mobile/switching-area.js';
import { HIGH, wiringsOf } from '../../../cells/mobile/wirings.js';
import { NOMINAL_CONDITIONS } from '../../../cells/variation.js';
import type { SpiceEngine } from '../../../engines/spice.js';
import { TruthTable } from '../../../logic/truth-table.js';
import { integral, measure } from '../bench.js';
import {
  type Characterizing,
  CHARACTERIZING_STAGE,
  fitWeights,
  type SimulatedFigures,
  simulatedFigure,
} from './characterization.js';

const BUFFER = TruthTable.variable(1, 0);
const AND = TruthTable.fromRows(2, (row) => row === 3);
const NOR = TruthTable.fromRows(2, (row) => row === 0);
const PARITY = TruthTable.fromRows(3, (row) => countBits(row) & 1);

/** What is fitted: each element with these functions, at these multiples of its least period. */
const FITTED = [
  { inputs: 3, tables: [BUFFER, AND, NOR, PARITY] },
  { inputs: 4, tables: [BUFFER, PARITY] },
] as const;
const PERIOD_MULTIPLES = [1, 3, 10];
/** The valley of a diode's curve is assumed, and may plausibly lie between these shares of its peak. */
const VALLEY_RANGE = [0.1, 0.33];

interface Point {
  inputs: 3 | 4;
  table: TruthTable;
  periodPs: number;
}

interface Cycle {
  /** The whole CV^2, and the peak current for the whole cycle. */
  terms: number[];
  /** What the clocks deliver, less what they take back as they fall; and without that. */
  netFj: number;
  deliveredFj: number;
}

/**
 * Fits the energy of a cycle as a share of CV^2 and a share of the peak current's. The ranges cover the diodes' valley,
 * and a clock generator that recovers no charge.
 */
export async function characterizeMobile(work: Characterizing, figures: MobileFigures): Promise<SimulatedFigures> {
  const periodsPs = PERIOD_MULTIPLES.map((multiple) => multiple * PHASES * figures.phasePs.value);
  const points = FITTED.flatMap(({ inputs, tables }) =>
    tables.flatMap((table) => periodsPs.map((periodPs): Point => ({ inputs, table, periodPs }))),
  );
  const simulate = async (chosen: Point[], valleyShare?: number): Promise<Cycle[]> => {
    const cycles: Cycle[] = [];
    for (const point of chosen) {
      if (valleyShare === undefined) checkpoint(work, CHARACTERIZING_STAGE, cycles.length / chosen.length);
      cycles.push(await measureCycle(work.engine, point, figures, valleyShare));
    }
    return cycles;
  };
  const fit = (cycles: Cycle[], key: 'netFj' | 'deliveredFj'): number[] =>
    fitWeights(cycles.map((cycle) => ({ terms: cycle.terms, value: cycle[key] })));
  const nominal = fit(await simulate(points), 'netFj');
  const buffers = points.filter(({ inputs, table }) => inputs === 3 && table === BUFFER);
  const low = fit(await simulate(buffers, VALLEY_RANGE[0]), 'netFj');
  const high = fit(await simulate(buffers, VALLEY_RANGE[1]), 'deliveredFj');
  const note = `A fit to ${points.length} runs of both elements, at ${periodsPs[0]} to ${periodsPs.at(-1)} ps`;
  return {
    conductionShare: simulatedFigure(nominal[1], [low[1], high[1]], note),
    chargeShare: simulatedFigure(nominal[0], [low[0], high[0]], note),
  };
}

async function measureCycle(
  engine: SpiceEngine,
  { inputs, table, periodPs }: Point,
  figures: MobileFigures,
  valleyShare = diodesOf(figures).valleyShare,
): Promise<Cycle> {
  const gates = elementGates(inputs);
  const [{ pins, control }] = wiringsOf(table, inputs).filter(({ inverted }) => inverted === 0);
  const levelOf = (variable: number, row: number): number =>
    variable >= 0 ? (row >> variable) & 1 : Number(variable === HIGH);
  const rows = range(2 ** table.variables);
  const patterns = rows.map((row) => sum(pins.map((variable, pin) => levelOf(variable, row) << pin)));
  const options = { conditions: NOMINAL_CONDITIONS, draw: (): number => 0, periodPs };
  const circuit = mobileCircuit(gates, control, { ...diodesOf(figures), valleyShare }, options);
  const { temperatureC } = NOMINAL_CONDITIONS;
  const { outputs, energyFj, transient } = await measure(engine, circuit, {
    pinCount: pins.length,
    patterns,
    temperatureC,
  });
  if (rows.some((row) => outputs[row] !== table.get(row))) {
    throw new InfeasibleError(`the element does not give its truth table at a period of ${periodPs} ps`);
  }

  const deliveredJ = circuit.supplies.map((node) => {
    const volts = transient.traces.get(`v(${node})`) as number[];
    const amps = transient.traces.get(`i(v${node})`) as number[];
    const watts = (index: number): number => Math.max(0, -volts[index] * amps[index]);
    return integral(transient.times, watts, periodPs, (rows.length + 1) * periodPs);
  });
  const pinOnes = pins.map((variable) => sum(rows.map((row) => levelOf(variable, row))) / rows.length);
  const switchingUnits = expectedSwitchingArea(gates, figures.gates, control, pinOnes);
  const { chargeFj, peakUw } = fullDraw(elementSize(gates, figures.gates), figures, switchingUnits);
  return {
    terms: [chargeFj, peakUw * periodPs * FEMTOJOULES_PER_UW_PS],
    netFj: energyFj,
    deliveredFj: (1e15 * sum(deliveredJ)) / rows.length,
  };
}
