import { maximum, sum } from '../../base/arrays.js';
import { InfeasibleError } from '../../base/errors.js';
import type { StageControl } from '../../base/stage.js';
import { EngineError } from '../../engines/failure.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { withEvenPrices } from '../sizing/priced-netlist.js';
import { Pricing, type Rates } from '../sizing/pricing.js';
import { size, type Sized } from '../sizing/sizer.js';
import {
  type Deadlines,
  type HybridCost,
  libraryFiles,
  mapperDelayPs,
  mapWithAbc,
  type Recipe,
} from './abc-mapping.js';
import type { Constraints, StandardCellNetlist } from './netlist.js';
import { type PowerStimulus, simulateSwitching } from './switching.js';
import type { Technology } from './technology.js';
import { StandardCellTiming } from './timer.js';
import type { UnmappedDesign } from './unmapped-design.js';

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
/** When the cost is power, area still weighs this much, so that it is not squandered. Power never weighs on area. */
const AREA_SIDE_WEIGHT = 0.1;
/** How often an ordinary gate is taken to switch in a cycle. */
const TYPICAL_TOGGLES = 0.3;
/** A library may state no areas. */
const LEAST_AREA_UM2 = 1e-9;
const FJ_PER_NW_PS = 1e-6;
/** Simulated to find how often each signal switches. */
const SIZING_CYCLES = 64;
/** The mapper's fastest netlist is often no faster once it is sized, and far larger. */
const FIRST_RECIPES: Recipe[] = [
  { choices: '&synch2', relaxation: 3, flatten: false },
  { choices: '&dch', relaxation: 8, flatten: false },
  { choices: '&dch', relaxation: 3, flatten: true },
  { choices: '&dch', relaxation: 0, flatten: false },
  { choices: '&synch2', relaxation: 12, flatten: false },
];
const OTHER_CHOICES = { '&dch': '&synch2', '&synch2': '&dch' } as const;

interface RemapOptions {
  like: Sized;
  stretch: number;
  /** Whether to use the way of finding structures that did not do best at first. */
  otherChoices: boolean;
  /** Whether plain flip-flops and KVFFs may stand in for each other. */
  kvffs: boolean;
}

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
    if (this.options.cost === 'area') return { area: 1, energy: 0, leakage: 0 };
    const { nand, typicalLoadFf, switchingFj } = this.technology;
    // An ordinary gate's energy in a cycle, over its area, is the rate of exchange between the two.
    const perArea = (TYPICAL_TOGGLES * typicalLoadFf * switchingFj) / Math.max(LEAST_AREA_UM2, nand.areaUm2);
    return { area: AREA_SIDE_WEIGHT * perArea, energy: 1, leakage: FJ_PER_NW_PS * this.constraints.periodPs };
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
    const score = ({ cost, periodPs }: Sized): number => cost * periodPs ** PERIOD_WORTH;
    const best = found.sort((one, other) => score(one) - score(other)).at(0);
    if (!best) throw new EngineError('ABC', 'it wrote no mapping of the design to this library');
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
    { like, stretch, otherChoices, kvffs }: RemapOptions,
  ): Promise<Implementation | undefined> {
    const choices = otherChoices ? OTHER_CHOICES[this.choices] : this.choices;
    const deadlines = this.deadlines(unmapped, stretch * this.mapperScale(like));
    const mapped = await this.map(unmapped, deadlines, { choices, relaxation: 0, flatten: false });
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
        : sum(cyclesFj) / cyclesFj.length + FJ_PER_NW_PS * leakageNw * this.constraints.periodPs;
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

  private map(
    unmapped: UnmappedDesign,
    deadlines: Deadlines,
    recipe: Recipe,
  ): Promise<StandardCellNetlist | undefined> {
    this.libraryFiles ??= libraryFiles(this.technology, this.options.cost);
    return mapWithAbc(unmapped, this.technology, this.libraryFiles, deadlines, recipe);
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
    return {
      inputsPs: [
        ...inputs.map(() => inputDelayPs),
        ...registers.map(({ cell }, register) => clocksPs[register] + technology.typicalDelayPs(cell.clock)),
      ].map((time) => scale * time),
      rootsPs: [
        ...outputs.map(() => periodPs - outputDelayPs),
        ...registers.flatMap((register, index) =>
          register.pins.map(() => periodPs + clocksPs[index] - technology.typicalSetupPs(register.cell)),
        ),
      ].map((time) => scale * time),
    };
  }

  /** The mapper's idea of a sized netlist's delay over the timer's, at the ends where time is dear. */
  private mapperScale({ netlist }: Sized): number {
    const timing = this.time(netlist);
    const times = this.deadlines(netlist, 1).inputsPs;
    for (const { cell, fanins } of netlist.gates) {
      const delayPs = (pin: number): number =>
        cell.table.equals(IDENTITY) ? 0 : mapperDelayPs(this.technology, cell, pin);
      times.push(maximum(fanins.map((fanin, pin) => times[fanin] + delayPs(pin))));
    }
    const ends = [
      ...netlist.outputs,
      ...netlist.registers.flatMap(({ pins, prices }) => pins.map((signal, pin) => ({ signal, price: prices[pin] }))),
    ].filter(({ signal }) => timing.time(signal) > 0);
    const byMapper = sum(ends.map(({ signal, price }) => price * times[signal]));
    const byTimer = sum(ends.map(({ signal, price }) => price * timing.time(signal)));
    return byMapper / byTimer || 1;
  }
}
