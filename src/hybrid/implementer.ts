import { maximum, sum } from '../logic/arrays.js';
import { lookUp } from '../logic/cell-library.js';
import { InfeasibleError } from '../logic/errors.js';
import type { StageControl } from '../logic/stage.js';
import { IDENTITY } from '../logic/truth-table.js';
import { type Deadlines, type HybridCost, mapperDelayPs, mapWithAbc, type Recipe } from './abc-mapping.js';
import { type Blueprint, blueprintOf, logicToMap, withMappedLogic } from './blueprint.js';
import type { CellDesign, Constraints } from './cell-design.js';
import { draftOf } from './draft.js';
import { simulateSwitching, type Stimulus } from './power.js';
import { Pricing, type Rates } from './pricing.js';
import { size, type Sized } from './sizer.js';
import type { Technology } from './technology.js';
import { CellTiming } from './timer.js';

export interface ImplementOptions extends StageControl, Omit<Stimulus, 'cycles'> {
  cost: HybridCost;
  /** Of sizing. */
  rounds: number;
  /** Of ABC's first mapping. Each later one would otherwise still gain from the structure alone. */
  firstPasses: number;
  cycles: number;
}

/** A sized netlist with what it measures. Its `cost` is the chosen one, and infinite if it misses the period. */
export interface Implementation extends Sized {
  areaUm2: number;
  leakageNw: number;
  cyclesFj: number[];
  clockFj: number;
}

/** The least period is where one percent less would cost this many percent more. */
const PERIOD_WORTH = 10;
/** The other of power and area weighs this much, so that it is not squandered. */
const SIDE_WEIGHT = 0.1;
const SIZING_CYCLES = 64;
const DEADLINE_STEP = 1.04;

/** Maps, sizes and measures. The baseline and the hybrid go through this one piece of code. */
export class Implementer {
  constructor(
    readonly technology: Technology,
    readonly constraints: Constraints,
    private readonly options: ImplementOptions,
  ) {}

  time(design: CellDesign, check: 'setup' | 'hold' = 'setup'): CellTiming {
    return new CellTiming(design, this.technology, this.constraints, check);
  }

  get rates(): Rates {
    const { nand, typicalLoadFf, switchingFj } = this.technology;
    // An ordinary gate's energy in a cycle, over its area, is the rate of exchange between the two.
    const perArea = (0.3 * typicalLoadFf * switchingFj) / Math.max(1e-9, nand.areaUm2);
    const energy = this.options.cost === 'power' ? 1 : 0;
    return { area: energy ? SIDE_WEIGHT * perArea : 1, energy, leakage: energy * 1e-6 * this.constraints.periodPs };
  }

  pricing({ draft }: Sized): Pricing {
    return new Pricing(draft, this.time(draft), this.technology, this.rates);
  }

  /** As fast as it goes, whatever the period asked for. With `restructure`, a flattened form of the logic competes too. */
  async fastest(blueprint: Blueprint, restructure: boolean): Promise<Sized> {
    const deadlines = this.deadlines(blueprint, 1);
    const found: Sized[] = [];
    for (const flatten of restructure ? [false, true] : [false]) {
      const mapped = await this.map(blueprint, { ...deadlines, rootsPs: deadlines.rootsPs.map(() => 0) }, { passes: this.options.firstPasses, flatten });
      if (mapped) found.push(this.size(mapped, false, PERIOD_WORTH));
    }
    const best = found.sort((one, other) => one.cost * one.periodPs ** PERIOD_WORTH - other.cost * other.periodPs ** PERIOD_WORTH).at(0);
    if (!best) throw new InfeasibleError('ABC could not map the design to this library');
    if (best.cost === Infinity) throw new InfeasibleError('no buffers of this library mend the hold times; lower --skew');
    return best;
  }

  /** Sizes a netlist to the period. */
  fit(design: CellDesign, kvffs: boolean): Implementation {
    return this.measure(this.size(design, kvffs));
  }

  /**
   * Maps a netlist, or a changed one in its place, into the slack, and returns the cheapest result or else `start`. The mapper knows no loads,
   * so its deadlines are scaled by how it would time the best netlist so far: tighter after a miss, and looser after a success.
   * If every try misses the period there is one more.
   */
  async improve(start: Implementation, kvffs: boolean, mappings: number, changed?: Blueprint): Promise<Implementation> {
    let [best, blueprint, stretch, met] = [start, changed ?? blueprintOf(start.draft), 1, false];
    for (let attempt = 0; attempt < mappings + Number(mappings > 0 && !met); attempt++) {
      const mapped = await this.map(blueprint, this.deadlines(blueprint, stretch * this.mapperScale(best)), { passes: 1, flatten: false });
      if (!mapped) break;
      const found = this.fit(mapped, kvffs);
      if (process.env.TRACE) console.error(`  stretch ${stretch.toFixed(3)} gates ${found.draft.gates.length} period ${found.periodPs.toFixed(0)} cost ${found.cost.toFixed(0)} area ${found.areaUm2.toFixed(0)} t=${(performance.now() / 1000).toFixed(1)}`);
      stretch = found.cost < best.cost ? 1 : found.cost === Infinity ? stretch / DEADLINE_STEP : stretch * Math.sqrt(DEADLINE_STEP);
      if (found.cost < Infinity) [blueprint, met] = [blueprintOf(found.draft), true];
      if (found.cost < best.cost) best = found;
    }
    return best;
  }

  measure(sized: Sized): Implementation {
    const { draft, periodPs } = sized;
    const cells = [...draft.gates, ...draft.registers].map(({ cell }) => cell);
    const [areaUm2, leakageNw] = [sum(cells.map((cell) => cell.areaUm2)), sum(cells.map((cell) => cell.leakageNw))];
    const { cyclesFj, clockFj } = simulateSwitching(this.time(draft), this.technology, this.options);
    const cost = this.options.cost === 'area' ? areaUm2 : sum(cyclesFj) / cyclesFj.length + 1e-6 * leakageNw * this.constraints.periodPs;
    return { draft, periodPs, areaUm2, leakageNw, cyclesFj, clockFj, cost: periodPs <= this.constraints.periodPs ? cost : Infinity };
  }

  private size(design: CellDesign, kvffs: boolean, periodWorth?: number): Sized {
    // Other vectors than those that measure the result, so that it is not fitted to them.
    const { toggles } = simulateSwitching(this.time(design), this.technology, { ...this.options, cycles: SIZING_CYCLES, seed: this.options.seed + 1 });
    return size(draftOf(design, toggles), this.technology, this.constraints, { ...this.options, rates: this.rates, kvffs, periodWorth });
  }

  private async map(blueprint: Blueprint, deadlines: Deadlines, recipe: Recipe): Promise<CellDesign | undefined> {
    const mapped = await mapWithAbc(logicToMap(blueprint), this.technology, this.options.cost, deadlines, recipe);
    if (process.env.TRACE && mapped) console.error(`  abc ${mapped.gates.length} ${(this.constraints.periodPs - this.time(withMappedLogic(blueprint, mapped)).worstSlackPs).toFixed(0)} t=${(performance.now() / 1000).toFixed(1)}`);
    return mapped && withMappedLogic(blueprint, mapped);
  }

  private deadlines({ inputs, outputs, registers }: Pick<Blueprint, 'inputs' | 'registers'> & { outputs: unknown[] }, scale: number): Deadlines {
    const { technology } = this;
    const { periodPs, inputDelayPs, outputDelayPs } = this.constraints;
    const { clocksPs } = this.time({ name: '', inputs, registers: registers.map((register) => ({ ...register, pins: [] })), gates: [], outputs: [] });
    const setupOf = ({ cell }: (typeof registers)[number]): number => maximum(cell.inputs[0].setupPs.map((table) => lookUp(table, technology.typicalSlewPs, technology.typicalSlewPs)), -Infinity);
    return {
      inputsPs: [...inputs.map(() => inputDelayPs), ...registers.map(({ cell }, register) => clocksPs[register] + technology.typicalDelayPs(cell.clock))].map((time) => scale * time),
      rootsPs: [...outputs.map(() => periodPs - outputDelayPs), ...registers.flatMap((register, index) => register.pins.map(() => periodPs + clocksPs[index] - setupOf(register)))].map((time) => scale * time),
    };
  }

  /** The mapper's idea of a sized netlist's delay over the timer's, at the ends where time is dear. */
  private mapperScale({ draft }: Sized): number {
    const timing = this.time(draft);
    const times = this.deadlines(draft, 1).inputsPs;
    for (const { cell, fanins } of draft.gates) times.push(maximum(fanins.map((fanin, pin) => times[fanin] + (cell.table.equals(IDENTITY) ? 0 : mapperDelayPs(this.technology, cell, pin)))));
    const ends = [...draft.outputs, ...draft.registers.flatMap(({ pins, prices }) => pins.map((signal, pin) => ({ signal, price: prices[pin] })))].filter(({ signal }) => timing.time(signal) > 0);
    return sum(ends.map(({ signal, price }) => price * times[signal])) / sum(ends.map(({ signal, price }) => price * timing.time(signal))) || 1;
  }
}
