import { range, sum } from '../../base/arrays.js';
import {
  type DataPin,
  type Edges,
  type FlipFlop,
  type LogicCell,
  lookUp,
  type Lookup,
  mapLookup,
  type Pin,
} from '../../logic/cell-library.js';
import type { RegisterCell } from '../standard-cells/netlist.js';
import { type PublishedCell, publishedPnand, type PublishedPnand, registerData, slowestCase } from './register-data.js';
import type { SignalAssignment } from './signal-assignment.js';

/** The published ratios are applied where the plain flip-flop drives this many of its own data pins. */
const NOMINAL_FANOUT = 4;
/** The output's slew hardly depends on the clock's, so it converges well within this many rounds. */
const SLEW_ROUNDS = 20;

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

function meanAt(tables: readonly Lookup[], row: number, column: number): number {
  return mean(tables.map((table) => lookUp(table, row, column)));
}

function scaledEnergy<Kind extends Pin>(pin: Kind, ratio: number): Kind {
  return {
    ...pin,
    outputEnergyFj: mapLookup(pin.outputEnergyFj, (energy) => energy * ratio),
    ownEnergyFj: mapLookup(pin.ownEnergyFj, (energy) => energy * ratio),
  };
}

/** Internal energy over the plain flip-flop's: linear in area, through the KVFF and the PNAND-7. */
function energyRatio(areaUm2: number): number {
  const { kvff, kvffEnergyRatio, pnand7EnergyRatio } = registerData();
  const rise = pnand7EnergyRatio - kvffEnergyRatio;
  const runUm2 = publishedPnand(7).areaUm2 - kvff.areaUm2;
  return kvffEnergyRatio + (rise * (areaUm2 - kvff.areaUm2)) / runUm2;
}

/** The cell with a completion output, which is made by one more gate. */
function withCompletion(cell: RegisterCell, nand: LogicCell, { slewPs, loadFf }: NominalPoint): RegisterCell {
  const outputTables = nand.inputs.map((pin) => pin.outputEnergyFj);
  const ownTables = nand.inputs.map((pin) => pin.ownEnergyFj);
  const nandEnergyFj = meanAt(outputTables, slewPs, loadFf) + meanAt(ownTables, slewPs, loadFf);
  return {
    ...cell,
    name: `${cell.name}_CPO`,
    areaUm2: cell.areaUm2 + nand.areaUm2,
    leakageNw: cell.leakageNw + nand.leakageNw,
    clock: { ...cell.clock, ownEnergyFj: mapLookup(cell.clock.ownEnergyFj, (energy) => energy + nandEnergyFj) },
    givesClock: true,
  };
}

/** A clock pin whose output comes later by a fixed time. */
export function delayedClock(clock: Pin, extraPs: number): Pin {
  const later = (table: Lookup): Lookup => mapLookup(table, (delay) => delay + extraPs);
  return {
    ...clock,
    arcs: clock.arcs.map((arc) => ({ ...arc, delayPs: [later(arc.delayPs[0]), later(arc.delayPs[1])] })),
  };
}

/**
 * Where the published ratios are applied: the plain flip-flop drives four of its own data pins, and its inputs have the
 * slew that results.
 */
export interface NominalPoint {
  slewPs: number;
  loadFf: number;
  setupPs: number;
  outputPs: number;
}

function nominalPoint({ clock, inputs: [data] }: FlipFlop): NominalPoint {
  const loadFf = NOMINAL_FANOUT * data.capacitanceFf;
  const [arc] = clock.arcs;
  const slewPs = range(SLEW_ROUNDS).reduce((slew) => meanAt(arc.slewPs, slew, loadFf), 0);
  return {
    slewPs,
    loadFf,
    setupPs: Math.max(0, meanAt(data.setupPs, slewPs, slewPs)),
    outputPs: meanAt(arc.delayPs, slewPs, loadFf),
  };
}

/** The KVFF and the PNANDs for a library, scaled from its plain flip-flop. The same cell is always the same object. */
export class RegisterCells {
  readonly plain: RegisterCell;
  readonly kvff: RegisterCell;
  readonly nominal: NominalPoint;
  /** By size, then by slowest case. */
  private readonly pnands = new Map<number, RegisterCell[]>();
  private readonly clockSources = new Map<RegisterCell, RegisterCell>();
  private readonly scanDelaysPs = new Map<RegisterCell, number>();

  constructor(plain: FlipFlop, nand: LogicCell) {
    this.plain = { ...plain, kind: 'plain' };
    this.nominal = nominalPoint(plain);
    this.kvff = this.scaled('KVFF', 'kvff', registerData().kvff, ['D'], 0);
    for (const [size, published] of registerData().pnands) this.addPnands(size, published);
    for (const cell of [this.kvff, ...[...this.pnands.values()].flat()]) {
      const source = withCompletion(cell, nand, this.nominal);
      this.clockSources.set(cell, source);
      this.scanDelaysPs.set(source, this.scanDelayPs(cell));
    }
  }

  /**
   * The cell for the assignment's size and slowest case. There is none of size 1: that is `kvff`, which has a single
   * pin.
   */
  pnand({ size, cases }: SignalAssignment): RegisterCell {
    const slowest = slowestCase(size, cases);
    return (this.pnands.get(size) as RegisterCell[])[slowest - 1];
  }

  /** A plain flip-flop has no signal that tells of completion, so it becomes a KVFF. */
  withClockOutput(cell: RegisterCell): RegisterCell {
    const source = cell.givesClock ? cell : this.clockSources.get(cell.kind === 'plain' ? this.kvff : cell);
    if (!source) throw new Error(`${cell.name} was scaled from another flip-flop`);
    return source;
  }

  /** How much later a PNAND's output comes if it has scan; 0 for other cells. */
  scanDelayPs(cell: RegisterCell): number {
    return this.scanDelaysPs.get(cell) ?? 0;
  }

  /** The plain flip-flop, then the KVFF and every PNAND, each without and with a completion output. */
  all(): RegisterCell[] {
    return [this.plain, ...[...this.clockSources].flat()];
  }

  /** One cell for each case that may be the slowest. The published delay stands for the last case. */
  private addPnands(size: number, published: PublishedPnand): void {
    const { caseDelays, scanCaseDelays } = published;
    const totalPs = this.nominal.setupPs + this.nominal.outputPs;
    const pins = ['L', 'R'].flatMap((side) => range(size).map((index) => `${side}${index}`));
    const cells: RegisterCell[] = [];
    for (const [index, delay] of caseDelays.entries()) {
      const extraPs = (delay - caseDelays[caseDelays.length - 1]) * totalPs;
      const cell = this.scaled(`PNAND${size}_${index + 1}${index}`, 'pnand', published, pins, extraPs);
      this.scanDelaysPs.set(cell, (scanCaseDelays[index] - delay) * totalPs);
      cells.push(cell);
    }
    this.pnands.set(size, cells);
  }

  private scaled(
    name: string,
    kind: 'kvff' | 'pnand',
    published: PublishedCell,
    pins: string[],
    extraPs: number,
  ): RegisterCell {
    const { plain, nominal } = this;
    const { plain: reference, pnandPinShare } = registerData();
    const [data] = plain.inputs;
    const areaRatio = published.areaUm2 / reference.areaUm2;
    const energy = energyRatio(published.areaUm2);
    const pin: DataPin = {
      ...scaledEnergy(data, energy / pins.length),
      capacitanceFf: data.capacitanceFf * (kind === 'pnand' ? pnandPinShare : 1),
      setupPs: this.shifted(data.setupPs, (published.setupPs / reference.setupPs) * nominal.setupPs),
      // A plain hold time is near or below 0, so a ratio to it would mean nothing.
      holdPs: this.shifted(data.holdPs, (published.holdPs / reference.outputPs) * nominal.outputPs),
    };
    const clock = delayedClock(
      scaledEnergy(plain.clock, energy),
      (published.outputPs / reference.outputPs - 1) * nominal.outputPs + extraPs,
    );
    const inputs = pins.map((pinName) => ({ ...pin, name: pinName }));
    return {
      name,
      kind,
      areaUm2: plain.areaUm2 * areaRatio,
      leakageNw: plain.leakageNw * areaRatio,
      output: 'Q',
      inputs,
      clock: { ...clock, name: 'CLK' },
    };
  }

  /**
   * One table for both edges, since the cells are differential: the mean of the two, moved to `nominalPs` at the
   * nominal point.
   */
  private shifted(tables: Edges<Lookup>, nominalPs: number): Edges<Lookup> {
    const pointsOf = (axis: 'rows' | 'columns'): number[] =>
      [...new Set(tables.flatMap((table) => table[axis]))].sort((first, second) => first - second);
    const rows = pointsOf('rows');
    const columns = pointsOf('columns');
    const shiftPs = nominalPs - meanAt(tables, this.nominal.slewPs, this.nominal.slewPs);
    const table = {
      rows,
      columns,
      values: rows.flatMap((row) => columns.map((column) => meanAt(tables, row, column) + shiftPs)),
    };
    return [table, table];
  }
}
