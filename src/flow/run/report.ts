import type { ArraySize } from '../../fabric/grid.js';
import type { Pipeline } from '../../logic/cell-netlist.js';
import type { Approximation } from '../../verify/error-rate.js';
import type { ArrayCost, CostFigures } from '../../analysis/cost/cost.js';
import type { PathStep } from '../../analysis/cost/critical-path.js';
import type { YieldReport } from '../../analysis/variation/yield.js';

/** The content of `report.json`. The optional fields are absent if the run stops before they are known. */
export interface RunReport extends Partial<
  Pick<ArrayCost, 'wirelength' | 'periodPs' | 'areaUm2' | 'energyFj' | 'leakageNw' | 'assumed'>
> {
  format: 1;
  design: string;
  arch: string;
  device: string;
  process: string;
  nodeNm?: number;
  seed: number;
  /** Over all contexts. `widest` is the most in any one context of a folded array. */
  cells: { logic: number; buffers: number; total: number; widest?: number };
  /** Unit transistors in the weights, where those are transistor sizes. */
  transistors?: { logic: number; buffers: number };
  depth: number;
  pipeline: Pipeline;
  array?: ArraySize & {
    contexts: number;
    pads: number;
    channelWidth?: number;
    leastChannelWidth?: number;
    configBits?: number;
    memoryBits?: number;
    cellControlBits?: number;
  };
  pins?: Record<'inputs' | 'outputs', Record<string, number>>;
  /** On a particular chip: its dead and altered tiles, and how many of the altered ones hold a cell. */
  defects?: { tiles: number; used: number };
  /** In a comparison or sweep that asks for it. */
  variation?: YieldReport;
  activity?: number;
  breakdown?: CostFigures['breakdown'];
  criticalPath?: PathStep[];
  verified: 'proved' | 'simulated' | 'approximate';
  /**
   * If an error rate was given. `proved` says that the result was proved equal to the approximate design, and the
   * rate's reference to the design as read.
   */
  approximation?: Approximation & { proved: boolean };
  cpuSeconds: { map: number; place?: number; route?: number; prove: number; total: number };
}
