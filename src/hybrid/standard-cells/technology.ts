import { maximum, range, sum } from '../../base/arrays.js';
import { type CellLibrary, type LogicCell, lookUp, type Lookup, type Pin } from '../../logic/cell-library.js';
import { InputError } from '../../base/errors.js';
import { IDENTITY, type TruthTable } from '../../logic/truth-table.js';
import type { Constraints } from './netlist.js';
import { RegisterCells } from '../registers/register-cells.js';

/** A pin's arcs as one, averaged over rise and fall: enough to price a change, which the timer then checks. */
export interface MeanArc {
  delayPs: Lookup;
  slewPs: Lookup;
}

/** A library, sorted for mapping and sizing. */
export class Technology {
  /** Cells of one function, least area first. */
  readonly sizes = new Map<string, LogicCell[]>();
  readonly inverter: LogicCell;
  readonly buffers: LogicCell[];
  /** The least two-input gate: the unit in which logic not yet mapped is guessed. */
  readonly nand: LogicCell;
  /** Every register has the drive of the library's least flip-flop. */
  readonly registers: RegisterCells;
  /** Of one change of one femtofarad. */
  readonly switchingFj: number;
  readonly typicalLoadFf: number;
  readonly typicalSlewPs: number;
  private readonly meanArcs = new Map<Pin, MeanArc>();

  constructor(
    readonly library: CellLibrary,
    file?: string,
  ) {
    const byArea = library.gates.toSorted(
      (first, second) =>
        first.areaUm2 - second.areaUm2 || first.inputs[0].capacitanceFf - second.inputs[0].capacitanceFf,
    );
    for (const cell of byArea) this.sizes.set(cell.table.key, [...this.sizesOf(cell.table), cell]);
    this.buffers = this.sizesOf(IDENTITY);
    [this.inverter] = this.sizesOf(IDENTITY.not());
    const nand = byArea.find(({ table }) => table.variables === 2 && table.countOnes() % 2 === 1);
    if (!this.inverter || this.buffers.length === 0 || !nand || library.flipFlops.length === 0) {
      throw new InputError('a library needs an inverter, a buffer, a two-input gate and a plain flip-flop', { file });
    }
    this.nand = nand;
    this.registers = new RegisterCells(
      library.flipFlops.reduce((least, other) => (other.areaUm2 < least.areaUm2 ? other : least)),
      nand,
    );
    this.switchingFj = library.supplyV ** 2 / 2;
    this.typicalLoadFf = library.wire.baseFf + 2 * (library.wire.perSinkFf + nand.inputs[0].capacitanceFf);
    const { slewPs } = this.meanArc(nand.inputs[0]);
    this.typicalSlewPs = lookUp(slewPs, lookUp(slewPs, 0, this.typicalLoadFf), this.typicalLoadFf);
  }

  sizesOf(table: TruthTable): LogicCell[] {
    return this.sizes.get(table.key) ?? [];
  }

  meanArc(pin: Pin): MeanArc {
    let mean = this.meanArcs.get(pin);
    if (!mean) {
      const { rows, columns } = pin.arcs[0].delayPs[0];
      const average = (key: keyof MeanArc): Lookup => ({
        rows,
        columns,
        values: rows.flatMap((row) =>
          columns.map(
            (column) =>
              sum(
                range(2).map((edge) =>
                  maximum(
                    pin.arcs.map((arc) => lookUp(arc[key][edge], row, column)),
                    -Infinity,
                  ),
                ),
              ) / 2,
          ),
        ),
      });
      this.meanArcs.set(pin, (mean = { delayPs: average('delayPs'), slewPs: average('slewPs') }));
    }
    return mean;
  }

  typicalDelayPs(pin: Pin): number {
    return lookUp(this.meanArc(pin).delayPs, this.typicalSlewPs, this.typicalLoadFf);
  }

  /** What a pin adds to the load of its net. */
  loadOf(pin: Pin): number {
    return pin.capacitanceFf + this.library.wire.perSinkFf;
  }

  /** The ports behave as if plain flip-flops stood beyond them. */
  constraints(periodPs: number, skewPs?: number): Constraints {
    const { clock, inputs } = this.registers.plain;
    const inputDelayPs = this.typicalDelayPs(clock);
    const outputDelayPs = Math.max(
      0,
      ...inputs[0].setupPs.map((table) => lookUp(table, this.typicalSlewPs, this.typicalSlewPs)),
    );
    return {
      periodPs,
      skewPs: skewPs ?? inputDelayPs / 4,
      inputDelayPs,
      outputDelayPs,
      clockSlewPs: this.typicalSlewPs,
      driver: this.inverter,
      outputLoadFf: this.loadOf(inputs[0]),
    };
  }
}
