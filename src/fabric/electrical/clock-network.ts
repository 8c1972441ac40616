import { sum } from '../../base/arrays.js';
import type { Hardware } from '../../device/hardware.js';
import { supplyFactors } from '../../device/supply.js';
import { driverAreaUm2, sizedStage, type Stage, stageFigures } from '../../device/stage.js';
import type { Grid } from '../grid.js';

const TRANSITIONS_PER_CYCLE = 2;

/**
 * A spine up the middle of the array, and from it a rib to each side in every row, with a gate in every tile. A rib
 * runs only if one of its tiles is clocked. Each phase of the clock has such a network.
 */
export class ClockNetwork {
  private readonly spine: Stage;
  /** To the left, and to the right unless the array is one tile wide. */
  private readonly ribs: Stage[];
  private readonly leftTiles: number;

  constructor(
    private readonly grid: Grid,
    private readonly hardware: Hardware,
    pitchUm: number,
    private readonly phases: number,
  ) {
    const stageOver = (tiles: number, switches: number): Stage =>
      sizedStage(hardware.process, 1, { lengthUm: tiles * pitchUm, switches });
    this.leftTiles = Math.ceil(grid.width / 2);
    const sides = [this.leftTiles, grid.width - this.leftTiles].filter((tiles) => tiles > 0);
    this.ribs = sides.map((tiles) => stageOver(tiles, tiles));
    this.spine = stageOver(grid.height, grid.height * this.ribs.length);
  }

  areaUm2(): number {
    const { process, fixed } = this.hardware;
    const { tileCount, height } = this.grid;
    if (fixed.clock?.tileAreaUm2) return tileCount * fixed.clock.tileAreaUm2.value;
    const areaOf = ({ driverSize }: Stage): number => driverAreaUm2(process, driverSize);
    const driversUm2 = areaOf(this.spine) + height * sum(this.ribs.map(areaOf));
    return this.phases * (driversUm2 + tileCount * process.clock.gateAreaUm2.value);
  }

  /** Of one cycle in which these tiles are clocked. */
  energyFj(tiles: readonly number[]): number {
    const { process, fixed, supplyV } = this.hardware;
    const scale = supplyFactors(process, process.supply.nominalV, supplyV).energy;
    if (fixed.clock?.tileEnergyFj) return scale * tiles.length * fixed.clock.tileEnergyFj.value;
    if (tiles.length === 0) return 0;

    const rowsBySide = this.ribs.map(() => new Set<number>());
    for (const { x, y } of tiles.map((tile) => this.grid.tilePoint(tile)))
      rowsBySide[Number(x > this.leftTiles)].add(y);
    const energyOf = (stage: Stage): number => stageFigures(process, stage).energyFj;
    const ribsFj = sum(this.ribs.map((rib, side) => rowsBySide[side].size * energyOf(rib)));
    return scale * this.phases * TRANSITIONS_PER_CYCLE * (energyOf(this.spine) + ribsFj);
  }
}
