import { Random } from '../../base/random.js';
import { checkpoint, type StageControl } from '../../base/stage.js';
import type { Constraints } from '../standard-cells/netlist.js';
import type { Technology } from '../standard-cells/technology.js';
import { type Check, StandardCellTiming } from '../standard-cells/timer.js';
import { addHoldBuffers, rebuffer } from './buffering.js';
import { scalePrices, updatePrices } from './price-update.js';
import { copyPriced, type PricedNetlist } from './priced-netlist.js';
import { Pricing, type Rates } from './pricing.js';
import { chooseFlipFlops } from './register-costs.js';
import { resize } from './resize.js';

export interface SizingOptions extends StageControl {
  rates: Rates;
  rounds: number;
  /** Whether plain flip-flops and KVFFs may stand in for each other. */
  kvffs: boolean;
  /** If set, the period is free, and one percent of it is worth this many percent of the cost. */
  periodWorth?: number;
}

export interface Sized {
  netlist: PricedNetlist;
  cost: number;
  /** The least at which it meets its setup checks. It meets its hold checks. */
  periodPs: number;
}

/**
 * As shares of the rounds: from when KVFFs are taken back and hold is mended, and until when the netlist is reshaped.
 */
const TAKING_BACK = 0.3;
const HOLDING = 0.45;
const RESHAPING = 0.6;
/** Of each so many rounds, the first checks hold and one works on buffers. Flip-flops are chosen half as often. */
const ROUND_CYCLE = 4;
const BUFFER_ROUND = 2;
const FLIP_FLOP_CYCLE = 2 * ROUND_CYCLE;
const MOST_HOLD_ROUNDS = 200;
/** The slack, as a share of the period, over which a price changes by a factor of e: at first, and at last. */
const FIRST_SCALE = 0.15;
const LAST_SCALE = 0.25;
/** The very first prices follow the slack this many times as steeply. */
const FIRST_STEEPNESS = 4;
/** How much faster the prices at the ends move than those within, when the period is given. */
const END_SPEED = 3;
/** The slack, as a share of the period, that is left alone while the period is still falling. */
const GUARD = 0.01;
/** The slack aimed at, as a share of the period, grows by a step after a miss and decays after a hit. */
const MARGIN = { step: 0.001, most: 0.03, decay: 0.7 };
/** A netlist within this factor of the period gets `OVERTIME` times the rounds. */
const NEAR_MISS = 1.008;
const OVERTIME = 1.5;
/** A netlist still this much too slow once reshaping ends is given up. */
const HOPELESS = 1.025;
/** What a percent of a given period is first taken to be worth. */
const FIRST_WORTH = 4;
/** Neighbours that all change at once overshoot, so the share of gates that get a turn falls over the rounds. */
const TURNS = { first: 0.9, fall: 0.6 };

interface Round {
  index: number;
  /** From 0 to 1. */
  progress: number;
  timing: StandardCellTiming;
  /** Only in the rounds that check it. */
  hold?: StandardCellTiming;
  /** The least at which the netlist meets its setup checks. */
  periodPs: number;
}

/**
 * Lagrangian relaxation (after Flach et al., 2014): time gets dearer on late paths and cheaper on early ones, and every
 * cell, pin order, buffer and flip-flop is chosen afresh under those prices. Returns the cheapest netlist seen that
 * meets the period, or else the fastest.
 */
export function size(
  start: PricedNetlist,
  technology: Technology,
  constraints: Constraints,
  options: SizingOptions,
): Sized {
  return new Sizer(copyPriced(start), technology, constraints, options).run();
}

class Sizer {
  private readonly random = new Random(1);
  private best?: Sized;
  /** The slack aimed at. Aiming at the period itself would hover just above it. */
  private marginPs = 0;
  /** As of the last pricing. */
  private cost = 0;

  constructor(
    private readonly netlist: PricedNetlist,
    private readonly technology: Technology,
    private readonly constraints: Constraints,
    private readonly options: SizingOptions,
  ) {}

  run(): Sized {
    for (let index = 0; index <= this.options.rounds || this.earnsOvertime(index); index++) {
      const round = this.startRound(index);
      this.adjustMargin(round);
      const pricing = this.reprice(round);
      this.keepIfBest(round);
      if (this.isHopeless(round)) break;
      this.improve(round, pricing);
    }
    return this.best ?? { netlist: this.netlist, cost: Infinity, periodPs: Infinity };
  }

  private time(check: Check): StandardCellTiming {
    return new StandardCellTiming(this.netlist, this.technology, this.constraints, check);
  }

  private earnsOvertime(index: number): boolean {
    const { best, options, constraints } = this;
    if (options.periodWorth || !best || index > OVERTIME * options.rounds) return false;
    return best.periodPs > constraints.periodPs && best.periodPs < NEAR_MISS * constraints.periodPs;
  }

  private isHopeless({ progress }: Round): boolean {
    const { best, options, constraints } = this;
    if (options.periodWorth || !best) return false;
    return progress > RESHAPING && best.periodPs > HOPELESS * constraints.periodPs;
  }

  /** Times the netlist, and mends its hold times if that is due. */
  private startRound(index: number): Round {
    const { rounds } = this.options;
    const progress = Math.min(1, index / rounds);
    checkpoint(this.options, 'size', progress);
    let timing = this.time('setup');
    let hold = index % ROUND_CYCLE === 0 || index === rounds ? this.time('hold') : undefined;
    if (hold && progress >= HOLDING) {
      for (let mended = 0; hold.worstSlackPs < 0 && mended < MOST_HOLD_ROUNDS; mended++) {
        addHoldBuffers(this.netlist, timing, hold, this.technology);
        timing = this.time('setup');
        hold = this.time('hold');
      }
    }
    return { index, progress, timing, hold, periodPs: Math.max(1, this.constraints.periodPs - timing.worstSlackPs) };
  }

  private adjustMargin({ progress, periodPs }: Round): void {
    if (progress <= HOLDING) return;
    if (periodPs <= this.constraints.periodPs) this.marginPs *= MARGIN.decay;
    else this.marginPs = Math.min(MARGIN.most * periodPs, this.marginPs + MARGIN.step * periodPs);
  }

  private reprice({ index, progress, timing, periodPs }: Round): Pricing {
    const { netlist, technology } = this;
    const { rates, periodWorth } = this.options;
    const scalePs = periodPs * FIRST_SCALE * (LAST_SCALE / FIRST_SCALE) ** progress;
    if (index === 0) {
      updatePrices(netlist, timing, {
        aimPs: timing.worstSlackPs,
        scalePs: scalePs / FIRST_STEEPNESS,
        endSpeed: Infinity,
      });
      this.cost = new Pricing(netlist, timing, technology, rates).cost;
    } else if (periodWorth) {
      updatePrices(netlist, timing, { aimPs: timing.worstSlackPs, scalePs, endSpeed: 1 });
    } else {
      updatePrices(netlist, timing, { aimPs: this.marginPs, scalePs, endSpeed: END_SPEED });
    }
    if (periodWorth || index === 0) scalePrices(netlist, ((periodWorth ?? FIRST_WORTH) * this.cost) / periodPs);
    const pricing = new Pricing(netlist, timing, technology, rates);
    this.cost = pricing.cost;
    return pricing;
  }

  /** Lower is better. Under a given period, any netlist that meets it scores below any that does not. */
  private scoreOf({ cost, periodPs }: Omit<Sized, 'netlist'>): number {
    const { periodWorth } = this.options;
    if (periodWorth) return cost * periodPs ** periodWorth;
    return periodPs <= this.constraints.periodPs ? -1 / (1 + cost) : periodPs;
  }

  private keepIfBest({ hold, periodPs }: Round): void {
    const { best, cost } = this;
    const isBetter = !best || this.scoreOf({ cost, periodPs }) < this.scoreOf(best);
    if (isBetter && (hold ?? this.time('hold')).worstSlackPs >= 0) {
      this.best = { cost, periodPs, netlist: copyPriced(this.netlist) };
    }
  }

  private improve({ index, progress, timing, hold, periodPs }: Round, pricing: Pricing): void {
    const { kvffs, periodWorth } = this.options;
    const hasMetPeriod = this.best !== undefined && this.best.periodPs <= this.constraints.periodPs;
    // The last few picoseconds come only if nothing near the critical paths is disturbed.
    const isClosing = !periodWorth && progress > RESHAPING && !hasMetPeriod;
    if (index % ROUND_CYCLE === BUFFER_ROUND && !isClosing) {
      rebuffer(pricing, progress < RESHAPING);
      return;
    }
    const takesBack = index % FLIP_FLOP_CYCLE === 0 && progress > TAKING_BACK && progress < RESHAPING;
    if (kvffs && hold && (index === 0 || takesBack)) chooseFlipFlops(pricing, hold, index === 0);

    const closingPs = isClosing ? 2 * GUARD * periodPs : 0;
    const aimPs = periodWorth ? timing.worstSlackPs + GUARD * periodPs : this.marginPs + closingPs;
    const turnShare = TURNS.first - TURNS.fall * progress;
    resize(pricing, aimPs, () => this.random.fraction() < turnShare);
  }
}
