import type { SpiceEngine } from '../../engines/spice.js';
import { maximum, range } from '../../base/arrays.js';
import {
  type Arc,
  constantLookup,
  type Edges,
  type LogicCell,
  type Lookup,
  type Pin,
} from '../../logic/cell-library.js';
import { average, FEMTOJOULES_PER_NW_PS, gridOf, responses, rounded, runTrials, SUPPLY_V } from './cell-bench.js';
import type { GateCircuit } from './standard-cells.js';

/** When the pin under test rises and falls, and when the run ends. */
const RISE_PS = 130;
const FALL_PS = 1330;
const END_PS = 2530;
/** Leakage is read at the start, so its run can be short. */
const STILL_PS = 20;

/**
 * Pulses one pin in every state of the others that lets it through. Delays and slews are the worst of those; energy and
 * capacitance, the mean.
 */
async function characterizePin(
  engine: SpiceEngine,
  cell: GateCircuit,
  pin: number,
  leakagesNw: number[],
): Promise<Pin> {
  const { table, inputs } = cell;
  const grid = gridOf(cell);
  const states = [];
  for (const row of range(2 ** inputs.length)) {
    const raised = row | (1 << pin);
    if (table.get(row) === table.get(raised)) continue;
    const trials = grid.points.map(({ slewPs, loadFf }) => ({
      loadFf,
      inputs: inputs.map((_, input) => ({
        start: (row >> input) & 1,
        slewPs,
        changesPs: input === pin ? [RISE_PS, FALL_PS] : [],
      })),
    }));
    const seen = await runTrials(engine, cell, trials, END_PS);
    const leakedFj =
      FEMTOJOULES_PER_NW_PS *
      (leakagesNw[raised] * (FALL_PS - RISE_PS) + leakagesNw[row] * (END_PS - FALL_PS + RISE_PS));
    states.push({
      sense: table.get(raised) ? 'positive' : 'negative',
      changes: seen.map((one) => responses(cell, one, [RISE_PS, FALL_PS])),
      energiesFj: seen.map(
        ({ energyFj }, point) => (energyFj - leakedFj - grid.points[point].loadFf * SUPPLY_V ** 2) / 2,
      ),
      capacitanceFf: average(seen.map((one) => one.capacitanceFf(pin, 0, FALL_PS - RISE_PS))),
    });
  }
  const arcs: Arc[] = [];
  for (const sense of ['positive', 'negative'] as const) {
    const own = states.filter((state) => state.sense === sense);
    const worst = (figure: 'delayPs' | 'slewPs', change: number): Lookup =>
      grid.table(
        grid.points.map((_, point) =>
          maximum(
            own.map(({ changes }) => changes[point][change][figure]),
            -Infinity,
          ),
        ),
      );
    const byEdge = (figure: 'delayPs' | 'slewPs'): Edges<Lookup> =>
      sense === 'positive' ? [worst(figure, 0), worst(figure, 1)] : [worst(figure, 1), worst(figure, 0)];
    if (own.length > 0) arcs.push({ sense, delayPs: byEdge('delayPs'), slewPs: byEdge('slewPs') });
  }
  const energies = states.map(({ energiesFj }) => energiesFj);
  return {
    name: inputs[pin],
    capacitanceFf: rounded(average(states.map(({ capacitanceFf }) => capacitanceFf))),
    arcs,
    outputEnergyFj: grid.table(grid.points.map((_, point) => average(energies.map((energiesFj) => energiesFj[point])))),
    ownEnergyFj: constantLookup(0),
  };
}

export async function characterizeGate(engine: SpiceEngine, cell: GateCircuit): Promise<LogicCell> {
  const { name, areaUm2, output, table } = cell;
  const still = range(2 ** table.variables).map((row) => ({
    loadFf: 1,
    inputs: cell.inputs.map((_, input) => ({ start: (row >> input) & 1 })),
  }));
  const leakagesNw = (await runTrials(engine, cell, still, STILL_PS)).map(({ leakageNw }) => leakageNw);
  const inputs: Pin[] = [];
  for (const pin of range(table.variables)) inputs.push(await characterizePin(engine, cell, pin, leakagesNw));
  return { name, areaUm2, leakageNw: rounded(average(leakagesNw)), output, inputs, table };
}
