// Reads hybrid.v and baseline.v back. To be a check on their writer, it knows only Verilog and the library's cells.
import type { Bit } from '../base/arrays.js';
import { InputError } from '../base/errors.js';
import { isSpellingOf } from '../base/names.js';
import { DesignBuilder, type GateLogic } from '../formats/netlists/design-builder.js';
import { FALSE, TRUE } from '../logic/aig.js';
import type { LogicCell } from '../logic/cell-library.js';
import type { Design } from '../logic/design.js';
import type { ClockEdge } from '../logic/netlist.js';
import { addCircuit, tableCircuit } from '../logic/table-circuit.js';
import { thresholdToAig } from '../logic/threshold-network.js';
import { IDENTITY } from '../logic/truth-table.js';
import type { RegisterCell } from './standard-cells/netlist.js';
import type { Technology } from './standard-cells/technology.js';

type Cell = LogicCell | RegisterCell;

interface WrittenInstance {
  cell: Cell;
  name: string;
  initial: Bit;
  /** By pin. */
  nets: Map<string, string>;
}

interface WrittenModule {
  name: string;
  inputs: string[];
  outputs: string[];
  assignments: [net: string, value: string][];
  instances: WrittenInstance[];
}

/** A net that carries another's clock on. */
interface ClockStep {
  from: string;
  inverts: boolean;
}

/** These have a blank, which no name has. */
const LOW = 'constant 0';
const HIGH = 'constant 1';
const TOKEN = /\\\S+|1'b[01]|[\w$]+|`\w+|\S/g;

/** What the netlist computes, if every tie in a PNAND falls the given way. */
export function readStructural(text: string, file: string, technology: Technology, tie: Bit): Design {
  const cells = [...technology.library.gates, ...technology.registers.all()];
  const { name, inputs, outputs, assignments, instances } = new ModuleParser(text, file, cells).parse();
  const location = { file };
  const labels = new Map<string, string>();
  const builder = new DesignBuilder(file, (net) => labels.get(net) ?? net);
  const [clock, ...data] = inputs;
  builder.addClock(clock, location);
  for (const net of data) builder.addInput(net, location);
  for (const net of outputs) builder.addOutput(net, net, location);
  builder.addGate(LOW, [], () => FALSE, location);
  builder.addGate(HIGH, [], () => TRUE, location);
  for (const [net, value] of assignments) builder.addGate(net, [value], (_, [only]) => only, location);

  const steps = clockSteps(instances, file);
  for (const instance of instances) {
    const { cell, initial } = instance;
    const fanins = cell.inputs.map((pin) => netAt(instance, pin.name, file));
    const output = netAt(instance, cell.output, file);
    if ('table' in cell) {
      builder.addGate(output, fanins, (aig, pins) => addCircuit(aig, tableCircuit(cell.table), pins), location);
      continue;
    }
    const next = `next ${instance.name}`;
    labels.set(output, instance.name);
    builder.addGate(next, fanins, storedBy(cell, tie), location);
    const edge = edgeAt(netAt(instance, cell.clock.name, file), clock, steps, file);
    builder.addRegister(output, next, { initial, clock: { edge } }, location);
  }
  return builder.finish(name).design;
}

/** A PNAND's pins conduct at 0, and it stores 1 if more conduct on the left. */
function storedBy({ kind, inputs }: RegisterCell, tie: Bit): GateLogic {
  if (kind !== 'pnand') return (_, [data]) => data;
  const weights = inputs.map(({ name }) => (name.startsWith('L') ? -1 : 1));
  return (aig, pins) => thresholdToAig(aig, { weights, threshold: 1 - tie }, pins);
}

/** A library may have names that Verilog cannot spell as they are. */
function netAt({ name, nets }: WrittenInstance, pin: string, file: string): string {
  const net = nets.get(pin) ?? [...nets].find(([written]) => isSpellingOf(written, pin))?.[1];
  if (net === undefined) throw new InputError(`pin "${pin}" of "${name}" is not connected`, { file });
  return net;
}

function clockSteps(instances: readonly WrittenInstance[], file: string): Map<string, ClockStep> {
  const steps = new Map<string, ClockStep>();
  for (const instance of instances) {
    const { cell, nets } = instance;
    const completion = nets.get('CPO');
    if ('table' in cell) {
      if (!cell.table.equals(IDENTITY.not())) continue;
      steps.set(netAt(instance, cell.output, file), {
        from: netAt(instance, cell.inputs[0].name, file),
        inverts: true,
      });
    } else if (cell.givesClock && completion !== undefined) {
      steps.set(completion, { from: netAt(instance, cell.clock.name, file), inverts: false });
    }
  }
  return steps;
}

/** The edge of the clock port on which a net rises. */
function edgeAt(start: string, port: string, steps: Map<string, ClockStep>, file: string): ClockEdge {
  let isInverted = false;
  for (let net = start, taken = 0; net !== port; taken++) {
    const step = steps.get(net);
    if (!step || taken > steps.size) throw new InputError(`the clock does not reach "${start}"`, { file });
    isInverted = isInverted !== step.inverts;
    net = step.from;
  }
  return isInverted ? 'falling' : 'rising';
}

/** The tokens that a compiler sees if it is given no macro. */
function preprocess(text: string): string[] {
  const macros = new Map<string, string[]>();
  const tokens: string[] = [];
  let isActive = true;
  for (const line of text.split('\n')) {
    const words: string[] = line.match(TOKEN) ?? [];
    const [directive, macro, ...body] = words;
    if (directive === '`ifdef') isActive = macros.has(`\`${macro}`);
    else if (directive === '`else') isActive = !isActive;
    else if (directive === '`endif') isActive = true;
    else if (isActive && directive === '`define') macros.set(`\`${macro}`, body);
    else if (isActive) tokens.push(...words.flatMap((word) => macros.get(word) ?? word));
  }
  return tokens;
}

class ModuleParser {
  private readonly tokens: string[];
  private readonly cellsByName: Map<string, Cell>;
  private readonly declared = new Set<string>();
  private position = 0;

  constructor(
    text: string,
    private readonly file: string,
    private readonly cells: Cell[],
  ) {
    this.tokens = preprocess(text);
    this.cellsByName = new Map(cells.map((cell) => [cell.name, cell]));
  }

  parse(): WrittenModule {
    this.expect('module');
    const module: WrittenModule = { name: this.name(), inputs: [], outputs: [], assignments: [], instances: [] };
    this.list(() => {
      const isInput = this.accept('input');
      if (!isInput) this.expect('output');
      (isInput ? module.inputs : module.outputs).push(this.declaration());
    });
    this.expect(';');
    while (!this.accept('endmodule')) {
      if (this.accept('wire')) this.declaration();
      else if (this.accept('assign')) module.assignments.push(this.assignment());
      else module.instances.push(this.instance());
      this.expect(';');
    }
    return module;
  }

  private assignment(): [net: string, value: string] {
    const net = this.name();
    this.expect('=');
    if (this.accept("1'b0")) return [net, LOW];
    return [net, this.accept("1'b1") ? HIGH : this.name()];
  }

  private instance(): WrittenInstance {
    const type = this.name();
    const cell = this.cellsByName.get(type) ?? this.cells.find(({ name }) => isSpellingOf(type, name));
    if (!cell) throw new InputError(`the library has no cell "${type}"`, { file: this.file });
    const startsHigh = this.accept('#');
    if (startsHigh) this.expect('(', '.', 'INIT', '(', "1'b1", ')', ')');
    const instance: WrittenInstance = { cell, name: this.declaration(), initial: startsHigh ? 1 : 0, nets: new Map() };
    this.list(() => {
      this.expect('.');
      const pin = this.name();
      this.expect('(');
      if (this.accept(')')) return;
      instance.nets.set(pin, this.name());
      this.expect(')');
    });
    return instance;
  }

  private list(item: () => void): void {
    this.expect('(');
    do item();
    while (this.accept(','));
    this.expect(')');
  }

  /** Ports, wires and instances share one space of names. */
  private declaration(): string {
    const name = this.name();
    if (this.declared.has(name)) throw new InputError(`"${name}" is declared twice`, { file: this.file });
    this.declared.add(name);
    return name;
  }

  private name(): string {
    const token = this.tokens.at(this.position) ?? '';
    if (!/^(\\.|[A-Za-z_])/.test(token)) throw this.refusal('a name');
    this.position++;
    return token.replace(/^\\/, '');
  }

  private accept(token: string): boolean {
    const isNext = this.tokens[this.position] === token;
    if (isNext) this.position++;
    return isNext;
  }

  private expect(...tokens: string[]): void {
    for (const token of tokens) if (!this.accept(token)) throw this.refusal(`"${token}"`);
  }

  private refusal(wanted: string): InputError {
    return new InputError(`expected ${wanted}, found "${this.tokens.at(this.position) ?? ''}"`, { file: this.file });
  }
}
