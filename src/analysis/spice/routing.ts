import { clockSource, Cmos, PROCESSES } from '../../cells/circuit.js';
import type { SpiceEngine } from '../../engines/spice.js';
import { range } from '../../base/arrays.js';
import { crossings, energyFj } from './bench.js';

const SUPPLY_V = 1.2;
const PERIOD_PS = 4000;
const STIMULUS = { highV: SUPPLY_V, edgePs: 100, risePs: 40, highPs: PERIOD_PS / 2, periodPs: PERIOD_PS };
/** The middle stage is timed, so that a like one drives it and a like one loads it. */
const STAGES = 3;

/**
 * A wire's multiplexer has 4 ways, and it drives 25 um of metal and seven more multiplexers. A pin's has 8 ways, and
 * drives only the cell.
 */
const SWITCHES = {
  wire: { levels: 2, driverSize: 3, metalFf: 5, idleLoads: 6 },
  input: { levels: 3, driverSize: 1, metalFf: 1, idleLoads: 0 },
};
/** The metal is assumed, and may plausibly be from this many times as much to that many. */
const METAL_RANGE = [0.4, 3];

/**
 * The delay and the energy per change of each kind of routing switch, in 65 nm predictive CMOS: trees of pass gates
 * with a two-stage driver, in a chain.
 */
export async function measureRouting(
  engine: SpiceEngine,
): Promise<Record<string, { value: number; range: [number, number] }>> {
  const nominal = await measureWith(engine, 1);
  const low = await measureWith(engine, METAL_RANGE[0]);
  const high = await measureWith(engine, METAL_RANGE[1]);
  return Object.fromEntries(
    Object.entries(nominal).map(([key, value]) => [key, { value, range: [low[key], high[key]] }]),
  );
}

async function measureWith(engine: SpiceEngine, metalFactor: number): Promise<Record<string, number>> {
  const figures: Record<string, number> = {};
  for (const [kind, { levels, driverSize, metalFf, idleLoads }] of Object.entries(SWITCHES)) {
    const cmos = new Cmos(65);
    for (let stage = 0; stage < STAGES; stage++) {
      const nodes = [`s${stage}`, ...range(levels).map((level) => `tree${stage}_${level}`)];
      for (let level = 0; level < levels; level++) {
        cmos.passGate(nodes[level + 1], nodes[level], 'vdd', '0');
        cmos.passGate(nodes[level + 1], '0', '0', 'vdd');
      }
      cmos.inverter(`drive${stage}`, nodes[levels]);
      cmos.inverter(`s${stage + 1}`, `drive${stage}`, driverSize);
      cmos.capacitor(`s${stage + 1}`, metalFactor * metalFf);
      for (let load = 0; load < idleLoads; load++) cmos.passGate(`s${stage + 1}`, '0', '0', 'vdd');
    }
    const deck = [
      'Limen routing',
      `.include ${PROCESSES[65].card}`,
      `vvdd vdd 0 ${SUPPLY_V}`,
      clockSource('s0', STIMULUS),
      ...cmos.lines,
      '.save v(s1) v(s2) v(vdd) i(vvdd)',
      `.tran 5p ${PERIOD_PS}p`,
      '.end',
      '',
    ];
    const transient = await engine.run(deck.join('\n'));
    const before = crossings(transient, 'v(s1)', SUPPLY_V / 2);
    const after = crossings(transient, 'v(s2)', SUPPLY_V / 2);
    figures[`${kind}DelayPs`] = Math.max(after[0] - before[0], after[1] - before[1]);
    figures[`${kind}EnergyFj`] = energyFj(transient, ['vdd'], 0, PERIOD_PS) / (2 * STAGES);
  }
  return figures;
}
