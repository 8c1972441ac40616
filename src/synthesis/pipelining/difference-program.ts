import { optimalPotentials } from './network-simplex.js';

/**
 * Minimises a weighted sum of integers under constraints `later - earlier >= gap`.
 * Its dual is an uncapacitated minimum-cost flow, whose node potentials are the answer.
 */
export class DifferenceProgram {
  private readonly weights: number[] = [];
  private readonly tails: number[] = [];
  private readonly heads: number[] = [];
  private readonly costs: number[] = [];

  addVariable(): number {
    this.weights.push(0);
    return this.weights.length - 1;
  }

  /** Adds `weight x (later - earlier)` to the objective. */
  penalise(earlier: number, later: number, weight: number): void {
    this.weights[later] += weight;
    this.weights[earlier] -= weight;
  }

  require(earlier: number, later: number, gap: number): void {
    this.tails.push(earlier);
    this.heads.push(later);
    this.costs.push(-gap);
  }

  /** An optimal assignment, up to a common shift. The program must be feasible and bounded. */
  solve(): Float64Array {
    const { weights: demands, tails, heads, costs } = this;
    return optimalPotentials({ demands, tails, heads, costs });
  }
}
