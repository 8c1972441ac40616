import { sum } from '../../base/arrays.js';
import { InputError, listNames } from '../../base/errors.js';
import type { CellLibrary, FlipFlop, LogicCell } from '../../logic/cell-library.js';
import { IDENTITY } from '../../logic/truth-table.js';
import { readLibertyCell } from './cells.js';
import { attributeOf, groupsOf, type LibertyGroup, parseLibertySyntax, textOf } from './syntax.js';
import { LibertyValues, UnusableCell } from './tables.js';

/** The wire, in inputs of the least inverter, of a library that gives no model. */
const DEFAULT_WIRE = { base: 0.25, perSink: 0.3 };
/** Nearly all nets have few sinks, so the line is fitted to those. */
const MOST_FITTED_SINKS = 10;

/** The least-squares line through the library's default wire load. */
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
  const count = Math.max(1, points.length);
  const meanSinks = sum(points.map(([sinks]) => sinks)) / count;
  const meanLength = sum(points.map(([, length]) => length)) / count;
  const spread = sum(points.map(([sinks]) => (sinks - meanSinks) ** 2));
  const covariation = sum(points.map(([sinks, length]) => (sinks - meanSinks) * (length - meanLength)));
  const slope = Math.max(0, spread > 0 ? covariation / spread : (values.number(model, 'slope') ?? 0));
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
  const voltageOf = (group?: LibertyGroup): number | undefined =>
    group && values.number(group, 'voltage', scale.voltage);
  const chosenV = voltageOf(chosen);
  const firstV = voltageOf(conditions.at(0));
  const supplyV = chosenV ?? values.number(library, 'nom_voltage', scale.voltage) ?? firstV ?? 0;
  return supplyV > 0 ? supplyV : values.fail('the library gives no supply voltage: it needs nom_voltage', library);
}

/** What one unit of a library's own is. */
export interface LibertyUnits {
  timePs: number;
  capacitanceFf: number;
}

type Cells = Pick<CellLibrary, 'gates' | 'flipFlops'>;

/** The gates and plain flip-flops of a Liberty file with table-lookup delays. */
export function parseLiberty(
  text: string,
  file: string,
): { library: CellLibrary; warnings: string[]; units: LibertyUnits } {
  const top = libraryGroup(text, file);
  const values = new LibertyValues(top, file);
  const { gates, flipFlops, warnings } = readCells(values);
  const lacking = lackingCell({ gates, flipFlops });
  if (lacking) values.fail([`the library has no usable ${lacking}`, ...warnings].join('; '), top);

  if (!attributeOf(top, 'capacitive_load_unit')) warnings.push('no capacitive_load_unit; assuming 1 pF');
  if (!attributeOf(top, 'leakage_power_unit')) warnings.push('no leakage_power_unit; assuming 1 nW');
  if (!gates.some(hasInternalEnergy)) {
    warnings.push('no gate has internal_power, so the energy within gates counts as 0');
  }
  let wire = wireOf(values);
  if (!wire) {
    wire = defaultWire(gates);
    warnings.push(
      `no default wire_load; assuming ${wire.baseFf.toPrecision(2)} fF for a net ` +
        `and ${wire.perSinkFf.toPrecision(2)} fF for each sink`,
    );
  }
  return {
    library: { name: top.names.at(0) ?? 'library', supplyV: supplyOf(values), wire, gates, flipFlops },
    units: { timePs: values.scale.time, capacitanceFf: values.scale.capacitance },
    warnings: warnings.map((warning) => `${file}: ${warning}`),
  };
}

function libraryGroup(text: string, file: string): LibertyGroup {
  const tops = parseLibertySyntax(text, file).filter(({ type }) => type === 'library');
  if (tops.length !== 1) {
    const location = { file, line: tops.at(1)?.line };
    throw new InputError(`a Liberty file has one library group, and this has ${tops.length}`, location);
  }
  return tops[0];
}

/** The warnings name the cells that are left out for want of data. */
function readCells(values: LibertyValues): Cells & { warnings: string[] } {
  const gates: LogicCell[] = [];
  const flipFlops: FlipFlop[] = [];
  const seen = new Set<string>();
  const leftOut = new Map<string, string[]>();
  for (const group of groupsOf(values.library, 'cell')) {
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
  return { gates, flipFlops, warnings };
}

/** The first kind of cell that mapping needs and does not find. */
function lackingCell({ gates, flipFlops }: Cells): string | undefined {
  if (!gates.some(isInverter)) return 'inverter';
  if (!gates.some(isTwoInputGate)) return 'two-input NAND, NOR, AND or OR gate';
  if (flipFlops.length === 0) return 'rising-edge D flip-flop without scan, enable, preset or clear';
  return undefined;
}

function isInverter({ table }: LogicCell): boolean {
  return table.equals(IDENTITY.not());
}

function isTwoInputGate({ table }: LogicCell): boolean {
  return table.variables === 2 && table.get(1) === table.get(2) && table.get(0) !== table.get(3);
}

function hasInternalEnergy({ inputs }: LogicCell): boolean {
  return inputs.some(({ outputEnergyFj }) => outputEnergyFj.values.some((value) => value !== 0));
}

function defaultWire(gates: LogicCell[]): CellLibrary['wire'] {
  const inverters = gates.filter(isInverter);
  const leastFf = inverters.reduce((least, { inputs }) => Math.min(least, inputs[0].capacitanceFf), Infinity);
  return { baseFf: DEFAULT_WIRE.base * leastFf, perSinkFf: DEFAULT_WIRE.perSink * leastFf };
}
