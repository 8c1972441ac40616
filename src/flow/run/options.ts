import { InputError } from '../../base/errors.js';
import { limitOf } from '../../base/limits.js';
import { type Effort, type StageControl, withDefaults } from '../../base/stage.js';
import type { Target } from '../../cells/target.js';
import { type Chip, defectsOn } from '../../fabric/chip.js';
import { checkChannelWidth, checkSize } from '../../fabric/fabric.js';
import { type ArraySize, Grid } from '../../fabric/grid.js';
import { checkPins, type PinConstraint } from '../../formats/pins.js';
import type { Design } from '../../logic/design.js';
import { checkRandomInputs, type VectorOptions } from '../workload.js';

/** The options of `limen run`. */
export interface RunOptions extends StageControl, VectorOptions {
  /** For placement, routing and activity. @default 1 */
  seed?: number;
  /** Time against quality. @default 'normal' */
  effort?: Effort;
  /** Tiles, without the pad ring. By default the smallest square that fits. */
  size?: ArraySize;
  /** By default 1.3 times the least, or wider where detours would set the period. */
  channelWidth?: number | 'min';
  /** If false, a netlist whose gates all fit a cell is kept as it is. @default true */
  optimize?: boolean;
  /**
   * Maps for depth and for area, and keeps the least energy-delay product, unless the architecture has a
   * `mapping.goal`. @default false, but true in a comparison
   */
  bothGoals?: boolean;
  /** Ends early, without a bitstream. */
  stopAfter?: 'map' | 'place';
  /** Delay's weight against wire length in placement; 0 places for wire length alone. @default 0.6 */
  timingWeight?: number;
  /**
   * Whether the placer may add up to 2% of buffers to a nanopipeline, in spare slots, to shorten its period. @default
   * true
   */
  repeaters?: boolean;
  /** Ports that must stand on given pads. */
  pins?: readonly PinConstraint[];
  /** The chip to place on. Its size is the array's, and the proof runs against its faults. */
  chip?: Chip;
  /** If false, the chip's altered cells are avoided like its dead ones. @default true */
  useAltered?: boolean;
  /** Without `vectors`, the probability that an input changes from one result to the next. @default 0.2 */
  activity?: number;
  /** A design that needs more cells is refused. @default 1000000 */
  maxCells?: number;
  /** Builds a smaller design that may be wrong on this share of uniform random vectors. */
  errorRate?: number;
  /** That `errorRate` holds, where it is not measured exactly. @default 0.99 */
  confidence?: number;
  /** A folder in which stages are kept for later runs, and looked for. By default there is none. */
  store?: string;
}

export const runDefaults = {
  seed: 1,
  effort: 'normal' as Effort,
  optimize: true,
  bothGoals: false,
  repeaters: true,
  useAltered: true,
  activity: 0.2,
};

export type ResolvedRunOptions = RunOptions &
  typeof runDefaults & {
    maxCells: number;
    /** The pad of each port that has a constraint. */
    fixedPads: Map<string, number>;
  };

/** Fills in the defaults, and refuses what is wrong before any work is done. */
export function resolveRunOptions(design: Design, target: Target, given: RunOptions): ResolvedRunOptions {
  const options = withDefaults({ ...runDefaults, maxCells: limitOf('cells') }, given);
  const { chip, channelWidth, pins = [] } = options;
  const size = options.size ?? chip?.size;
  if (chip) {
    if (!size) throw new InputError('the defect map states no size, so --size is needed');
    defectsOn(chip, target, size);
  }
  if (options.errorRate === undefined && options.confidence !== undefined) {
    throw new InputError('--confidence needs --error-rate');
  }
  checkRandomInputs(given);
  if (size) checkSize(size);
  if (typeof channelWidth === 'number') checkChannelWidth(channelWidth);

  const ports = [...design.inputs, ...design.outputs.map(({ name }) => name)];
  const padCount = size && new Grid(size, target.architecture.pads.perTile).padCount;
  return { ...options, size, fixedPads: checkPins(pins, ports, padCount) };
}
