import type { SpiceEngine } from '../../engines/spice.js';
import { sum } from '../../base/arrays.js';
import { constantLookup, type Edges, type FlipFlop, type Lookup } from '../../logic/cell-library.js';
import {
  gridOf,
  type Observation,
  responses,
  rounded,
  runTrials,
  SLEWS_PS,
  type Stimulus,
  SUPPLY_V,
  type Trial,
} from './cell-bench.js';
import type { CellCircuit } from './standard-cells.js';

const HALF_CYCLE_PS = 500;
const CONSTRAINT_CLOCK_SLEWS_PS = [8, 70];
/** Setup and hold are where the clock-to-output delay has grown by this factor. */
const DEGRADATION = 1.1;
/** The search covers this much on both sides of the clock edge, and halves it down to a picosecond. */
const WINDOW_PS = 128;
const HALVINGS = 8;

const mean = (values: number[]): number => sum(values) / values.length;
const at = (...halfCycles: number[]): number[] => halfCycles.map((count) => count * HALF_CYCLE_PS);
const trial = (data: Stimulus, clock: Stimulus, stored: number, loadFf: number): Trial => ({
  inputs: [data, clock],
  loadFf,
  state: { slave_n: 1 - stored },
});

/** Bisects all the entries of a constraint's two tables together. */
async function constraint(engine: SpiceEngine, cell: CellCircuit, kind: 'setup' | 'hold'): Promise<Edges<Lookup>> {
  const edgePs = 380;
  const cases = [0, 1].flatMap((start) =>
    CONSTRAINT_CLOCK_SLEWS_PS.flatMap((clockPs) =>
      SLEWS_PS.map((dataPs) => ({ start, clockPs, dataPs, fails: -WINDOW_PS, passes: WINDOW_PS })),
    ),
  );
  const delays = async (marginsPs: number[]): Promise<number[]> => {
    const trials = cases.map(({ start, clockPs, dataPs }, index) => {
      const data = { start, slewPs: dataPs, changesPs: [edgePs + (kind === 'setup' ? -1 : 1) * marginsPs[index]] };
      return trial(
        data,
        { start: 0, slewPs: clockPs, changesPs: [edgePs] },
        kind === 'setup' ? start : 1 - start,
        4 * cell.drive,
      );
    });
    const changes = (await runTrials(engine, cell, trials, edgePs + 300)).map((seen) => seen.crossingsPs(0.5));
    return changes.map((times) => (times.length === 1 ? times[0] - edgePs : Infinity));
  };
  const relaxed = await delays(cases.map(() => 2 * WINDOW_PS));
  for (let step = 0; step < HALVINGS; step++) {
    const margins = cases.map(({ fails, passes }) => (fails + passes) / 2);
    (await delays(margins)).forEach(
      (delay, index) => (cases[index][delay < DEGRADATION * relaxed[index] ? 'passes' : 'fails'] = margins[index]),
    );
  }
  if (relaxed.includes(Infinity) || cases.some(({ fails, passes }) => fails === -WINDOW_PS || passes === WINDOW_PS)) {
    throw new Error(`the ${kind} time of ${cell.name} is beyond ${WINDOW_PS} ps`);
  }
  const table = (start: number): Lookup => ({
    rows: CONSTRAINT_CLOCK_SLEWS_PS,
    columns: SLEWS_PS,
    values: cases.filter((one) => one.start === start).map(({ passes }) => passes),
  });
  return [table(0), table(1)];
}

/** The mean over the clock's level, the data and the stored bit. */
async function leakageOf(engine: SpiceEngine, cell: CellCircuit): Promise<number> {
  const trials = [0, 1, 2, 3, 4, 5, 6, 7].map((row) => {
    const data = row & 1;
    const clock = (row >> 1) & 1;
    const stored = row >> 2;
    return { ...trial({ start: data }, { start: clock }, stored, 1), ...(clock ? { state: { master: stored } } : {}) };
  });
  // A node that is forced at the start hides its leakage, so this takes the difference of two runs.
  const short = await runTrials(engine, cell, trials, 1000);
  const long = await runTrials(engine, cell, trials, 2000);
  return mean(long.map(({ energyFj }, index) => 1000 * (energyFj - short[index].energyFj)));
}

export async function characterizeFlipFlop(engine: SpiceEngine, cell: CellCircuit): Promise<FlipFlop> {
  const { name, areaUm2, output, inputs } = cell;
  const leakageNw = await leakageOf(engine, cell);
  const spentFj = ({ energyFj }: Observation, endPs: number): number => energyFj - 1e-6 * leakageNw * endPs;

  // One pin makes a pulse while the output stays, for each slew and stored bit. The clock is low while the data pulses.
  const alone = async (pin: number): Promise<{ capacitanceFf: number; ownEnergyFj: Lookup }> => {
    const trials = SLEWS_PS.flatMap((slewPs) =>
      [0, 1].map((stored) => {
        const pulse = { start: 0, slewPs, changesPs: at(0.5, 1.5) };
        return pin === 0 ? trial(pulse, { start: 0 }, stored, 1) : trial({ start: stored }, pulse, stored, 1);
      }),
    );
    const seen = await runTrials(engine, cell, trials, 2.5 * HALF_CYCLE_PS);
    const values = SLEWS_PS.map((_, row) =>
      rounded(mean(seen.slice(2 * row, 2 * row + 2).map((one) => spentFj(one, 2.5 * HALF_CYCLE_PS))) / 2),
    );
    return {
      capacitanceFf: rounded(mean(seen.map((one) => one.capacitanceFf(pin, 0, 1.2 * HALF_CYCLE_PS)))),
      ownEnergyFj: { rows: SLEWS_PS, columns: [0], values },
    };
  };
  const data = await alone(0);
  const clock = await alone(1);

  // Two cycles, in which the output rises and falls: four changes of the clock and two of the data.
  const grid = gridOf(cell);
  const dataRow = 1;
  const endPs = 5 * HALF_CYCLE_PS;
  const trials = grid.points.map(({ slewPs, loadFf }) =>
    trial(
      { start: 0, slewPs: SLEWS_PS[dataRow], changesPs: at(0.4, 2.5) },
      { start: 0, slewPs, changesPs: at(1, 2, 3, 4) },
      0,
      loadFf,
    ),
  );
  const seen = await runTrials(engine, cell, trials, endPs);
  const changes = seen.map((one) => responses(cell, one, at(1, 3)));
  const byEdge = (figure: 'delayPs' | 'slewPs'): Edges<Lookup> => [
    grid.table(changes.map(([rise]) => rise[figure])),
    grid.table(changes.map(([, fall]) => fall[figure])),
  ];
  const energiesFj = grid.points.map(({ slewPs, loadFf }, point) => {
    const pinsFj = 4 * clock.ownEnergyFj.values[SLEWS_PS.indexOf(slewPs)] + 2 * data.ownEnergyFj.values[dataRow];
    return (spentFj(seen[point], endPs) - pinsFj - loadFf * SUPPLY_V ** 2) / 2;
  });
  return {
    name,
    areaUm2,
    leakageNw: rounded(leakageNw),
    output,
    inputs: [
      {
        name: inputs[0],
        ...data,
        arcs: [],
        outputEnergyFj: constantLookup(0),
        setupPs: await constraint(engine, cell, 'setup'),
        holdPs: await constraint(engine, cell, 'hold'),
      },
    ],
    clock: {
      name: inputs[1],
      ...clock,
      arcs: [{ sense: 'either', delayPs: byEdge('delayPs'), slewPs: byEdge('slewPs') }],
      outputEnergyFj: grid.table(energiesFj),
    },
  };
}
