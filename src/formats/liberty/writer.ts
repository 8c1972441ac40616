import { range } from '../../base/arrays.js';
import { UniqueNames } from '../../base/names.js';
import {
  type Arc,
  type CellLibrary,
  type DataPin,
  type Edges,
  type FlipFlop,
  type LogicCell,
  type Lookup,
  lookUp,
  type Pin,
} from '../../logic/cell-library.js';
import { formatLibertyFunction } from './function.js';

/** The variables of the rows and the columns of each kind of table. */
const VARIABLES = {
  delay: ['input_net_transition', 'total_output_net_capacitance'],
  constraint: ['related_pin_transition', 'constrained_pin_transition'],
  energy: ['input_transition_time', 'total_output_net_capacitance'],
};
type TableKind = keyof typeof VARIABLES;
const SENSES = { positive: 'positive_unate', negative: 'negative_unate', either: 'non_unate' };
const DIGITS = 7;
/** ABC needs both axes of a delay table, so this stands in for one of a single point. */
const STAND_IN_AXIS = [1, 1000];

const number = (value: number): string => String(Number(value.toPrecision(DIGITS)));
const list = (values: number[]): string => `"${values.map(number).join(', ')}"`;
/** Quotes only what needs them, since some readers keep the quotes of a name. */
const nameOf = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : `"${name}"`);

function libertyGroup(type: string, name: string, body: string[]): string {
  return `${type} (${name}) {\n${body.join('\n').replace(/^/gm, '  ')}\n}`;
}

function tableGroup(type: string, kind: TableKind, table: Lookup): string {
  const widened = (axis: number[]): number[] => (kind === 'delay' && axis.length === 1 ? STAND_IN_AXIS : axis);
  const rows = widened(table.rows);
  const columns = widened(table.columns);
  const indices = [rows, columns].filter((axis) => axis.length > 1);
  const values = rows.map((row) => columns.map((column) => lookUp(table, row, column)));
  return libertyGroup(type, indices.length > 0 ? `${kind}_${rows.length}x${columns.length}` : 'scalar', [
    ...indices.map((axis, index) => `index_${index + 1} (${list(axis)});`),
    `values (${(indices.length === 2 ? values : [values.flat()]).map(list).join(', ')});`,
  ]);
}

function templateGroup(name: string): string {
  const [kind, shape] = name.split('_') as [TableKind, string];
  const axes = shape
    .split('x')
    .map((size, axis) => ({ size: Number(size), variable: VARIABLES[kind][axis] }))
    .filter(({ size }) => size > 1);
  return libertyGroup(kind === 'energy' ? 'power_lut_template' : 'lu_table_template', name, [
    ...axes.map(({ variable }, index) => `variable_${index + 1} : ${variable};`),
    ...axes.map(({ size }, index) => `index_${index + 1} (${list(range(size).map((point) => point + 1))});`),
  ]);
}

function energyGroups(table: Lookup, attributes: string[]): string[] {
  if (table.values.every((value) => value === 0)) return [];
  return [
    libertyGroup('internal_power', '', [
      ...attributes,
      tableGroup('rise_power', 'energy', table),
      tableGroup('fall_power', 'energy', table),
    ]),
  ];
}

/** `timingType` is Liberty's: `rising_edge`, `preset`, `clear` and so on. */
export function timingGroup(from: string, { sense, delayPs, slewPs }: Arc, timingType = 'combinational'): string {
  const tables = ['rise', 'fall'].flatMap((edge, index) => [
    tableGroup(`cell_${edge}`, 'delay', delayPs[index]),
    tableGroup(`${edge}_transition`, 'delay', slewPs[index]),
  ]);
  return libertyGroup('timing', '', [
    `related_pin : "${from}";`,
    `timing_sense : ${SENSES[sense]};`,
    `timing_type : ${timingType};`,
    ...tables,
  ]);
}

/** `extra` is further attributes and groups. */
export function inputPinGroup(
  { name, capacitanceFf, ownEnergyFj }: Pick<Pin, 'name' | 'capacitanceFf' | 'ownEnergyFj'>,
  extra: string[] = [],
): string {
  return libertyGroup('pin', nameOf(name), [
    'direction : input;',
    `capacitance : ${number(capacitanceFf)};`,
    ...extra,
    ...energyGroups(ownEnergyFj, []),
  ]);
}

export function dataPinGroup(pin: DataPin, clock: string): string {
  const constraint = (type: string, [rise, fall]: Edges<Lookup>): string =>
    libertyGroup('timing', '', [
      `related_pin : "${clock}";`,
      `timing_type : ${type};`,
      tableGroup('rise_constraint', 'constraint', rise),
      tableGroup('fall_constraint', 'constraint', fall),
    ]);
  return inputPinGroup(pin, [constraint('setup_rising', pin.setupPs), constraint('hold_rising', pin.holdPs)]);
}

/** An output with the arcs and energies of the pins that change it. */
export function outputPinGroup(
  name: string,
  formula: string,
  causes: readonly Pin[],
  timingType = 'combinational',
): string {
  return libertyGroup('pin', nameOf(name), [
    'direction : output;',
    `function : "${formula}";`,
    ...causes.flatMap((pin) => [
      ...pin.arcs.map((arc) => timingGroup(pin.name, arc, timingType)),
      ...energyGroups(pin.outputEnergyFj, [`related_pin : "${pin.name}";`]),
    ]),
  ]);
}

function cellGroup({ name, areaUm2, leakageNw }: LogicCell | FlipFlop, body: string[]): string {
  return libertyGroup('cell', nameOf(name), [
    `area : ${number(areaUm2)};`,
    `cell_leakage_power : ${number(leakageNw)};`,
    ...body,
  ]);
}

export function gateGroup(cell: LogicCell): string {
  const formula = formatLibertyFunction(
    cell.table,
    cell.inputs.map(({ name }) => name),
  );
  return cellGroup(cell, [
    ...cell.inputs.map((pin) => inputPinGroup(pin)),
    outputPinGroup(cell.output, formula, cell.inputs),
  ]);
}

/** `extra` has Liberty functions for the `ff` group, and `pins`: the text of further pin groups. */
export function flipFlopGroup(
  cell: FlipFlop,
  extra: { nextState?: string; clockedOn?: string; preset?: string; clear?: string; pins?: string[] } = {},
): string {
  const { inputs, clock, output } = cell;
  const state = new UniqueNames([output, clock.name, ...inputs.map(({ name }) => name)]).claimAll(['IQ', 'IQN']);
  const functions = {
    clocked_on: extra.clockedOn ?? clock.name,
    next_state: extra.nextState ?? inputs[0].name,
    preset: extra.preset,
    clear: extra.clear,
  };
  return cellGroup(cell, [
    libertyGroup(
      'ff',
      state.join(', '),
      Object.entries(functions).flatMap(([name, formula]) =>
        formula === undefined ? [] : [`${name} : "${formula}";`],
      ),
    ),
    inputPinGroup(clock, ['clock : true;']),
    ...inputs.map((pin) => dataPinGroup(pin, clock.name)),
    ...(extra.pins ?? []),
    outputPinGroup(output, state[0], [clock], 'rising_edge'),
  ]);
}

/**
 * A whole file around cell groups, with the templates that their tables name. Slews are taken to be from 20% to 80%.
 */
export function libertyFile(
  name: string,
  supplyV: number,
  cellGroups: string[],
  comment?: string,
  wire?: CellLibrary['wire'],
): string {
  const templates = new Set(
    cellGroups.flatMap((group) => group.match(/(?<=\()(?:delay|constraint|energy)_\d+x\d+(?=\) \{\s+index_1)/g) ?? []),
  );
  const thresholds = Object.entries({ input: 50, output: 50, slew_lower: 20, slew_upper: 80 }).flatMap(
    ([kind, percent]) => ['rise', 'fall'].map((edge) => `${kind}_threshold_pct_${edge} : ${percent};`),
  );
  const wireLoad =
    wire &&
    libertyGroup('wire_load', '"estimate"', [
      'capacitance : 1;',
      'resistance : 0;',
      `slope : ${number(wire.perSinkFf)};`,
      `fanout_length (1, ${number(wire.baseFf + wire.perSinkFf)});`,
    ]);
  const header =
    comment === undefined
      ? ''
      : `/*\n${comment.replaceAll('*/', '* /').replace(/^/gm, ' * ').replace(/ +$/gm, '')}\n */\n`;
  return `${header}${libertyGroup('library', nameOf(name), [
    'delay_model : table_lookup;',
    'time_unit : "1ps";',
    'voltage_unit : "1V";',
    'current_unit : "1mA";',
    'pulling_resistance_unit : "1kohm";',
    'leakage_power_unit : "1nW";',
    'capacitive_load_unit (1, ff);',
    `nom_voltage : ${number(supplyV)};`,
    ...thresholds,
    ...(wireLoad ? [wireLoad, 'default_wire_load : "estimate";'] : []),
    ...[...templates].sort().map(templateGroup),
    ...cellGroups,
  ])}\n`;
}

export function writeLiberty({ name, supplyV, wire, gates, flipFlops }: CellLibrary, comment?: string): string {
  return libertyFile(
    name,
    supplyV,
    [...gates.map(gateGroup), ...flipFlops.map((cell) => flipFlopGroup(cell))],
    comment,
    wire,
  );
}
