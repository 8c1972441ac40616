import { sum } from '../../base/arrays.js';
import type { CellLibrary, FlipFlop, LogicCell } from '../../logic/cell-library.js';
import { InputError, listNames } from '../../base/errors.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { readLibertyCell } from './cells.js';
import { attributeOf, groupsOf, parseLibertySyntax, textOf } from './syntax.js';
import { LibertyValues, UnusableCell } from './tables.js';

/** The wire, in inputs of the least inverter, of a library that gives no model. */
const DEFAULT_WIRE = { base: 0.25, perSink: 0.3 };
/** Nearly all nets have few sinks, so the line is fitted to those. */
const MOST_FITTED_SINKS = 10;

function wireOf(values: LibertyValues): CellLibrary['wire'] | undefined {
  const { library } = values;
  const chosen = attributeOf(library, 'default_wire_load');
  const model = chosen && groupsOf(library, 'wire_load').find(({ names }) => names[0] === chosen.values[0]);
  if (!model) return undefined;
  const perLengthFf = (values.number(model, 'capacitance') ?? 0) * values.scale.capacitance;
  const all = model.attributes
    .filter(({ name }) => name === 'fanout_length')
    .map((point) =>
      point.values.length >= 2
        ? values.numbers(point)
        : values.fail('fanout_length needs a fanout and a length', point),
    );
  const points = all.filter(([sinks]) => sinks <= MOST_FITTED_SINKS);
  const [meanSinks, meanLength] = [0, 1].map(
    (axis) => sum(points.map((point) => point[axis])) / Math.max(1, points.length),
  );
  const spread = sum(points.map(([sinks]) => (sinks - meanSinks) ** 2));
  const slope = Math.max(
    0,
    spread > 0
      ? sum(points.map(([sinks, length]) => (sinks - meanSinks) * (length - meanLength))) / spread
      : (values.number(model, 'slope') ?? 0),
  );
  const base = meanLength - slope * meanSinks;
  const rounded = (length: number): number => Number((length * perLengthFf).toPrecision(9));
  return base >= 0
    ? { baseFf: rounded(base), perSinkFf: rounded(slope) }
    : { baseFf: 0, perSinkFf: rounded(meanLength / meanSinks) };
}

function supplyOf(values: LibertyValues): number {
  const { library, scale } = values;
  const conditions = groupsOf(library, 'operating_conditions');
  const chosen = conditions.find(({ names }) => names[0] === textOf(library, 'default_operating_conditions'));
  const [chosenV, firstV] = [chosen, conditions.at(0)].map(
    (group) => group && values.number(group, 'voltage', scale.voltage),
  );
  const supplyV = chosenV ?? values.number(library, 'nom_voltage', scale.voltage) ?? firstV ?? 0;
  return supplyV > 0 ? supplyV : values.fail('the library gives no supply voltage: it needs nom_voltage', library);
}

/** The gates and plain flip-flops of a Liberty file with table-lookup delays. */
export function parseLiberty(
  text: string,
  file: string,
): { library: CellLibrary; warnings: string[]; units: { timePs: number; capacitanceFf: number } } {
  const tops = parseLibertySyntax(text, file).filter(({ type }) => type === 'library');
  if (tops.length !== 1) {
    throw new InputError(`a Liberty file has one library group, and this has ${tops.length}`, {
      file,
      line: tops.at(1)?.line,
    });
  }
  const [top] = tops;
  const values = new LibertyValues(top, file);
  const [gates, flipFlops]: [LogicCell[], FlipFlop[]] = [[], []];
  const seen = new Set<string>();
  const leftOut = new Map<string, string[]>();
  for (const group of groupsOf(top, 'cell')) {
    const name = group.names.at(0) ?? values.fail('this cell has no name', group);
    if (seen.has(name)) values.fail(`the cell "${name}" is defined twice`, group);
    seen.add(name);
    try {
      const cell = readLibertyCell(values, group);
      if (cell && 'clock' in cell) flipFlops.push(cell);
      else if (cell) gates.push(cell);
    } catch (error) {
      if (!(error instanceof UnusableCell)) throw error;
      leftOut.set(error.message, [...(leftOut.get(error.message) ?? []), name]);
    }
  }

  const warnings = [...leftOut].map(([cause, names]) => `left out for having ${cause}: ${listNames(names, 3)}`);
  const refuse = (lacking: string): never =>
    values.fail([`the library has no usable ${lacking}`, ...warnings].join('; '), top);
  const inverters = gates.filter(({ table }) => table.equals(IDENTITY.not()));
  if (inverters.length === 0) refuse('inverter');
  if (
    !gates.some(({ table }) => table.variables === 2 && table.get(1) === table.get(2) && table.get(0) !== table.get(3))
  ) {
    refuse('two-input NAND, NOR, AND or OR gate');
  }
  if (flipFlops.length === 0) refuse('rising-edge D flip-flop without scan, enable, preset or clear');

  for (const [unit, assumed] of [
    ['capacitive_load_unit', '1 pF'],
    ['leakage_power_unit', '1 nW'],
  ]) {
    if (!attributeOf(top, unit)) warnings.push(`no ${unit}; assuming ${assumed}`);
  }
  if (
    gates.every(({ inputs }) =>
      inputs.every(({ outputEnergyFj }) => outputEnergyFj.values.every((value) => value === 0)),
    )
  ) {
    warnings.push('no gate has internal_power, so the energy within gates counts as 0');
  }
  let wire = wireOf(values);
  if (!wire) {
    const leastFf = inverters.reduce((least, { inputs }) => Math.min(least, inputs[0].capacitanceFf), Infinity);
    wire = { baseFf: DEFAULT_WIRE.base * leastFf, perSinkFf: DEFAULT_WIRE.perSink * leastFf };
    warnings.push(
      `no default wire_load; assuming ${wire.baseFf.toPrecision(2)} fF for a net and ${wire.perSinkFf.toPrecision(2)} fF for each sink`,
    );
  }
  const units = { timePs: values.scale.time, capacitanceFf: values.scale.capacitance };
  return {
    library: { name: top.names.at(0) ?? 'library', supplyV: supplyOf(values), wire, gates, flipFlops },
    units,
    warnings: warnings.map((warning) => `${file}: ${warning}`),
  };
}
