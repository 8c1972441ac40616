import { maximum, sum } from '../logic/arrays.js';
import { lookUp } from '../logic/cell-library.js';
import type { StageControl } from '../logic/stage.js';
import { IDENTITY } from '../logic/truth-table.js';
import { type Deadlines, type HybridCost, mapperDelayPs, mapWithAbc } from './abc-mapping.js';
import { type Blueprint, logicToMap, withMappedLogic } from './blueprint.js';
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
  /** Mappings in each search for the best deadlines. */
  mappings: number;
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
export const PERIOD_WORTH = 10;
/** The other of power and area weighs this much, so that it is not squandered. */
const SIDE_WEIGHT = 0.1;
const SIZING_CYCLES = 64;
const DEADLINE_STEP = 1.05;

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

  /** As fast as it goes, whatever the period asked for. */
  async fastest(blueprint: Blueprint): Promise<Sized | undefined> {
    const deadlines = this.deadlines(blueprint, 1);
    const mapped = await this.map(blueprint, { ...deadlines, rootsPs: deadlines.rootsPs.map(() => 0) });
    return mapped && this.size(mapped, false, PERIOD_WORTH);
  }

  /** Sizes a netlist to the period. */
  fit(design: CellDesign, kvffs: boolean): Implementation {
    return this.measure(this.size(design, kvffs));
  }

  /** Maps into the slack. The mapper knows no loads, so its deadlines are scaled as `like` suggests, and then moved while that helps. */
  async remap(blueprint: Blueprint, like: Sized, kvffs: boolean, mappings = this.options.mappings): Promise<Implementation | undefined> {
    let [scale, step] = [this.mapperScale(like), DEADLINE_STEP];
    let best: (Implementation & { scale: number }) | undefined;
    for (let attempt = 0; attempt < mappings; attempt++) {
      const mapped = await this.map(blueprint, this.deadlines(blueprint, scale));
      if (!mapped) break;
      const found = this.fit(mapped, kvffs);
      if (process.env.TRACE) console.error(`  scale ${scale.toFixed(3)} gates ${found.draft.gates.length} period ${found.periodPs.toFixed(0)} cost ${found.cost.toFixed(0)} area ${found.areaUm2.toFixed(0)} t=${(performance.now() / 1000).toFixed(1)}`);
      if (found.cost === Infinity && (!best || best.cost === Infinity)) step = 1 / DEADLINE_STEP;
      else if (best && found.cost >= best.cost) step = attempt === 1 ? 1 / step : 1 / Math.sqrt(step);
      if (!best || found.cost < best.cost || best.cost === Infinity) best = { ...found, scale };
      scale = best.scale * step;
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

  private async map(blueprint: Blueprint, deadlines: Deadlines): Promise<CellDesign | undefined> {
    const mapped = await mapWithAbc(logicToMap(blueprint), this.technology, this.options.cost, deadlines);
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
