import { type Bit, range } from '../../base/arrays.js';
import { describeLocation, InputError, listNames, type SourceLocation } from '../../base/errors.js';
import { reachable, topologicalOrder } from '../../base/graph.js';
import { checkLimit, limitError, limitOf } from '../../base/limits.js';
import { suggestion, UniqueNames } from '../../base/names.js';
import { Aig, FALSE, type Literal, wordOf } from '../../logic/aig.js';
import type { Design } from '../../logic/design.js';
import type { ClockEdge, Gate, Netlist } from '../../logic/netlist.js';
import { tableSharer } from '../../logic/table-cache.js';
import { TruthTable, variableWord } from '../../logic/truth-table.js';

export type GateLogic = (aig: Aig, fanins: Literal[]) => Literal;

export interface Clock {
  /** Absent for the one global clock of a format that need not name it. */
  net?: string;
  edge: ClockEdge;
}

export interface ReadResult {
  design: Design;
  warnings: string[];
}

type Driver = { location: SourceLocation; fanins: number[] } & (
  { kind: 'input' } | { kind: 'gate'; logic: GateLogic } | { kind: 'register'; initial?: Bit; clock?: Clock }
);

interface Net {
  name: string;
  firstUse: SourceLocation;
  driver?: Driver;
}

/** The logic of a plain connection. The builder sees through it when it traces a clock. */
export const WIRE: GateLogic = (_, [source]) => source;

/** Collects named nets in any order, and makes the checks that every netlist format needs. */
export class DesignBuilder {
  private readonly nets: Net[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly inputs: number[] = [];
  private readonly registers: number[] = [];
  private readonly outputs: { name: string; net: number }[] = [];
  private readonly clockOnly = new Set<number>();
  private readonly sampledResets: { net: string; location: SourceLocation }[] = [];
  private readonly warnings: string[] = [];

  /** `label` turns a net's key into the name that users know, where the two differ. */
  constructor(
    private readonly file: string,
    readonly label: (net: string) => string = (net) => net,
  ) {}

  warn(message: string, location: SourceLocation): void {
    this.warnings.push(describeLocation(location) + message);
  }

  addInput(net: string, location: SourceLocation): void {
    this.inputs.push(this.drive(net, { kind: 'input', location, fanins: [] }));
  }

  /** An input that is a clock even if no register names it. */
  addClock(net: string, location: SourceLocation): void {
    if (this.nets[this.numberOf(net, location)].driver?.kind !== 'input') this.addInput(net, location);
    this.clockOnly.add(this.numberOf(net, location));
  }

  addOutput(name: string, net: string, location: SourceLocation): void {
    this.outputs.push({ name, net: this.numberOf(net, location) });
  }

  addGate(net: string, fanins: readonly string[], logic: GateLogic, location: SourceLocation): void {
    if (fanins.length > limitOf('fanin')) {
      throw limitError('fanin', fanins.length, `"${this.label(net)}" has ${fanins.length} inputs`, location);
    }
    this.drive(net, { kind: 'gate', location, logic, fanins: fanins.map((fanin) => this.numberOf(fanin, location)) });
  }

  addRegister(net: string, next: string, options: { initial?: Bit; clock?: Clock }, location: SourceLocation): void {
    if (options.clock?.net !== undefined) this.numberOf(options.clock.net, location);
    this.registers.push(
      this.drive(net, { kind: 'register', location, fanins: [this.numberOf(next, location)], ...options }),
    );
  }

  /** Notes that the register behind `net` has an asynchronous reset or load, which was built as a sampled one. */
  addSampledReset(net: string, location: SourceLocation): void {
    this.sampledResets.push({ net, location });
  }

  /** Where a net that nothing drives so far is first used. */
  undrivenUse(name: string): SourceLocation | undefined {
    const net = this.numbers.get(name);
    return net === undefined || this.nets[net].driver ? undefined : this.nets[net].firstUse;
  }

  finish(name: string): ReadResult {
    if (this.outputs.length === 0) throw new InputError('the design has no outputs', { file: this.file });
    const ports = this.inputs.length + this.outputs.length;
    checkLimit('ports', ports, `the design has ${ports} ports`, { file: this.file });
    const live = reachable(
      this.nets.length,
      this.outputs.map(({ net }) => net),
      (net) => this.nets[net].driver?.fanins ?? [],
    );
    this.checkDriven(live);
    const clock = this.checkClock(live);
    const inputs = this.inputs.filter((net) => !this.clockOnly.has(net));
    const gates = this.orderGates();
    const aig = new Aig(inputs.length + this.registers.length);
    const literals = new Int32Array(this.nets.length).fill(FALSE);
    for (const [index, net] of [...inputs, ...this.registers].entries()) literals[net] = aig.input(index);
    for (const { net, fanins, logic } of gates) {
      literals[net] = logic(
        aig,
        fanins.map((fanin) => literals[fanin]),
      );
    }

    const portNames = new UniqueNames().claimAll([
      ...inputs.map((net) => this.nameOf(net)),
      ...this.outputs.map((output) => output.name),
    ]);
    const registerNames = new UniqueNames().claimAll(this.registers.map((net) => this.nameOf(net)));
    const design: Design = {
      name,
      aig,
      inputs: portNames.slice(0, inputs.length),
      outputs: this.outputs.map(({ net }, index) => ({
        name: portNames[inputs.length + index],
        literal: literals[net],
      })),
      registers: this.registers.map((net, index) => {
        const { fanins, initial } = this.registerAt(net);
        return { name: registerNames[index], next: literals[fanins[0]], initial };
      }),
      ...clock,
      ...this.reportSampledResets(),
      asWritten: () => this.asWritten(design, inputs, live),
    };
    return { design, warnings: this.warnings };
  }

  private reportSampledResets(): Pick<Design, 'sampledResets'> {
    if (this.sampledResets.length === 0) return {};
    const names = this.sampledResets.map(({ net }) => this.label(net));
    this.warn(`the asynchronous reset of ${listNames(names)} is sampled on the clock`, this.sampledResets[0].location);
    return { sampledResets: names };
  }

  private nameOf(net: number): string {
    return this.label(this.nets[net].name);
  }

  private registerAt(net: number): Driver & { kind: 'register' } {
    return this.nets[net].driver as Driver & { kind: 'register' };
  }

  private numberOf(name: string, location: SourceLocation): number {
    const known = this.numbers.get(name);
    if (known !== undefined) return known;
    const net = this.nets.length;
    this.nets.push({ name, firstUse: location });
    this.numbers.set(name, net);
    return net;
  }

  private drive(name: string, driver: Driver): number {
    const net = this.numberOf(name, driver.location);
    const earlier = this.nets[net].driver;
    if (earlier) {
      const where = earlier.location.line === undefined ? '' : ` on line ${earlier.location.line}`;
      throw new InputError(
        `net "${this.nameOf(net)}" has two drivers: this ${driver.kind} and the ${earlier.kind}${where}`,
        driver.location,
      );
    }
    this.nets[net].driver = driver;
    return net;
  }

  private checkDriven(live: Uint8Array): void {
    this.nets.forEach(({ driver, firstUse }, net) => {
      if (driver) return;
      if (live[net]) throw new InputError(`net "${this.nameOf(net)}" is used, but nothing drives it`, firstUse);
      this.warn(`net "${this.nameOf(net)}" has no driver; no output depends on it`, firstUse);
    });
  }

  private throughWires(start: number): number {
    let net = start;
    for (let step = 0; step < this.nets.length; step++) {
      const driver = this.nets[net].driver;
      if (driver?.kind !== 'gate' || driver.logic !== WIRE) break;
      net = driver.fanins[0];
    }
    return net;
  }

  /** Where a register's clock comes from. One that never ticks is most likely a mistyped name or an open port. */
  private clockSource(register: number, clock: number): number {
    const source = this.throughWires(clock);
    const { driver } = this.nets[source];
    const isConstant = driver?.kind === 'gate' && driver.fanins.length === 0;
    if (driver && !isConstant) return source;
    const clocked = `"${this.nameOf(register)}" is clocked by "${this.nameOf(isConstant ? clock : source)}"`;
    const inputs = this.inputs.map((net) => this.nameOf(net));
    const fault = isConstant ? 'which is constant' : `which nothing drives${suggestion(this.nameOf(source), inputs)}`;
    throw new InputError(`${clocked}, ${fault}`, this.registerAt(register).location);
  }

  private checkClock(live: Uint8Array): Pick<Design, 'clockEdge' | 'clockName'> {
    const clocks = new Map<string, { net: number; location: SourceLocation }>();
    for (const register of this.registers) {
      const { clock, location } = this.registerAt(register);
      if (clock?.net === undefined) continue;
      const net = this.clockSource(register, this.numberOf(clock.net, location));
      const description = `the ${clock.edge} edge of "${this.nameOf(net)}"`;
      if (!clocks.has(description)) clocks.set(description, { net, location });
    }
    const found = [...clocks.values()];
    if (found.length > 1) {
      throw new InputError(
        `the design has several clocks, and an array has one: ${[...clocks.keys()].join(', ')}`,
        found[1].location,
      );
    }
    for (const { net, location } of found) {
      const kind = this.nets[net].driver?.kind ?? 'input';
      if (kind !== 'input') {
        throw new InputError(
          `clock "${this.nameOf(net)}" is driven by a ${kind}; clock from an input and use an enable`,
          location,
        );
      }
      this.clockOnly.add(net);
    }
    for (const net of this.clockOnly) {
      if (live[net]) {
        throw new InputError(
          `clock "${this.nameOf(net)}" is also used as data, which an array cannot do`,
          this.nets[net].firstUse,
        );
      }
    }
    const [clockNet] = this.clockOnly;
    return { clockEdge: this.clockEdge(), clockName: clockNet === undefined ? undefined : this.nameOf(clockNet) };
  }

  /** Nothing for the rising edge, which a register that states none has too. */
  private clockEdge(): 'falling' | undefined {
    const isFalling = (register: number): boolean => this.registerAt(register).clock?.edge === 'falling';
    const falling = this.registers.find(isFalling);
    const rising = this.registers.find((register) => !isFalling(register));
    if (falling === undefined) return undefined;
    if (rising === undefined) return 'falling';
    const edges = `"${this.nameOf(falling)}" takes the falling edge, and "${this.nameOf(rising)}" the rising one`;
    throw new InputError(`an array has one clock edge, but ${edges}`, this.registerAt(falling).location);
  }

  private orderGates(): { net: number; fanins: number[]; logic: GateLogic }[] {
    const { nets } = this;
    const faninsOf = (net: number): number[] => (nets[net].driver?.kind === 'gate' ? nets[net].driver.fanins : []);
    const { order, cycle } = topologicalOrder(nets.length, range(nets.length), faninsOf);
    if (cycle) {
      // Names that a tool made up start with a dollar sign; the user's own say more.
      const names = cycle.map((net) => this.nameOf(net));
      const own = names.filter((name) => !name.startsWith('$'));
      const location = cycle.map((net) => nets[net].driver?.location).find((place) => place?.line !== undefined);
      throw new InputError(
        `combinational loop through ${listNames(own.length > 0 ? own : names)}`,
        location ?? { file: this.file },
      );
    }
    return order.flatMap((net) => {
      const driver = nets[net].driver;
      return driver?.kind === 'gate' ? [{ net, fanins: driver.fanins, logic: driver.logic }] : [];
    });
  }

  private asWritten(design: Design, inputs: number[], live: Uint8Array): Netlist | undefined {
    const written = this.orderGates().filter(({ net }) => live[net]);
    if (written.some(({ fanins }) => fanins.length > TruthTable.MOST_VARIABLES)) return undefined;
    const signals = new Int32Array(this.nets.length);
    const ordered = [...inputs, ...this.registers, ...written.map(({ net }) => net)];
    for (const [signal, net] of ordered.entries()) signals[net] = signal;
    const shared = tableSharer();
    const gates = written.map(({ net, fanins, logic }): Gate => ({
      name: this.nameOf(net),
      fanins: fanins.map((fanin) => signals[fanin]),
      table: shared(tabulate(logic, fanins.length)),
    }));
    return {
      name: design.name,
      inputs: design.inputs,
      registers: design.registers.map((register, index) => ({
        ...register,
        next: signals[this.registerAt(this.registers[index]).fanins[0]],
      })),
      gates,
      outputs: design.outputs.map(({ name }, index) => ({ name, signal: signals[this.outputs[index].net] })),
    };
  }
}

function tabulate(logic: GateLogic, variables: number): TruthTable {
  const aig = new Aig(variables);
  const root = logic(aig, aig.inputs());
  const values = new Int32Array(aig.nodeCount);
  return TruthTable.fromWords(variables, (word) => {
    for (let variable = 0; variable < variables; variable++) values[variable + 1] = variableWord(variable, word);
    aig.simulate(values);
    return wordOf(values, root);
  });
}
