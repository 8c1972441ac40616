import { sum } from '../../base/arrays.js';
import {
  type Arc,
  constantLookup,
  type Edges,
  type FlipFlop,
  type LogicCell,
  type Lookup,
  type Pin,
} from '../../logic/cell-library.js';
import { TruthTable } from '../../logic/truth-table.js';
import { parseLibertyFunction } from './function.js';
import { attributeOf, groupsOf, type LibertyGroup, textOf } from './syntax.js';
import { type LibertyValues, meanLookup, UnusableCell, worstLookup } from './tables.js';

const MOST_INPUTS = 6;
const SPECIAL_FLAGS = [
  'dont_use',
  'pad_cell',
  'is_pad',
  'is_isolation_cell',
  'is_level_shifter',
  'always_on',
  'is_macro_cell',
  'is_clock_isolation_cell',
];
const SPECIAL_ATTRIBUTES = ['clock_gating_integrated_cell', 'retention_cell', 'switch_cell_type', 'three_state'];
const SPECIAL_GROUPS = ['latch', 'latch_bank', 'ff_bank', 'statetable', 'test_cell', 'bus', 'bundle', 'memory'];
/** By `TruthTable.influence`. */
const SENSES = ['either', 'positive', 'negative', 'either'] as const;
const DECLARED_SENSES = new Map<string | undefined, Arc['sense']>([
  ['positive_unate', 'positive'],
  ['negative_unate', 'negative'],
]);

interface NamedPin {
  name: string;
  group: LibertyGroup;
}

const edges = <Value>(make: (edge: 'rise' | 'fall') => Value): Edges<Value> => [make('rise'), make('fall')];
const relatedPins = (group: LibertyGroup): string[] => textOf(group, 'related_pin')?.trim().split(/\s+/) ?? [];

/** The `timing` groups of a pin that are measured from another, and whose type starts as given. */
function timings(pin: NamedPin, from: NamedPin, type: string): LibertyGroup[] {
  return groupsOf(pin.group, 'timing').filter(
    (timing) =>
      relatedPins(timing).includes(from.name) && (textOf(timing, 'timing_type') ?? 'combinational').startsWith(type),
  );
}

function worstOf(values: LibertyValues, groups: LibertyGroup[], type: string, unit: 'time' | 'slew'): Lookup {
  const tables = groups.flatMap((group) => values.table(group, type, unit) ?? []);
  if (tables.length === 0) throw new UnusableCell(`no ${type} table`);
  return worstLookup(tables);
}

function arcOf(values: LibertyValues, groups: LibertyGroup[], sense: Arc['sense']): Arc {
  return {
    sense,
    delayPs: edges((edge) => worstOf(values, groups, `cell_${edge}`, 'time')),
    slewPs: edges((edge) => worstOf(values, groups, `${edge}_transition`, 'slew')),
  };
}

/** Conditions count as equally likely; the shares of several supply pins add up. */
function energyOf(values: LibertyValues, groups: LibertyGroup[]): Lookup {
  const supplies = [...new Set(groups.map((group) => textOf(group, 'related_pg_pin')))];
  const tables = supplies.flatMap((supply) => {
    const own = groups.filter((group) => textOf(group, 'related_pg_pin') === supply);
    return edges((edge) =>
      meanLookup(
        own.flatMap(
          (group) => values.table(group, `${edge}_power`, 'energy') ?? values.table(group, 'power', 'energy') ?? [],
        ),
      ),
    );
  });
  const mean = meanLookup(tables);
  return { ...mean, values: mean.values.map((value) => value * supplies.length) };
}

function pinOf(values: LibertyValues, { name, group }: NamedPin, output: NamedPin, arcs: Arc[]): Pin {
  const { capacitance } = values.scale;
  const byEdge = edges((edge) => values.number(group, `${edge}_capacitance`, capacitance)).filter(
    (value) => value !== undefined,
  );
  const capacitanceFf =
    values.number(group, 'capacitance', capacitance) ??
    (byEdge.length > 0
      ? sum(byEdge) / byEdge.length
      : values.number(values.library, 'default_input_pin_cap', capacitance));
  if (capacitanceFf === undefined) throw new UnusableCell('an input without a capacitance');
  const powers = groupsOf(output.group, 'internal_power');
  const related = powers.filter((power) => relatedPins(power).includes(name));
  return {
    name,
    capacitanceFf,
    arcs,
    outputEnergyFj:
      arcs.length === 0
        ? constantLookup(0)
        : energyOf(values, related.length > 0 ? related : powers.filter((power) => relatedPins(power).length === 0)),
    ownEnergyFj: energyOf(values, groupsOf(group, 'internal_power')),
  };
}

function functionOf(
  values: LibertyValues,
  group: LibertyGroup,
  name: string,
  variables: string[],
): TruthTable | undefined {
  const attribute = attributeOf(group, name);
  return (
    attribute &&
    parseLibertyFunction(attribute.values.join(' '), variables, { file: values.file, line: attribute.line })
  );
}

function gateOf(
  values: LibertyValues,
  inputs: NamedPin[],
  output: NamedPin,
): Pick<LogicCell, 'inputs' | 'table' | 'output'> | undefined {
  const names = inputs.map(({ name }) => name);
  const table = functionOf(values, output.group, 'function', names);
  if (table?.support().length !== inputs.length) return undefined;
  const pins = inputs.map((input, index) => {
    const groups = timings(output, input, 'combinational');
    const sense = SENSES[table.influence(index)];
    // The function decides the sense; only a binate pin with arcs declared for both senses keeps them apart.
    const declared = groups.map((group) => DECLARED_SENSES.get(textOf(group, 'timing_sense')) ?? 'either');
    const split = sense === 'either' && declared.includes('positive') && declared.includes('negative');
    const arcs = split
      ? (['positive', 'negative'] as const).map((one) =>
          arcOf(
            values,
            groups.filter((_, place) => [one, 'either'].includes(declared[place])),
            one,
          ),
        )
      : [arcOf(values, groups, sense)];
    return pinOf(values, input, output, arcs);
  });
  return { output: output.name, inputs: pins, table };
}

function flipFlopOf(
  values: LibertyValues,
  state: LibertyGroup,
  inputs: NamedPin[],
  outputs: NamedPin[],
): Pick<FlipFlop, 'inputs' | 'clock' | 'output'> | undefined {
  const hasControls = ['clear', 'preset', 'clocked_on_also'].some((name) => attributeOf(state, name));
  if (inputs.length !== 2 || state.names.length > 2 || hasControls) return undefined;
  const names = inputs.map(({ name }) => name);
  const pinNamedBy = (attribute: string): NamedPin | undefined => {
    const table = functionOf(values, state, attribute, names);
    return inputs.find((_, index) => table?.equals(TruthTable.variable(2, index)));
  };
  const clock = pinNamedBy('clocked_on');
  const data = pinNamedBy('next_state');
  const stored = [TruthTable.variable(state.names.length, 0), TruthTable.variable(state.names.length, 1).not()];
  const output = outputs.find(({ group }) =>
    stored.some((table) => functionOf(values, group, 'function', state.names)?.equals(table)),
  );
  if (!clock || !data || clock === data || !output) return undefined;
  const constraintOf = (type: string): Edges<Lookup> =>
    edges((edge) => worstOf(values, timings(data, clock, type), `${edge}_constraint`, 'time'));
  const setupPs = constraintOf('setup_rising');
  const holdPs = constraintOf('hold_rising');
  return {
    output: output.name,
    inputs: [{ ...pinOf(values, data, output, []), setupPs, holdPs }],
    clock: pinOf(values, clock, output, [arcOf(values, timings(output, clock, 'rising_edge'), 'either')]),
  };
}

function leakageNw(values: LibertyValues, cell: LibertyGroup): number {
  const { leakage } = values.scale;
  const states = groupsOf(cell, 'leakage_power');
  const total = sum(
    states.map(
      (state) =>
        values.numbers(attributeOf(state, 'value') ?? values.fail('leakage_power has no value', state), leakage)[0],
    ),
  );
  // One state may be listed once for each supply pin.
  const count = new Set(states.map((state) => textOf(state, 'when'))).size;
  return (
    values.number(cell, 'cell_leakage_power', leakage) ??
    (count > 0 ? total / count : (values.number(values.library, 'default_cell_leakage_power', leakage) ?? 0))
  );
}

function isSpecial(group: LibertyGroup): boolean {
  return (
    SPECIAL_FLAGS.some((flag) => textOf(group, flag)?.toLowerCase() === 'true') ||
    SPECIAL_ATTRIBUTES.some((name) => attributeOf(group, name))
  );
}

/**
 * Undefined for a kind of cell that has no use here. Throws `UnusableCell` for one of the right kind that lacks data.
 */
export function readLibertyCell(values: LibertyValues, cell: LibertyGroup): LogicCell | FlipFlop | undefined {
  const pins = groupsOf(cell, 'pin').flatMap((group) => group.names.map((name) => ({ name, group })));
  const hasBackupSupply = groupsOf(cell, 'pg_pin').some((supply) => textOf(supply, 'pg_type')?.startsWith('backup'));
  if (
    isSpecial(cell) ||
    hasBackupSupply ||
    pins.some(({ group }) => isSpecial(group)) ||
    groupsOf(cell, ...SPECIAL_GROUPS).length > 0
  ) {
    return undefined;
  }
  const repeated = pins.find(({ name }, index) => pins.findIndex((other) => other.name === name) < index);
  if (repeated) values.fail(`the pin "${repeated.name}" is defined twice`, repeated.group);
  const facing = (direction: string): NamedPin[] =>
    pins.filter(({ group }) => textOf(group, 'direction') === direction);
  const inputs = facing('input');
  const outputs = facing('output');
  const states = groupsOf(cell, 'ff');
  if (facing('inout').length > 0 || inputs.length === 0 || inputs.length > MOST_INPUTS) return undefined;
  if (states.length > 1 || (states.length === 0 && outputs.length !== 1)) return undefined;
  const body = states.length > 0 ? flipFlopOf(values, states[0], inputs, outputs) : gateOf(values, inputs, outputs[0]);
  if (!body) return undefined;
  const areaUm2 = values.number(cell, 'area');
  if (areaUm2 === undefined) throw new UnusableCell('no area');
  return { name: cell.names[0], areaUm2, leakageNw: leakageNw(values, cell), ...body };
}
