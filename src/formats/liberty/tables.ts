import { maximum, sum } from '../../base/arrays.js';
import { InputError } from '../../base/errors.js';
import { constantLookup, type Lookup, lookUp } from '../../logic/cell-library.js';
import {
  attributeOf,
  groupsOf,
  type LibertyAttribute,
  type LibertyGroup,
  LONGEST_SHOWN_WORD,
  textOf,
} from './syntax.js';

/** Why a cell that is well formed cannot be used. */
export class UnusableCell extends Error {}

/** Powers of ten. */
const PREFIXES: Record<string, number> = { f: -15, p: -12, n: -9, u: -6, m: -3, '': 0 };
const ROW_VARIABLES = ['input_net_transition', 'input_transition_time', 'related_pin_transition'];
const COLUMN_VARIABLES = ['total_output_net_capacitance', 'constrained_pin_transition'];

/** Scaled numbers are kept to one part in this many of their unit. */
const ROUNDING = 1e9;

/** Drops the noise that a change of unit leaves in the last digits. */
const scaled = (value: number, scale: number): number =>
  scale === 1 ? value : Math.round(value * scale * ROUNDING) / ROUNDING;

/** Reads the numbers and tables of one library in picoseconds, femtofarads, femtojoules, volts and nanowatts. */
export class LibertyValues {
  /** What one of the library's units is in ours. */
  readonly scale: Record<'time' | 'slew' | 'capacitance' | 'voltage' | 'leakage' | 'energy', number>;
  private readonly templates: Map<string, LibertyGroup>;

  constructor(
    readonly library: LibertyGroup,
    readonly file: string,
  ) {
    // A library that states no units has nanoseconds, volts, picofarads and nanowatts.
    const time = this.unit('time_unit', 's', PREFIXES.p) ?? 1000;
    const voltage = this.unit('voltage_unit', 'v', 0) ?? 1;
    const capacitance = this.unit('capacitive_load_unit', 'f', PREFIXES.f) ?? 1000;
    const slew = time * (this.number(library, 'slew_derate_from_library') ?? 1);
    this.scale = {
      time,
      slew,
      voltage,
      capacitance,
      leakage: this.unit('leakage_power_unit', 'w', PREFIXES.n) ?? 1,
      energy: capacitance * voltage ** 2,
    };
    this.templates = new Map(
      groupsOf(library, 'lu_table_template', 'power_lut_template').map((group) => [
        `${group.type} ${group.names[0]}`,
        group,
      ]),
    );
  }

  fail(cause: string, { line }: { line: number }): never {
    throw new InputError(cause, { file: this.file, line });
  }

  numbers(attribute: LibertyAttribute, scale = 1): number[] {
    const words =
      attribute.values.join(' ').match(/[^\s,]+/g) ?? this.fail(`${attribute.name} has no value`, attribute);
    return words.map((word) =>
      Number.isFinite(Number(word) * scale * ROUNDING)
        ? scaled(Number(word), scale)
        : this.fail(`${attribute.name} has "${word.slice(0, LONGEST_SHOWN_WORD)}" where a number belongs`, attribute),
    );
  }

  /** An attribute that cannot be negative. */
  number(group: LibertyGroup, name: string, scale = 1): number | undefined {
    const attribute = attributeOf(group, name);
    if (!attribute) return undefined;
    const values = this.numbers(attribute, scale);
    return values.length === 1 && values[0] >= 0
      ? values[0]
      : this.fail(`${name} must be one number, and not negative`, attribute);
  }

  /** The table of the given type within a `timing` or `internal_power` group. */
  table(parent: LibertyGroup, type: string, unit: 'time' | 'slew' | 'energy'): Lookup | undefined {
    const group = groupsOf(parent, type).at(0);
    if (!group) return undefined;
    const values = this.numbers(
      attributeOf(group, 'values') ?? this.fail(`${type} has no values`, group),
      this.scale[unit],
    );
    const axes = this.axes(group, unit === 'energy' ? 'power_lut_template' : 'lu_table_template');
    const rows = axes.find(({ isRow }) => isRow)?.points ?? [0];
    const columns = axes.find(({ isRow }) => !isRow)?.points ?? [0];
    if (values.length !== rows.length * columns.length) {
      this.fail(`${type} has ${values.length} values, and its axes call for ${rows.length * columns.length}`, group);
    }
    const transposed = axes.length === 2 && axes[1].isRow;
    return {
      rows,
      columns,
      values: transposed
        ? rows.flatMap((_, row) => columns.map((__, column) => values[column * rows.length + row]))
        : values,
    };
  }

  private axes(table: LibertyGroup, templateType: string): { isRow: boolean; points: number[] }[] {
    const name = table.names.at(0) ?? 'scalar';
    if (name === 'scalar') return [];
    const template =
      this.templates.get(`${templateType} ${name}`) ?? this.fail(`no ${templateType} is named "${name}"`, table);
    const axes = [1, 2, 3].flatMap((axis) => {
      const variable = textOf(template, `variable_${axis}`);
      if (variable === undefined) return [];
      if (![...ROW_VARIABLES, ...COLUMN_VARIABLES].includes(variable)) {
        throw new UnusableCell(`a table over ${variable}`);
      }
      const index =
        attributeOf(table, `index_${axis}`) ??
        attributeOf(template, `index_${axis}`) ??
        this.fail(`${table.type} has no index_${axis}`, table);
      const points = this.numbers(
        index,
        variable === 'total_output_net_capacitance' ? this.scale.capacitance : this.scale.slew,
      );
      if (points.some((point, place) => place > 0 && point <= points[place - 1])) {
        this.fail(`index_${axis} must increase`, index);
      }
      return [{ isRow: ROW_VARIABLES.includes(variable), points }];
    });
    if (new Set(axes.map(({ isRow }) => isRow)).size < axes.length) {
      throw new UnusableCell('a table over more than a slew and a load');
    }
    return axes;
  }

  private unit(name: string, symbol: string, ourExponent: number): number | undefined {
    const attribute = attributeOf(this.library, name);
    if (!attribute) return undefined;
    const text = attribute.values.join('').replaceAll(' ', '');
    const match = new RegExp(`^([\\d.]+(?:e[-+]?\\d+)?)([fpnum]?)${symbol}$`).exec(text.toLowerCase());
    if (!match || !(Number(match[1]) > 0)) return this.fail(`"${text}" is not a ${name}`, attribute);
    return Number(match[1]) * 10 ** (PREFIXES[match[2]] - ourExponent);
  }
}

/** Joins tables entry by entry, on every point that any of them has. */
function combine(tables: readonly Lookup[], join: (values: number[]) => number): Lookup {
  if (tables.length <= 1) return tables.at(0) ?? constantLookup(0);
  const pointsOf = (axis: 'rows' | 'columns'): number[] => {
    const points = new Set(tables.flatMap((table) => (table[axis].length > 1 ? table[axis] : [])));
    return points.size > 0 ? [...points].sort((first, second) => first - second) : [0];
  };
  const rows = pointsOf('rows');
  const columns = pointsOf('columns');
  return {
    rows,
    columns,
    values: rows.flatMap((row) => columns.map((column) => join(tables.map((table) => lookUp(table, row, column))))),
  };
}

export function worstLookup(tables: readonly Lookup[]): Lookup {
  return combine(tables, (values) => maximum(values, -Infinity));
}

export function meanLookup(tables: readonly Lookup[]): Lookup {
  return combine(tables, (values) => sum(values) / values.length);
}
