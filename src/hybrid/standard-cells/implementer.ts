import { maximum, sum } from '../../base/arrays.js';
import { lookUp } from '../../logic/cell-library.js';
import { InfeasibleError } from '../../base/errors.js';
import type { StageControl } from '../../base/stage.js';
import { IDENTITY } from '../../logic/truth-table.js';
import {
  type Deadlines,
  type HybridCost,
  libraryFiles,
  mapperDelayPs,
  mapWithAbc,
  type Recipe,
} from './abc-mapping.js';
import { type UnmappedDesign, logicToMap, withMappedLogic } from './unmapped-design.js';
import type { StandardCellNetlist, Constraints } from './netlist.js';
import { withEvenPrices } from '../sizing/priced-netlist.js';
import { simulateSwitching, type PowerStimulus } from './switching.js';
import { Pricing, type Rates } from '../sizing/pricing.js';
import { size, type Sized } from '../sizing/sizer.js';
import type { Technology } from './technology.js';
import { StandardCellTiming } from './timer.js';

export interface ImplementOptions extends StageControl, Omit<PowerStimulus, 'cycles'> {
  cost: HybridCost;
  /** Of sizing. */
  rounds: number;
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
/** The mapper's fastest netlist is often no faster once it is sized, and far larger. */
const FIRST_RECIPES: Recipe[] = [
  { choices: '&synch2', relaxation: 3, flatten: false },
  { choices: '&dch', relaxation: 8, flatten: false },
  { choices: '&dch', relaxation: 3, flatten: true },
  { choices: '&dch', relaxation: 0, flatten: false },
  { choices: '&synch2', relaxation: 12, flatten: false },
];

/** Maps, sizes and measures. The baseline and the hybrid go through this one piece of code. */
export class Implementer {
  private libraryFiles?: Record<string, string>;

  constructor(
    readonly technology: Technology,
    readonly constraints: Constraints,
    private readonly options: ImplementOptions,
    /** Those that did best for this design and library. */
    private readonly choices: Recipe['choices'] = '&dch',
  ) {}

  time(netlist: StandardCellNetlist, check: 'setup' | 'hold' = 'setup'): StandardCellTiming {
    return new StandardCellTiming(netlist, this.technology, this.constraints, check);
  }

  get rates(): Rates {
    const { nand, typicalLoadFf, switchingFj } = this.technology;
    // An ordinary gate's energy in a cycle, over its area, is the rate of exchange between the two.
    const perArea = (0.3 * typicalLoadFf * switchingFj) / Math.max(1e-9, nand.areaUm2);
    const energy = this.options.cost === 'power' ? 1 : 0;
    return { area: energy ? SIDE_WEIGHT * perArea : 1, energy, leakage: energy * 1e-6 * this.constraints.periodPs };
  }

  pricing({ netlist }: Sized): Pricing {
    return new Pricing(netlist, this.time(netlist), this.technology, this.rates);
  }

  /** As fast as it goes, whatever the period asked for. */
  async fastest(unmapped: UnmappedDesign, tries: number): Promise<Sized & Recipe> {
    const deadlines = this.deadlines(unmapped, 1);
    const found: (Sized & Recipe)[] = [];
    for (const recipe of FIRST_RECIPES.slice(0, tries)) {
      const mapped = await this.map(unmapped, { ...deadlines, rootsPs: deadlines.rootsPs.map(() => 0) }, recipe);
      if (mapped) found.push({ ...this.size(mapped, false, PERIOD_WORTH), ...recipe });
    }
    const best = found
      .sort((one, other) => one.cost * one.periodPs ** PERIOD_WORTH - other.cost * other.periodPs ** PERIOD_WORTH)
      .at(0);
    if (!best) throw new InfeasibleError('ABC could not map the design to this library');
    if (best.cost === Infinity) {
      throw new InfeasibleError('no buffers of this library mend the hold times; lower --skew');
    }
    return best;
  }

  /** Sizes a netlist to the period. */
  fit(netlist: StandardCellNetlist, kvffs: boolean): Implementation {
    return this.measure(this.size(netlist, kvffs));
  }

  /**
   * Maps into the slack and sizes. The mapper knows no loads, so its deadlines are scaled by how it would time `like`,
   * and by `stretch`.
   */
  async remap(
    unmapped: UnmappedDesign,
    like: Sized,
    stretch: number,
    otherChoices: boolean,
    kvffs: boolean,
  ): Promise<Implementation | undefined> {
    const choices = (this.choices === '&dch') !== otherChoices ? '&dch' : '&synch2';
    const mapped = await this.map(unmapped, this.deadlines(unmapped, stretch * this.mapperScale(like)), {
      choices,
      relaxation: 0,
      flatten: false,
    });
    return mapped && this.fit(mapped, kvffs);
  }

  measure(sized: Sized): Implementation {
    const { netlist, periodPs } = sized;
    const cells = [...netlist.gates, ...netlist.registers].map(({ cell }) => cell);
    const areaUm2 = sum(cells.map((cell) => cell.areaUm2));
    const leakageNw = sum(cells.map((cell) => cell.leakageNw));
    const { cyclesFj, clockFj } = simulateSwitching(this.time(netlist), this.technology, this.options);
    const cost =
      this.options.cost === 'area'
        ? areaUm2
        : sum(cyclesFj) / cyclesFj.length + 1e-6 * leakageNw * this.constraints.periodPs;
    return {
      netlist,
      periodPs,
      areaUm2,
      leakageNw,
      cyclesFj,
      clockFj,
      cost: periodPs <= this.constraints.periodPs ? cost : Infinity,
    };
  }

  private size(netlist: StandardCellNetlist, kvffs: boolean, periodWorth?: number): Sized {
    // Other vectors than those that measure the result, so that it is not fitted to them.
    const { toggles } = simulateSwitching(this.time(netlist), this.technology, {
      ...this.options,
      cycles: SIZING_CYCLES,
      seed: this.options.seed + 1,
    });
    return size(withEvenPrices(netlist, toggles), this.technology, this.constraints, {
      ...this.options,
      rates: this.rates,
      kvffs,
      periodWorth,
    });
  }

  private async map(
    unmapped: UnmappedDesign,
    deadlines: Deadlines,
    recipe: Recipe,
  ): Promise<StandardCellNetlist | undefined> {
    const mapped = await mapWithAbc(
      logicToMap(unmapped),
      this.technology,
      (this.libraryFiles ??= libraryFiles(this.technology, this.options.cost)),
      deadlines,
      recipe,
    );
    return mapped && withMappedLogic(unmapped, mapped);
  }

  private deadlines(
    { inputs, outputs, registers }: Pick<UnmappedDesign, 'inputs' | 'registers'> & { outputs: unknown[] },
    scale: number,
  ): Deadlines {
    const { technology } = this;
    const { periodPs, inputDelayPs, outputDelayPs } = this.constraints;
    const { clocksPs } = this.time({
      name: '',
      inputs,
      registers: registers.map((register) => ({ ...register, pins: [] })),
      gates: [],
      outputs: [],
    });
    const setupOf = ({ cell }: (typeof registers)[number]): number =>
      maximum(
        cell.inputs[0].setupPs.map((table) => lookUp(table, technology.typicalSlewPs, technology.typicalSlewPs)),
        -Infinity,
      );
    return {
      inputsPs: [
        ...inputs.map(() => inputDelayPs),
        ...registers.map(({ cell }, register) => clocksPs[register] + technology.typicalDelayPs(cell.clock)),
      ].map((time) => scale * time),
      rootsPs: [
        ...outputs.map(() => periodPs - outputDelayPs),
        ...registers.flatMap((register, index) =>
          register.pins.map(() => periodPs + clocksPs[index] - setupOf(register)),
        ),
      ].map((time) => scale * time),
    };
  }

  /** The mapper's idea of a sized netlist's delay over the timer's, at the ends where time is dear. */
  private mapperScale({ netlist }: Sized): number {
    const timing = this.time(netlist);
    const times = this.deadlines(netlist, 1).inputsPs;
    for (const { cell, fanins } of netlist.gates) {
      times.push(
        maximum(
          fanins.map(
            (fanin, pin) =>
              times[fanin] + (cell.table.equals(IDENTITY) ? 0 : mapperDelayPs(this.technology, cell, pin)),
          ),
        ),
      );
    }
    const ends = [
      ...netlist.outputs,
      ...netlist.registers.flatMap(({ pins, prices }) => pins.map((signal, pin) => ({ signal, price: prices[pin] }))),
    ].filter(({ signal }) => timing.time(signal) > 0);
    return (
      sum(ends.map(({ signal, price }) => price * times[signal])) /
        sum(ends.map(({ signal, price }) => price * timing.time(signal))) || 1
    );
  }
}
