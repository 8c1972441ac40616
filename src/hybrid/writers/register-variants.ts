import type { RegisterCell } from '../standard-cells/netlist.js';
import type { RegisterCells } from '../registers/register-cells.js';

/** Scan adds the pins TE and TI. Preset and clear add PRE and CLR: asynchronous, active high, and clear wins. */
export interface RegisterVariant {
  name: string;
  cell: RegisterCell;
  scan: boolean;
  presetClear: boolean;
}

/** Every KVFF and PNAND: bare, with scan, with preset and clear, and with both. */
export function registerVariants(cells: RegisterCells): RegisterVariant[] {
  const scaled = cells.all().filter(({ kind }) => kind !== 'plain');
  return scaled.flatMap((cell) =>
    [false, true].flatMap((presetClear) =>
      [false, true].map((scan) => ({
        name: `${cell.name}${scan ? '_SCAN' : ''}${presetClear ? '_PC' : ''}`,
        cell,
        scan,
        presetClear,
      })),
    ),
  );
}
