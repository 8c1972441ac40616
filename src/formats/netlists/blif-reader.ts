import type { Bit } from '../../base/arrays.js';
import { InputError, listNames, type SourceLocation } from '../../base/errors.js';
import { topologicalOrder } from '../../base/graph.js';
import { checkLimit } from '../../base/limits.js';
import { FALSE, invertIf, TRUE } from '../../logic/aig.js';
import { coverToAig, type Cube } from '../../logic/cover.js';
import { excerpt, type Line, logicalLines } from '../lines.js';
import { type Clock, DesignBuilder, type GateLogic, type ReadResult, WIRE } from './design-builder.js';
import { addYosysCell, isYosysFlipFlop } from './yosys-cells.js';

/** Directives that say nothing about the logic. */
const IGNORED = new Set([
  ...['.area', '.delay', '.wire', '.wire_load_slope', '.cycle', '.clock_event', '.cname', '.attr', '.param'],
  ...['input_arrival', 'output_required', 'input_drive', 'output_load', 'max_input_load'].flatMap((name) => [
    `.${name}`,
    `.default_${name}`,
  ]),
]);
/** The directives of a model's logic, and those of them that may also stand in its `.exdc` section. */
const COVER_DIRECTIVES = new Set(['.names', '.inputs', '.outputs']);
const LOGIC_DIRECTIVES = new Set([...COVER_DIRECTIVES, '.latch', '.subckt', '.clock', '.conn', '.barbuf']);

const CONNECTION = /^([^=]+)=(.+)$/;
/** VTR's mark for an open pin. */
const UNCONNECTED = 'unconn';
/** Nets that need no driver: that mark, and the constants that Yosys may leave undefined. */
const IMPLIED_NETS = new Map([
  [UNCONNECTED, FALSE],
  ['$false', FALSE],
  ['$undef', FALSE],
  ['$true', TRUE],
]);

interface Statement extends Line {
  rows: Line[];
  /** The `.param` lines after one of Yosys's cells. */
  parameters?: Map<string, string>;
}

interface Model {
  name: string;
  statements: Statement[];
  inputs: Set<string>;
  outputs: Set<string>;
  clocks: Map<string, SourceLocation>;
}

/** Reads BLIF and flattens its hierarchy. The top is `top`, or else the first model. */
export function parseBlif(text: string, file: string, top?: string): ReadResult {
  const builder = new DesignBuilder(file);
  const models = new ModelSplitter(file, builder).split(text);
  const root = top === undefined ? [...models.values()].at(0) : models.get(top);
  if (!root) {
    throw new InputError(
      models.size === 0
        ? 'there is no model in this file'
        : `no model is named "${top}"; there are ${listNames([...models.keys()])}`,
      { file },
    );
  }
  checkFlattened(models, root, file);
  new Flattener(models, builder, file).addTop(root);
  return builder.finish(root.name);
}

/** Adds a model, and all that it contains, to a design. */
class Flattener {
  private instances = 0;
  private hasWarnedOfInitials = false;
  /** The `.clock` nets that no instance connects, which are global. */
  private readonly globalClocks = new Map<string, SourceLocation>();

  constructor(
    private readonly models: Map<string, Model>,
    private readonly builder: DesignBuilder,
    private readonly file: string,
  ) {}

  addTop(model: Model): void {
    this.addModel(model, '');
    for (const [net, location] of [...model.clocks, ...this.globalClocks]) this.builder.addClock(net, location);
  }

  /** `prefix` goes before the names of its nets, and is empty for the top. */
  private addModel(model: Model, prefix: string): void {
    const { builder, file } = this;
    const local = (net: string): string => prefix + net;
    for (const statement of model.statements) {
      const [directive, ...words] = statement.words;
      const location = { file, line: statement.line };
      if (directive === '.names') {
        if (words.length === 0) throw new InputError('.names needs an output', location);
        const fanins = words.slice(0, -1).map(local);
        builder.addGate(local(words[words.length - 1]), fanins, coverLogic(statement, file), location);
      } else if (directive === '.latch') {
        const options = latchOptions(words, location, local);
        builder.addRegister(local(words[1]), local(words[0]), options, location);
      } else if (directive === '.conn' || directive === '.barbuf') {
        if (words.length !== 2) throw new InputError(`${directive} needs two nets`, location);
        builder.addGate(local(words[1]), [local(words[0])], WIRE, location);
      } else if (directive === '.subckt') {
        const child = this.models.get(words[0]);
        if (child) this.addInstance(child, statement, model, prefix);
        else this.addCell(statement, prefix);
      } else if (prefix === '') {
        for (const net of words) {
          if (directive === '.inputs') builder.addInput(net, location);
          else if (directive === '.outputs') builder.addOutput(net, net, location);
        }
      }
    }
    this.addImpliedNets(model, prefix);
  }

  private addInstance(child: Model, { words, line }: Statement, parent: Model, prefix: string): void {
    const location = { file: this.file, line };
    const connect = (from: string, to: string): void => this.builder.addGate(to, [from], WIRE, location);
    // No BLIF name holds a blank, so these cannot clash with the user's.
    const childPrefix = `${child.name} ${++this.instances}/`;
    const openClocks = new Map(child.clocks);
    for (const connection of words.slice(2)) {
      const [, formal, actual] = CONNECTION.exec(connection) ?? [];
      openClocks.delete(formal);
      if (child.inputs.has(formal)) connect(prefix + actual, childPrefix + formal);
      else if (!child.outputs.has(formal)) {
        throw new InputError(`${excerpt(connection)} names no port of model "${child.name}"`, location);
      } else if (actual !== UNCONNECTED || parent.outputs.has(actual)) connect(childPrefix + formal, prefix + actual);
    }
    for (const [clock, declared] of openClocks) {
      connect(clock, childPrefix + clock);
      this.globalClocks.set(clock, declared);
    }
    this.addModel(child, childPrefix);
  }

  /** A model that the file does not define can only be one of Yosys's cells. */
  private addCell({ words, parameters = new Map(), line }: Statement, prefix: string): void {
    const [, type = '', ...connections] = words;
    const location = { file: this.file, line };
    if (!type.startsWith('$')) throw new InputError(`model ${excerpt(type)} is not defined in this file`, location);
    const nets = new Map<string, string>();
    for (const connection of connections) {
      const [, pin, net] = CONNECTION.exec(connection) ?? [];
      if (!pin) throw new InputError(`expected PIN=NET, found ${excerpt(connection)}`, location);
      if (nets.has(pin)) throw new InputError(`pin ${excerpt(pin)} is connected twice`, location);
      nets.set(pin, prefix + net);
    }
    addYosysCell(this.builder, { type, nets, parameters, location });
    if (this.hasWarnedOfInitials || !isYosysFlipFlop(type)) return;
    this.hasWarnedOfInitials = true;
    const advice = 'if the source has any, give Limen the source, or run async2sync and dffunmap before write_blif';
    this.builder.warn(`Yosys writes no initial values for flip-flops such as ${type}; ${advice}`, location);
  }

  private addImpliedNets(model: Model, prefix: string): void {
    for (const [name, value] of IMPLIED_NETS) {
      const use = model.inputs.has(name) ? undefined : this.builder.undrivenUse(prefix + name);
      if (!use) continue;
      this.builder.addGate(prefix + name, [], () => value, use);
      if (name === UNCONNECTED) this.builder.warn(`the open pins that "${name}" marks are taken as 0`, use);
    }
  }
}

/** Counts what flattening would make, since a few lines of hierarchy can multiply out to more than memory holds. */
function checkFlattened(models: Map<string, Model>, root: Model, file: string): void {
  const all = [...models.values()];
  const numbers = new Map(all.map(({ name }, number) => [name, number]));
  const childOf = ({ words }: Statement): number | undefined =>
    words[0] === '.subckt' ? numbers.get(words[1]) : undefined;
  const { order, cycle } = topologicalOrder(all.length, [all.indexOf(root)], (model) =>
    all[model].statements.flatMap((statement) => childOf(statement) ?? []),
  );
  if (cycle) {
    const closing = all[cycle[cycle.length - 1]].statements.find((statement) => childOf(statement) === cycle[0]);
    throw new InputError(`model "${all[cycle[0]].name}" contains itself`, { file, line: closing?.line });
  }
  const sizes = all.map(() => ({ gates: 0, literals: 0, depth: 0 }));
  for (const model of order) {
    const size = sizes[model];
    for (const statement of all[model].statements) {
      const { words, rows } = statement;
      const child = childOf(statement);
      if (child !== undefined) {
        // Each connection becomes a wire, and even an empty instance takes time.
        size.gates += sizes[child].gates + Math.max(1, words.length - 2);
        size.literals += sizes[child].literals;
        size.depth = Math.max(size.depth, sizes[child].depth + 1);
      } else if (words[0] === '.names') {
        size.gates++;
        size.literals += Math.max(1, rows.length) * (words.length - 2);
      } else if (!/^\.(inputs|outputs|clock)$/.test(words[0])) size.gates++;
    }
  }
  const { gates, literals, depth } = sizes[all.indexOf(root)];
  checkLimit('nesting', depth, `models are nested ${depth} deep`, { file });
  checkLimit('gates', gates, `the flattened design has ${gates} gates and connections`, { file });
  checkLimit('literals', literals, `the flattened design's covers have ${literals} entries`, { file });
}

/** Sorts the lines of a file into models, and the rows of each cover under its `.names`. */
class ModelSplitter {
  private readonly models = new Map<string, Model>();
  private readonly warned = new Set<string>();
  private model?: Model;
  private cover?: Statement;
  private inDontCares = false;

  constructor(
    private readonly file: string,
    private readonly builder: DesignBuilder,
  ) {}

  split(text: string): Map<string, Model> {
    for (const line of logicalLines(text)) {
      const location = { file: this.file, line: line.line };
      if (line.text.startsWith('.')) {
        this.finishCover();
        this.readDirective(line, location);
      } else if (this.cover) this.cover.rows.push(line);
      else throw new InputError(`expected a directive such as .names, found ${excerpt(line.text)}`, location);
    }
    this.finishCover();
    return this.models;
  }

  private finishCover(): void {
    // Don't-care covers are not used, but a malformed one still means a damaged file.
    if (this.cover && this.inDontCares) coverLogic(this.cover, this.file);
    this.cover = undefined;
  }

  private readDirective(line: Line, location: SourceLocation): void {
    const [directive, ...words] = line.words;
    if (directive === '.model') {
      this.open(words[0] ?? 'top', location);
      return;
    }
    if (!this.model && this.models.size > 0) {
      throw new InputError(`${excerpt(directive)} stands after .end, outside any model`, location);
    }
    const model = this.model ?? this.open('top', location);
    const supported = this.inDontCares ? COVER_DIRECTIVES : LOGIC_DIRECTIVES;
    const isYosysCell = (directive === '.subckt' || directive === '.gate') && words[0]?.startsWith('$');
    const parameters = model.statements.at(-1)?.parameters;
    if (isYosysCell && !this.inDontCares) {
      this.addStatement(model, { ...line, words: ['.subckt', ...words], rows: [], parameters: new Map() });
    } else if (supported.has(directive)) this.addStatement(model, { ...line, rows: [] });
    else if (directive === '.param' && parameters) parameters.set(words[0], words.slice(1).join(' '));
    else if (directive === '.end') this.model = undefined;
    else if (directive === '.exdc') this.startDontCares(model, words, location);
    else if (IGNORED.has(directive)) this.warnOnce(directive, location);
    else throw new InputError(`${excerpt(directive)} is not supported${this.hintFor(directive)}`, location);
  }

  private open(name: string, location: SourceLocation): Model {
    if (this.models.has(name)) throw new InputError(`model "${name}" is defined twice`, location);
    this.model = { name, statements: [], inputs: new Set(), outputs: new Set(), clocks: new Map() };
    this.models.set(name, this.model);
    this.inDontCares = false;
    return this.model;
  }

  private addStatement(model: Model, statement: Statement): void {
    const [directive, ...nets] = statement.words;
    if (directive === '.names') this.cover = statement;
    if (this.inDontCares) return;
    model.statements.push(statement);
    if (directive === '.inputs' || directive === '.clock') for (const net of nets) model.inputs.add(net);
    if (directive === '.outputs') for (const net of nets) model.outputs.add(net);
    if (directive === '.clock') {
      for (const net of nets) model.clocks.set(net, { file: this.file, line: statement.line });
    }
  }

  private startDontCares(model: Model, words: string[], location: SourceLocation): void {
    if (this.inDontCares || words.length > 0 || model.outputs.size === 0) {
      throw new InputError('.exdc stands alone, once, after the logic of its model', location);
    }
    this.inDontCares = true;
    this.builder.warn("the .exdc section is skipped: its don't-cares are not used", location);
  }

  private warnOnce(directive: string, location: SourceLocation): void {
    if (!this.warned.has(directive)) this.builder.warn(`${directive} is ignored`, location);
    this.warned.add(directive);
  }

  private hintFor(directive: string): string {
    if (directive === '.gate' || directive === '.mlatch') {
      return ': it needs a cell library, so write the netlist with .names';
    }
    return this.inDontCares ? ' in .exdc' : '';
  }
}

function coverLogic({ words, rows }: Statement, file: string): GateLogic {
  const width = words.length - 2;
  const cubes: Cube[] = [];
  let value: string | undefined;
  for (const row of rows) {
    const location = { file, line: row.line };
    const cube = row.words.slice(0, -1).join('');
    const output = row.words[row.words.length - 1];
    if (!/^[01-]*$/.test(cube) || !/^[01]$/.test(output)) {
      throw new InputError(`expected a cube of 0, 1 and - and then 0 or 1, found ${excerpt(row.text)}`, location);
    }
    if (cube.length !== width) {
      throw new InputError(`this cube has ${cube.length} columns, but its .names has ${width} inputs`, location);
    }
    value ??= output;
    if (output !== value) {
      throw new InputError('a cover cannot mix rows that end in 1 with rows that end in 0', location);
    }
    cubes.push(cube);
  }
  if (value === '1' && cubes.length === 1 && cubes[0] === '1') return WIRE;
  return (aig, fanins) => invertIf(coverToAig(aig, cubes, fanins), value === '0');
}

function latchOptions(
  words: string[],
  location: SourceLocation,
  local: (net: string) => string,
): { initial?: Bit; clock?: Clock } {
  if (words.length < 2 || words.length > 5) {
    throw new InputError('expected .latch INPUT OUTPUT [TYPE CLOCK] [INITIAL]', location);
  }
  const stated = words.length % 2 === 1 ? words[words.length - 1] : '3';
  if (!/^[0-3]$/.test(stated)) {
    throw new InputError(`the initial value of "${words[1]}" is ${excerpt(stated)}; expected 0, 1, 2 or 3`, location);
  }
  const initial = stated === '0' || stated === '1' ? (Number(stated) as Bit) : undefined;
  if (words.length < 4) return { initial };
  const [, name, type, control] = words;
  if (/^(ah|al|as)$/.test(type)) {
    throw new InputError(
      `"${name}" is a level-sensitive latch (${type}); only edge-triggered registers are supported`,
      location,
    );
  }
  if (type !== 're' && type !== 'fe') {
    throw new InputError(`unknown latch type ${excerpt(type)}; expected re or fe`, location);
  }
  return {
    initial,
    clock: { net: control === 'NIL' ? undefined : local(control), edge: type === 're' ? 'rising' : 'falling' },
  };
}
