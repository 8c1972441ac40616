import { range, sum } from '../../base/arrays.js';
import {
  lookUp,
  mapLookup,
  type DataPin,
  type Edges,
  type FlipFlop,
  type LogicCell,
  type Lookup,
  type Pin,
} from '../../logic/cell-library.js';
import type { RegisterCell } from '../standard-cells/netlist.js';
import { PUBLISHED, publishedPnand, slowestCase, type PublishedCell } from './register-data.js';
import type { SignalAssignment } from './signal-assignment.js';

const PNAND_PIN_SHARE = 2 / 3;

export const ASSUMPTIONS: string[] = [
  'KVFF and PNAND figures are 65 nm ratios to a plain flip-flop (Kulkarni, 2015), applied to the flip-flop of this library.',
  'Leakage grows with area; the KVFF has the larger of its two published areas.',
  'Drive, clock pin capacitance and the slopes of setup and hold are those of the plain flip-flop.',
  "A PNAND's published clock-to-output delay stands for its case of greatest contention.",
  "Hold time is the published share of the plain flip-flop's clock-to-output delay.",
  'Internal energy is linear in area, through the published ratios of the KVFF and the PNAND-7 block.',
  "The pins of a PNAND share the internal energy of the plain flip-flop's data pin, scaled likewise.",
  "A PNAND pin has 2/3 of the capacitance of the plain flip-flop's data pin.",
  "A completion output adds a NAND2's area and leakage, and its internal energy on every clock edge; it is as late as Q.",
  'In cells.lib, scan adds 6 transistors, and preset and clear 8 (PNAND) or 10 (KVFF), each 1/40 of the plain flip-flop.',
  "In cells.lib, the KVFF's scan multiplexer adds the greatest published scan delay to its setup time.",
  'In cells.lib, preset and clear reach Q as late as the clock does; they have no recovery or removal times.',
];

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

function energyRatio(areaUm2: number): number {
  const { kvff, kvffEnergyRatio, pnand7EnergyRatio } = PUBLISHED;
  return (
    kvffEnergyRatio +
    ((pnand7EnergyRatio - kvffEnergyRatio) * (areaUm2 - kvff.areaUm2)) / (publishedPnand(7).areaUm2 - kvff.areaUm2)
  );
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
  const loadFf = 4 * data.capacitanceFf;
  const [arc] = clock.arcs;
  // The output's slew hardly depends on the clock's, so a few rounds settle it.
  const slewPs = range(20).reduce((slew) => meanAt(arc.slewPs, slew, loadFf), 0);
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
  private readonly clockGivers = new Map<RegisterCell, RegisterCell>();
  private readonly scanDelaysPs = new Map<RegisterCell, number>();

  constructor(plain: FlipFlop, nand: LogicCell) {
    this.plain = { ...plain, kind: 'plain' };
    this.nominal = nominalPoint(plain);
    this.kvff = this.scaled('KVFF', 'kvff', PUBLISHED.kvff, ['D'], 0);
    const totalPs = this.nominal.setupPs + this.nominal.outputPs;
    for (const [size, published] of PUBLISHED.pnands) {
      const { caseDelays, scanCaseDelays } = published;
      const pins = ['L', 'R'].flatMap((side) => range(size).map((index) => `${side}${index}`));
      const cells = caseDelays.map((delay, index) =>
        this.scaled(
          `PNAND${size}_${index + 1}${index}`,
          'pnand',
          published,
          pins,
          (delay - caseDelays[caseDelays.length - 1]) * totalPs,
        ),
      );
      cells.forEach((cell, index) =>
        this.scanDelaysPs.set(cell, (scanCaseDelays[index] - caseDelays[index]) * totalPs),
      );
      this.pnands.set(size, cells);
    }
    const { slewPs, loadFf } = this.nominal;
    const nandEnergyFj =
      meanAt(
        nand.inputs.map((pin) => pin.outputEnergyFj),
        slewPs,
        loadFf,
      ) +
      meanAt(
        nand.inputs.map((pin) => pin.ownEnergyFj),
        slewPs,
        loadFf,
      );
    for (const cell of [this.kvff, ...[...this.pnands.values()].flat()]) {
      const clock = {
        ...cell.clock,
        ownEnergyFj: mapLookup(cell.clock.ownEnergyFj, (energy) => energy + nandEnergyFj),
      };
      const giver = {
        ...cell,
        name: `${cell.name}_CPO`,
        areaUm2: cell.areaUm2 + nand.areaUm2,
        leakageNw: cell.leakageNw + nand.leakageNw,
        clock,
        givesClock: true,
      };
      this.clockGivers.set(cell, giver);
      this.scanDelaysPs.set(giver, this.scanDelayPs(cell));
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
    const giver = cell.givesClock ? cell : this.clockGivers.get(cell.kind === 'plain' ? this.kvff : cell);
    if (!giver) throw new Error(`${cell.name} was scaled from another flip-flop`);
    return giver;
  }

  /** How much later a PNAND's output comes if it has scan; 0 for other cells. */
  scanDelayPs(cell: RegisterCell): number {
    return this.scanDelaysPs.get(cell) ?? 0;
  }

  /** The plain flip-flop, then the KVFF and every PNAND, each without and with a completion output. */
  all(): RegisterCell[] {
    return [this.plain, ...[...this.clockGivers].flat()];
  }

  private scaled(
    name: string,
    kind: 'kvff' | 'pnand',
    published: PublishedCell,
    pins: string[],
    extraPs: number,
  ): RegisterCell {
    const { plain, nominal } = this;
    const [data] = plain.inputs;
    const areaRatio = published.areaUm2 / PUBLISHED.plain.areaUm2;
    const energy = energyRatio(published.areaUm2);
    const pin: DataPin = {
      ...scaledEnergy(data, energy / pins.length),
      capacitanceFf: data.capacitanceFf * (kind === 'pnand' ? PNAND_PIN_SHARE : 1),
      setupPs: this.shifted(data.setupPs, (published.setupPs / PUBLISHED.plain.setupPs) * nominal.setupPs),
      // A plain hold time is near or below 0, so a ratio to it would mean nothing.
      holdPs: this.shifted(data.holdPs, (published.holdPs / PUBLISHED.plain.outputPs) * nominal.outputPs),
    };
    const clock = delayedClock(
      scaledEnergy(plain.clock, energy),
      (published.outputPs / PUBLISHED.plain.outputPs - 1) * nominal.outputPs + extraPs,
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
    const [rows, columns] = (['rows', 'columns'] as const).map((axis) =>
      [...new Set(tables.flatMap((table) => table[axis]))].sort((first, second) => first - second),
    );
    const shiftPs = nominalPs - meanAt(tables, this.nominal.slewPs, this.nominal.slewPs);
    const table = {
      rows,
      columns,
      values: rows.flatMap((row) => columns.map((column) => meanAt(tables, row, column) + shiftPs)),
    };
    return [table, table];
  }
}
