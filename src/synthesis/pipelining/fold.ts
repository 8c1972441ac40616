import { allowedRise, coolingSteps } from '../../base/annealing.js';
import { maximum, sum } from '../../base/arrays.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl } from '../../base/stage.js';
import { type Schedule, schedulePipeline } from './balance.js';
import { planRegisters } from './register-plan.js';
import type { RetimingTools } from './retime-netlist.js';
import { hasLoop } from './timing-graph.js';

const MOVES_PER_GATE: Record<Effort, number> = { fast: 200, normal: 2000, high: 20_000 };
/** Larger netlists get no more moves than one of this many gates. */
const MOST_COUNTED_GATES = 2000;
/** The most gates that one move may push along. It also bounds the recursion. */
const REACH = 30;
const HOTTEST = 1.5;
const COLDEST = 0.1;
const MOVES_PER_TEMPERATURE = 256;
/** The soft maximum starts with this share of the widest context as extra softness, and loses it as it cools. */
const START_SOFTNESS = 1 / 8;
/** What each cell adds to the cost, whichever context it is in. */
const CELL_WEIGHT = 0.2;

/**
 * Schedules a netlist on an array that cycles through contexts, so that the widest context is narrow. Buffers carry
 * values across contexts. `auto` takes one context for each level of logic, or for each cycle of the least interval if
 * the design has a loop.
 */
export function fold(
  netlist: Netlist,
  contexts: number | 'auto',
  options: StageControl & { effort?: Effort; tools?: RetimingTools } = {},
): Schedule {
  const count = contexts === 'auto' ? naturalContexts(netlist, options.tools) : contexts;
  const tight = schedulePipeline(netlist, count, options.tools);
  if (count === 1) return tight;
  const moves = MOVES_PER_GATE[options.effort ?? 'normal'] * Math.min(MOST_COUNTED_GATES, tight.graph.gates.length);
  // Contexts left idle by the last pass are room to spread out in, at the price of carrying the outputs through them.
  const latencies = new Set([tight.latency, count * Math.ceil(tight.latency / count)]);
  const results = [...latencies].map((latency) => new Folding(tight, latency).anneal(moves, options));
  results.sort((first, second) => first.widest - second.widest || first.schedule.cellCount - second.schedule.cellCount);
  return results[0].schedule;
}

function naturalContexts(netlist: Netlist, tools?: RetimingTools): number {
  return hasLoop(netlist) ? planRegisters(netlist, 1, { tools }).interval : Math.max(1, depthOf(netlist));
}

interface Folded {
  schedule: Schedule;
  /** The cells of the fullest context. */
  widest: number;
}

/** A schedule whose gates can move in time, with the number of cells in each context. */
class Folding {
  private readonly times: Int32Array;
  private readonly chainEnds: Int32Array;
  private readonly widths: Int32Array;
  /** For each source, the gates that read it: each needs it in the cycle `times[gate] + offset`. */
  private readonly readers: { gate: number; offset: number }[][];
  /** The first and last cycles in which an output or a preset register needs each source. */
  private readonly firstFixed: Float64Array;
  private readonly lastFixed: Float64Array;
  private readonly moved: [source: number, formerTime: number][] = [];

  constructor(
    private readonly start: Schedule,
    private readonly latency: number,
  ) {
    const { graph, interval, contexts, preset } = start;
    this.times = start.times.slice();
    this.chainEnds = start.times.slice();
    this.widths = new Int32Array(contexts);
    this.readers = Array.from(this.times, () => []);
    this.firstFixed = new Float64Array(this.times.length).fill(Infinity);
    this.lastFixed = new Float64Array(this.times.length).fill(-Infinity);
    graph.gates.forEach(({ fanins }, gate) => {
      for (const { source, lag } of fanins) {
        this.readers[source].push({ gate: graph.inputCount + gate, offset: lag * interval - 1 });
      }
      this.occupy(this.times[graph.inputCount + gate] - 1, this.times[graph.inputCount + gate]);
    });
    for (const output of graph.outputs) this.fixRead(output.source, latency + output.lag * interval);
    for (const register of preset) this.fixRead(register.source, register.lag * interval);
    for (let source = 0; source < this.times.length; source++) this.fitChain(source);
  }

  anneal(moves: number, control: StageControl): Folded {
    const { graph } = this.start;
    const { widths, times, moved } = this;
    const random = new Random(1);
    const cooling = { moves, movesPerStep: MOVES_PER_TEMPERATURE, startTemperature: HOTTEST, fall: COLDEST / HOTTEST };
    let best = this.snapshot();
    for (const step of coolingSteps(cooling)) {
      checkpoint(control, 'fold', step.progress);
      const softness = 1 + best.widest * START_SOFTNESS * (1 - step.progress);
      let current = this.cost(softness);
      for (let move = 0; move < step.moves; move++) {
        const source = graph.inputCount + random.below(graph.gates.length);
        const time = times[source] + (random.below(2) === 0 ? -1 : 1);
        moved.length = 0;
        const trial = this.push(source, time) ? this.cost(softness) : Infinity;
        if (trial - current > allowedRise(step.temperature, random)) {
          for (const [gate, formerTime] of moved.reverse()) this.setTime(gate, formerTime);
          continue;
        }
        current = trial;
        const widest = maximum(widths);
        if (widest < best.widest || (widest === best.widest && sum(widths) < best.schedule.cellCount)) {
          best = this.snapshot();
        }
      }
    }
    return best;
  }

  /** A soft maximum: the widest contexts weigh most, and every cell weighs a little. */
  private cost(softness: number): number {
    const { widths } = this;
    const widest = maximum(widths);
    let weight = 0;
    let total = 0;
    for (const width of widths) {
      weight += Math.exp((width - widest) / softness);
      total += width;
    }
    return widths.length * (widest + softness * Math.log(weight)) + CELL_WEIGHT * total;
  }

  private snapshot(): Folded {
    const { start, latency, times, chainEnds, widths } = this;
    return {
      widest: maximum(widths),
      schedule: { ...start, latency, times: times.slice(), chainEnds: chainEnds.slice(), cellCount: sum(widths) },
    };
  }

  private fixRead(source: number, cycle: number): void {
    this.firstFixed[source] = Math.min(this.firstFixed[source], cycle);
    this.lastFixed[source] = Math.max(this.lastFixed[source], cycle);
  }

  /** Moves a gate, and the gates in its way. */
  private push(source: number, time: number): boolean {
    const { graph, interval } = this.start;
    const { times } = this;
    if (time < 1 || time > this.firstFixed[source] || this.moved.length > REACH) return false;
    this.moved.push([source, times[source]]);
    this.setTime(source, time);
    for (const { gate, offset } of this.readers[source]) {
      if (times[gate] + offset < times[source] && !this.push(gate, times[source] - offset)) return false;
    }
    for (const fanin of graph.gates[source - graph.inputCount].fanins) {
      const needed = times[source] - 1 + fanin.lag * interval;
      if (fanin.source >= graph.inputCount && times[fanin.source] > needed && !this.push(fanin.source, needed)) {
        return false;
      }
    }
    return true;
  }

  private setTime(source: number, time: number): void {
    const { graph } = this.start;
    this.occupy(time - 1, this.times[source] - 1);
    this.times[source] = time;
    this.fitChain(source);
    for (const fanin of graph.gates[source - graph.inputCount].fanins) this.fitChain(fanin.source);
  }

  private fitChain(source: number): void {
    let end = Math.max(this.times[source], this.lastFixed[source]);
    for (const { gate, offset } of this.readers[source]) end = Math.max(end, this.times[gate] + offset);
    this.occupy(this.chainEnds[source], end);
    this.chainEnds[source] = end;
  }

  /**
   * Adds a cell to the context of each cycle from `from` up to `to`, or removes one if they are the other way round.
   */
  private occupy(from: number, to: number): void {
    for (let cycle = Math.min(from, to); cycle < Math.max(from, to); cycle++) {
      this.widths[cycle % this.widths.length] += from < to ? 1 : -1;
    }
  }
}
