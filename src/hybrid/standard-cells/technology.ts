import { InputError } from '../../base/errors.js';
import {
  type CellLibrary,
  type FlipFlop,
  type LogicCell,
  lookUp,
  type Lookup,
  type Pin,
} from '../../logic/cell-library.js';
import { IDENTITY, type TruthTable } from '../../logic/truth-table.js';
import { RegisterCells } from '../registers/register-cells.js';
import type { Constraints } from './netlist.js';

/** A pin's arcs as one, averaged over rise and fall: enough to price a change, which the timer then checks. */
export interface MeanArc {
  delayPs: Lookup;
  slewPs: Lookup;
}

const TYPICAL_FANOUT = 2;
/** Unless it is given, the skew is this share of a flip-flop's delay. */
const SKEW_SHARE = 1 / 4;

/** The worst of the pin's arcs for each edge, averaged over the two edges. */
function meanTable({ arcs }: Pin, kind: keyof MeanArc): Lookup {
  const { rows, columns } = arcs[0].delayPs[0];
  const meanAt = (row: number, column: number): number => {
    const worst = (edge: number): number => Math.max(...arcs.map((arc) => lookUp(arc[kind][edge], row, column)));
    return (worst(0) + worst(1)) / 2;
  };
  return { rows, columns, values: rows.flatMap((row) => columns.map((column) => meanAt(row, column))) };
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
    this.typicalLoadFf = library.wire.baseFf + TYPICAL_FANOUT * (library.wire.perSinkFf + nand.inputs[0].capacitanceFf);
    const { slewPs } = this.meanArc(nand.inputs[0]);
    this.typicalSlewPs = lookUp(slewPs, lookUp(slewPs, 0, this.typicalLoadFf), this.typicalLoadFf);
  }

  sizesOf(table: TruthTable): LogicCell[] {
    return this.sizes.get(table.key) ?? [];
  }

  meanArc(pin: Pin): MeanArc {
    let mean = this.meanArcs.get(pin);
    if (!mean) {
      mean = { delayPs: meanTable(pin, 'delayPs'), slewPs: meanTable(pin, 'slewPs') };
      this.meanArcs.set(pin, mean);
    }
    return mean;
  }

  typicalDelayPs(pin: Pin): number {
    return lookUp(this.meanArc(pin).delayPs, this.typicalSlewPs, this.typicalLoadFf);
  }

  /** Of the slower edge. */
  typicalSetupPs({ inputs: [data] }: FlipFlop): number {
    return Math.max(...data.setupPs.map((table) => lookUp(table, this.typicalSlewPs, this.typicalSlewPs)));
  }

  /** What a pin adds to the load of its net. */
  loadOf(pin: Pin): number {
    return pin.capacitanceFf + this.library.wire.perSinkFf;
  }

  /** The ports behave as if plain flip-flops stood beyond them. */
  constraints(periodPs: number, skewPs?: number): Constraints {
    const { clock, inputs } = this.registers.plain;
    const inputDelayPs = this.typicalDelayPs(clock);
    const outputDelayPs = Math.max(0, this.typicalSetupPs(this.registers.plain));
    return {
      periodPs,
      skewPs: skewPs ?? SKEW_SHARE * inputDelayPs,
      inputDelayPs,
      outputDelayPs,
      clockSlewPs: this.typicalSlewPs,
      driver: this.inverter,
      outputLoadFf: this.loadOf(inputs[0]),
    };
  }
}
