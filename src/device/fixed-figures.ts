import { isDeepStrictEqual } from 'node:util';
import type { Device, FabricFigures, FixedFigures } from './device.js';
import { entryAt, isSection } from './overrides.js';
import type { Process } from './process.js';
import type { Quantity } from './quantity.js';
import { driverAreaUm2, sizedStage, stageFigures } from './stage.js';

/** A tile of a small array with a narrow channel. */
const TYPICAL = { pitchUm: 15, wireInputs: 4, wireSwitches: 7, pinInputs: 8 };
const SHOWN_DIGITS = 3;

/**
 * What a loaded device shows for the figures that it does not fix. Programs read them there, and `--set` finds its keys
 * there. No cost is worked out from them.
 */
function typicalFigures(process: Process): Required<FabricFigures> {
  const { pitchUm, wireInputs, wireSwitches, pinInputs } = TYPICAL;
  const wire = sizedStage(process, wireInputs, { lengthUm: pitchUm, switches: wireSwitches });
  const longerWire = sizedStage(process, wireInputs, { lengthUm: 2 * pitchUm, switches: 2 * wireSwitches });
  const pin = sizedStage(process, pinInputs, { lengthUm: pitchUm / 2, switches: 1 });
  const clock = sizedStage(process, 1, { lengthUm: pitchUm, switches: 1 });
  const note = `typical of the process ${process.name}; each array has its own`;
  const typical = (value: number): Quantity => ({
    value: Number(value.toPrecision(SHOWN_DIGITS)),
    source: 'derived',
    note,
  });
  // The note tells it from the same figure stated in a device file.
  const copied = (figure: Quantity): Quantity => ({
    ...figure,
    note: `from the process ${process.name}: ${figure.note}`,
  });
  const { delayPs, energyFj } = stageFigures(process, wire);
  return {
    routing: {
      wireDelayPs: typical(delayPs),
      extraTileDelayPs: typical(stageFigures(process, longerWire).delayPs - delayPs),
      inputDelayPs: typical(stageFigures(process, pin).delayPs),
      wireEnergyFj: typical(energyFj),
      inputEnergyFj: typical(stageFigures(process, pin).energyFj),
      multiplexerInputAreaUm2: copied(process.multiplexer.inputAreaUm2),
      driverAreaUm2: typical(driverAreaUm2(process, wire.driverSize)),
      leakageNwPerUm2: copied(process.driver.leakageNwPerUm2),
    },
    memory: { bitAreaUm2: copied(process.memory.bitAreaUm2), bitLeakageNw: copied(process.memory.bitLeakageNw) },
    contexts: {
      bitSelectAreaUm2: copied(process.contexts.bitSelectAreaUm2),
      bitSwitchEnergyFj: copied(process.contexts.bitSwitchEnergyFj),
    },
    clock: {
      tileEnergyFj: typical(2 * stageFigures(process, clock).energyFj),
      tileAreaUm2: copied(process.clock.gateAreaUm2),
    },
  };
}

/** A device's keys with the process, and with its typical value for each figure that they leave out. */
export function followProcess(device: object, process: Process): object {
  const sections = Object.entries(typicalFigures(process)).map(([name, typical]): [string, unknown] => {
    const stated = entryAt(device, [name]) ?? {};
    return [name, isSection(stated) ? { ...typical, ...stated } : stated];
  });
  return { ...device, ...Object.fromEntries(sections), fabricProcess: process };
}

/** Undoes `followProcess`. A figure that differs from the typical one in any way has been fixed by someone. */
export function statedFigures(device: object, process: Process): object {
  const typical = typicalFigures(process);
  const entries = Object.entries(device).flatMap(([name, section]: [string, unknown]): [string, unknown][] => {
    if (!Object.hasOwn(typical, name) || !isSection(section)) return [[name, section]];
    const isFixed = ([key, figure]: [string, unknown]): boolean =>
      !isDeepStrictEqual(figure, entryAt(typical, [name, key]));
    const fixed = Object.entries(section).filter(isFixed);
    return fixed.length > 0 ? [[name, Object.fromEntries(fixed)]] : [];
  });
  return Object.fromEntries(entries);
}

/** The form in which a device is stored, so that a typical figure is never taken for a fixed one. */
export function withoutTypicalFigures(device: Device): Omit<Device, keyof FabricFigures> & FixedFigures {
  return device.fabricProcess ? (statedFigures(device, device.fabricProcess) as Device) : device;
}

/** Whether the device leaves nothing to its process. */
export function fixesWholeFabric(device: Device): boolean {
  const stated = withoutTypicalFigures(device);
  const isWhole = (section: 'routing' | 'memory' | 'clock'): boolean =>
    Object.keys(stated[section] ?? {}).length === Object.keys(device[section]).length;
  return isWhole('routing') && isWhole('memory') && isWhole('clock');
}
