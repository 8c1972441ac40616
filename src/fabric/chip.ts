import { range } from '../base/arrays.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { Random } from '../base/random.js';
import { fillNormal, normal } from '../base/statistics.js';
import type { Target } from '../cells/target.js';
import { type Conditions, marginAt, NOMINAL_CONDITIONS, type VariationModel } from '../cells/variation.js';
import { excerpt, tableLines } from '../formats/lines.js';
import { type ArraySize, type Point, pointName } from './grid.js';

/** One made array: the tiles that differ from the design. */
export interface Chip {
  size?: ArraySize;
  conditions: Conditions;
  /** A tile without parameters is dead. One with them is altered, and has the function that they give. */
  defects: (Point & { parameters?: Float64Array; location?: SourceLocation })[];
}

export function variationOf({ cell, device }: Target, conditions: Conditions): VariationModel {
  const model = cell.variation?.(device.cell, conditions);
  if (!model) {
    throw new InputError(
      cell.variation
        ? `the device "${device.name}" has no "cell.variation" section`
        : `the family "${device.family}" has no model of variation`,
    );
  }
  return model;
}

/** A chip's defects by tile, checked against an array. */
export interface TileDefects {
  model?: VariationModel;
  byTile: Map<number, Float64Array | 'dead'>;
}

export function defectsOn(chip: Chip, target: Target, { width, height }: ArraySize): TileDefects {
  if (chip.size && (chip.size.width !== width || chip.size.height !== height)) {
    throw new InputError(`the chip is ${chip.size.width}x${chip.size.height}, and the array ${width}x${height}`);
  }
  const model = chip.defects.some(({ parameters }) => parameters) ? variationOf(target, chip.conditions) : undefined;
  const entries = chip.defects.map(({ x, y, parameters, location }): [number, Float64Array | 'dead'] => {
    if (x < 1 || y < 1 || x > width || y > height) {
      throw new InputError(
        `a ${width}x${height} array has no cell ${pointName({ x, y })}; cells count from X1Y1`,
        location,
      );
    }
    if (parameters && parameters.length !== model?.parameterCount) {
      throw new InputError(
        `this cell has ${parameters.length} parameters, ` +
          `and those of "${target.architecture.name}" have ${model?.parameterCount}`,
        location,
      );
    }
    return [(y - 1) * width + x - 1, parameters ?? 'dead'];
  });
  return { model, byTile: new Map(entries) };
}

/** How many cells are sampled to find the mismatch at which a given share is altered. */
const CALIBRATION_CELLS = 20_000;
const CHIP_STREAM = 4;
const CALIBRATION_STREAM = 5;
/** Keeps the onset finite for a cell that no mismatch would alter. */
const LEAST_LOSS = 1e-6;
const PARAMETER_DECIMALS = 4;
const MISMATCH_DIGITS = 5;

/**
 * Samples a die and its cells. `alteredShare` replaces the mismatch by that at which this share of all cells is
 * altered.
 */
export function sampleChip(
  target: Target,
  size: ArraySize,
  given: Conditions,
  seed: number,
  alteredShare?: number,
): Chip {
  const conditions =
    alteredShare === undefined ? given : { ...given, mismatch: mismatchFor(target, given, alteredShare) };
  const model = variationOf(target, conditions);
  const margins = model.allMargins?.();
  if (!margins) {
    throw new InputError(
      `the cells of "${target.architecture.name}" are made for one design, ` +
        'so a blank chip cannot be sampled; list its dead cells by hand',
    );
  }
  const random = new Random(seed, CHIP_STREAM);
  const die = normal(random);
  const defects = range(size.width * size.height).flatMap((tile) => {
    const drawn = new Float64Array(model.parameterCount).fill(die, 0, 1);
    fillNormal(random, drawn, 1);
    // Rounded now, so that the file holds this very chip.
    const parameters = drawn.map((value) => Number(value.toFixed(PARAMETER_DECIMALS)));
    return margins.some((margin) => marginAt(margin, parameters) <= 0)
      ? [{ x: (tile % size.width) + 1, y: Math.floor(tile / size.width) + 1, parameters }]
      : [];
  });
  return { size, conditions, defects };
}

const calibrations = new WeakMap<Target, Map<string, number>>();

function mismatchFor(target: Target, conditions: Conditions, share: number): number {
  const key = JSON.stringify([conditions, share]);
  const known = calibrations.get(target) ?? new Map<string, number>();
  calibrations.set(target, known);
  const mismatch = known.get(key) ?? calibrateMismatch(target, conditions, share);
  known.set(key, mismatch);
  return mismatch;
}

/** Margins are linear in the mismatch, so each sampled cell has one value, its onset, at which it becomes altered. */
function calibrateMismatch(target: Target, conditions: Conditions, share: number): number {
  const model = variationOf(target, { ...conditions, mismatch: 1 });
  if (share === 0) return 0;
  const margins = model.allMargins?.() ?? [];
  const random = new Random(1, CALIBRATION_STREAM);
  const parameters = new Float64Array(model.parameterCount);
  const onsets = Float64Array.from(range(CALIBRATION_CELLS), () => {
    fillNormal(random, parameters);
    let worstLoss = LEAST_LOSS;
    for (const margin of margins) worstLoss = Math.max(worstLoss, 1 - marginAt(margin, parameters) / margin.nominal);
    return 1 / worstLoss;
  });
  const rank = Math.min(CALIBRATION_CELLS - 1, Math.floor(share * CALIBRATION_CELLS));
  return Number(onsets.sort()[rank].toPrecision(MISMATCH_DIGITS));
}

const CONDITION_KEYS = ['supplyV', 'temperatureC', 'ageYears', 'mismatch'] as const;

export function writeChip({ size, conditions, defects }: Chip): string {
  const settings = CONDITION_KEYS.flatMap((key) =>
    conditions[key] === undefined ? [] : [`${key} ${conditions[key]}`],
  );
  const cells = defects.map((defect) => [pointName(defect), ...(defect.parameters ?? [])].join(' '));
  const sizeLines = size ? [`size ${size.width}x${size.height}`] : [];
  return `${['format 1', ...sizeLines, ...settings, ...cells].join('\n')}\n`;
}

export function parseChip(text: string, file: string): Chip {
  if (text.trim() === '') {
    throw new InputError('the file is empty; a chip without defects still states its size', { file });
  }
  const chip: Chip = { conditions: { ...NOMINAL_CONDITIONS }, defects: [] };
  const seen = new Set<string>();
  for (const { text: content, line } of tableLines(text, file)) {
    const location = { file, line };
    const [key, ...rest] = content.replace(/^(\d+)[\s,;]+(\d+)$/, 'X$1Y$2').split(/\s+/);
    const numbers = rest.map(Number);
    const [, x, y] = /^X(\d+)Y(\d+)$/i.exec(key) ?? [];
    const [, width, height] = /^(\d+)x(\d+)$/i.exec(rest.join(' ')) ?? [];
    const condition = CONDITION_KEYS.find((name) => name === key);
    if (seen.has(key.toUpperCase())) throw new InputError(`${key} is given twice`, location);
    seen.add(key.toUpperCase());
    if (key === 'format') {
      if (rest.join() !== '1') throw new InputError('this version of Limen reads format 1', location);
    } else if (key === 'size' && width) {
      chip.size = { width: Number(width), height: Number(height) };
    } else if (condition && numbers.length === 1 && Number.isFinite(numbers[0])) {
      chip.conditions[condition] = numbers[0];
    } else if (x && numbers.every(Number.isFinite)) {
      chip.defects.push({
        x: Number(x),
        y: Number(y),
        parameters: numbers.length > 0 ? Float64Array.from(numbers) : undefined,
        location,
      });
    } else {
      throw new InputError(
        `expected a cell such as X3Y4, "size WxH", or one of ${CONDITION_KEYS.join(', ')} with a number; ` +
          `found ${excerpt(content)}`,
        location,
      );
    }
  }
  return chip;
}
