import type { SpiceEngine } from '../../engines/spice.js';
import { range } from '../../base/arrays.js';
import { constantLookup, type Edges, type FlipFlop, type Lookup } from '../../logic/cell-library.js';
import {
  average,
  FEMTOJOULES_PER_NW_PS,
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
/** In that search: when the clock rises, how long the output then has, and its load. */
const CONSTRAINT_EDGE_PS = 380;
const SETTLING_PS = 300;
const CONSTRAINT_LOAD_PER_DRIVE_FF = 4;
/** The load where the output does not move. */
const LIGHT_LOAD_FF = 1;
/** A femtojoule in this time is a thousand nanowatts. */
const LEAKAGE_RUN_PS = 1000;
const DATA_PIN = 0;
const CLOCK_PIN = 1;

const at = (...halfCycles: number[]): number[] => halfCycles.map((count) => count * HALF_CYCLE_PS);
const trial = (data: Stimulus, clock: Stimulus, stored: number, loadFf: number): Trial => ({
  inputs: [data, clock],
  loadFf,
  state: { slave_n: 1 - stored },
});

/** Bisects all the entries of a constraint's two tables together. */
async function constraint(engine: SpiceEngine, cell: CellCircuit, kind: 'setup' | 'hold'): Promise<Edges<Lookup>> {
  const edgePs = CONSTRAINT_EDGE_PS;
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
        CONSTRAINT_LOAD_PER_DRIVE_FF * cell.drive,
      );
    });
    const changes = (await runTrials(engine, cell, trials, edgePs + SETTLING_PS)).map((seen) => seen.crossingsPs(0.5));
    return changes.map((times) => (times.length === 1 ? times[0] - edgePs : Infinity));
  };
  const relaxed = await delays(cases.map(() => 2 * WINDOW_PS));
  for (let step = 0; step < HALVINGS; step++) {
    const margins = cases.map(({ fails, passes }) => (fails + passes) / 2);
    const measured = await delays(margins);
    for (const [index, bracket] of cases.entries()) {
      if (measured[index] < DEGRADATION * relaxed[index]) bracket.passes = margins[index];
      else bracket.fails = margins[index];
    }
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
  const trials = range(8).map((row) => {
    const data = row & 1;
    const clock = (row >> 1) & 1;
    const stored = row >> 2;
    return {
      ...trial({ start: data }, { start: clock }, stored, LIGHT_LOAD_FF),
      ...(clock ? { state: { master: stored } } : {}),
    };
  });
  // A node that is forced at the start hides its leakage, so this takes the difference of two runs.
  const short = await runTrials(engine, cell, trials, LEAKAGE_RUN_PS);
  const long = await runTrials(engine, cell, trials, 2 * LEAKAGE_RUN_PS);
  return average(long.map(({ energyFj }, index) => 1000 * (energyFj - short[index].energyFj)));
}

/** The energy of a run, without what leaked. */
function spentFj({ energyFj }: Observation, leakageNw: number, endPs: number): number {
  return energyFj - FEMTOJOULES_PER_NW_PS * leakageNw * endPs;
}

/**
 * One pin makes a pulse while the output stays, for each slew and stored bit. The clock is low while the data pulses.
 */
async function pulseAlone(
  engine: SpiceEngine,
  cell: CellCircuit,
  pin: number,
  leakageNw: number,
): Promise<{ capacitanceFf: number; ownEnergyFj: Lookup }> {
  const [risePs, topPs, fallPs, endPs] = at(0.5, 1.2, 1.5, 2.5);
  const trials = SLEWS_PS.flatMap((slewPs) =>
    [0, 1].map((stored) => {
      const pulse = { start: 0, slewPs, changesPs: [risePs, fallPs] };
      return pin === DATA_PIN
        ? trial(pulse, { start: 0 }, stored, LIGHT_LOAD_FF)
        : trial({ start: stored }, pulse, stored, LIGHT_LOAD_FF);
    }),
  );
  const seen = await runTrials(engine, cell, trials, endPs);
  const pulsesFj = seen.map((one) => spentFj(one, leakageNw, endPs));
  // A pulse is two changes.
  const values = SLEWS_PS.map((_, row) => rounded(average(pulsesFj.slice(2 * row, 2 * row + 2)) / 2));
  return {
    capacitanceFf: rounded(average(seen.map((one) => one.capacitanceFf(pin, 0, topPs)))),
    ownEnergyFj: { rows: SLEWS_PS, columns: [0], values },
  };
}

export async function characterizeFlipFlop(engine: SpiceEngine, cell: CellCircuit): Promise<FlipFlop> {
  const { name, areaUm2, output, inputs } = cell;
  const leakageNw = await leakageOf(engine, cell);
  const data = await pulseAlone(engine, cell, DATA_PIN, leakageNw);
  const clock = await pulseAlone(engine, cell, CLOCK_PIN, leakageNw);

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
    return (spentFj(seen[point], leakageNw, endPs) - pinsFj - loadFf * SUPPLY_V ** 2) / 2;
  });
  return {
    name,
    areaUm2,
    leakageNw: rounded(leakageNw),
    output,
    inputs: [
      {
        name: inputs[DATA_PIN],
        ...data,
        arcs: [],
        outputEnergyFj: constantLookup(0),
        setupPs: await constraint(engine, cell, 'setup'),
        holdPs: await constraint(engine, cell, 'hold'),
      },
    ],
    clock: {
      name: inputs[CLOCK_PIN],
      ...clock,
      arcs: [{ sense: 'either', delayPs: byEdge('delayPs'), slewPs: byEdge('slewPs') }],
      outputEnergyFj: grid.table(energiesFj),
    },
  };
}
