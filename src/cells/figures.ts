import type { Hardware } from '../device/hardware.js';
import { supplyFactors } from '../device/supply.js';
import type { CellFigures, CellType } from './family.js';

/** What a configured cell costs at the array's supply. */
export function figuresAtSupply(
  type: CellType,
  hardware: Hardware,
  control: ArrayLike<number>,
  pinOnes?: readonly number[],
): CellFigures {
  const figures = type.figures(hardware.cell, control, pinOnes);
  if (hardware.supplyV === undefined) return figures;
  const { delay, energy, leakage } = supplyFactors(hardware.process, hardware.cellSupplyV?.value, hardware.supplyV);
  return {
    ...figures,
    leakageNw: leakage * figures.leakageNw,
    delayPs: delay * figures.delayPs,
    setupPs: delay * figures.setupPs,
    clockToOutputPs: delay * figures.clockToOutputPs,
    inputEnergyFj: energy * figures.inputEnergyFj,
    clockEnergyFj: energy * figures.clockEnergyFj,
    biasUw: (energy / delay) * (figures.biasUw ?? 0),
  };
}

/** Those of a cell that is not in use. */
export function blankFigures(type: CellType, hardware: Hardware): CellFigures {
  return figuresAtSupply(type, hardware, new Uint8Array(type.controlBits));
}
