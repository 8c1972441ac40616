import { RegisterCells } from '../../src/hybrid/registers/register-cells.js';
import {
  constantLookup,
  type Arc,
  type FlipFlop,
  type LogicCell,
  type Lookup,
  type Pin,
} from '../../src/logic/cell-library.js';
import { TruthTable } from '../../src/logic/truth-table.js';

/** `base + perRow x row + perColumn x column`. */
function plane(base: number, perRow: number, perColumn: number): Lookup {
  return {
    rows: [0, 100],
    columns: [0, 100],
    values: [base, base + 100 * perColumn, base + 100 * perRow, base + 100 * (perRow + perColumn)],
  };
}

function pin(name: string, arcs: Arc[], outputFj: number, ownFj: number): Pin {
  return { name, capacitanceFf: 3, arcs, outputEnergyFj: constantLookup(outputFj), ownEnergyFj: constantLookup(ownFj) };
}

const arc: Arc = {
  sense: 'either',
  delayPs: [plane(99, 0.25, 2), plane(99, 0.25, 2)],
  slewPs: [plane(6, 0.25, 2), plane(6, 0.25, 2)],
};

/**
 * At its nominal point, 40 ps and 12 fF, it has the area, setup and delay of the flip-flop in Table 3.8 of Kulkarni
 * (2015).
 */
export const FLIP_FLOP: FlipFlop = {
  name: 'DFF',
  areaUm2: 7.8,
  leakageNw: 3.9,
  output: 'Q',
  clock: pin('CK', [arc], 15, 3),
  inputs: [
    {
      ...pin('D', [], 0, 6),
      setupPs: [plane(40, 0, 0.5), plane(60, 0, 0.5)],
      holdPs: [plane(0, 0, -0.25), constantLookup(-20)],
    },
  ],
};

export const NAND: LogicCell = {
  name: 'nand',
  areaUm2: 1.5,
  leakageNw: 1,
  output: 'Y',
  inputs: [pin('A', [arc], 1, 0), pin('B', [arc], 3, 0)],
  table: TruthTable.fromRows(2, (row) => row !== 3),
};

export const CELLS = new RegisterCells(FLIP_FLOP, NAND);
