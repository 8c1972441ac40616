import { z } from 'zod';
import { type Bit, range } from '../base/arrays.js';
import { InputError, type SourceLocation } from '../base/errors.js';
import { limitOf } from '../base/limits.js';
import { DesignBuilder, type GateLogic } from '../formats/netlists/design-builder.js';
import { FALSE, TRUE } from '../logic/aig.js';
import { tableToAig } from '../logic/cover.js';
import type { Design } from '../logic/design.js';
import { thresholdToAig } from '../logic/threshold-network.js';
import type { TruthTable } from '../logic/truth-table.js';
import { checkArgument, countSchema, functionSchema, tableSchema, wrongArgument } from './arguments.js';

/** One bit of a design that is being built. Only the builder that made it can use it. */
export interface Signal {
  readonly net: string;
}

/** Adds ports, gates and registers to a design. `buildDesign` hands one out. */
export interface CircuitBuilder {
  input(name: string): Signal;
  /** The ports `name[0]` to `name[width - 1]`, least bit first. */
  inputs(name: string, width: number): Signal[];
  output(name: string, signal: Signal): void;
  /** The ports `name[0]`, `name[1]`, ..., least bit first. */
  outputs(name: string, signals: readonly Signal[]): void;
  constant(value: Bit): Signal;
  not(signal: Signal): Signal;
  and(...signals: Signal[]): Signal;
  or(...signals: Signal[]): Signal;
  xor(...signals: Signal[]): Signal;
  mux(select: Signal, whenLow: Signal, whenHigh: Signal): Signal;
  /** 1 when the weights of the signals that are 1 add up to at least the threshold. All are whole numbers. */
  threshold(signals: readonly Signal[], weights: readonly number[], threshold: number): Signal;
  /** Any function. The first signal is the table's variable 0. */
  table(signals: readonly Signal[], table: TruthTable): Signal;
  /** A flip-flop's output. `setNext` gives it its input, which may depend on that output. */
  register(name: string, initial?: Bit): Signal;
  setNext(register: Signal, next: Signal): void;
}

const nameSchema = z.string().min(1);
const listSchema = z.array(z.unknown());
const bitSchema = z.literal([0, 1]);
/** The sum of a gate's weights then stays exact. */
const weightSchema = z.int32();

/**
 * Builds a design in code. All its registers share one clock, which is no port.
 * @group Building
 */
export function buildDesign(name: string, describe: (circuit: CircuitBuilder) => void): Design {
  checkArgument('buildDesign', 'name', nameSchema, name);
  checkArgument('buildDesign', 'describe', functionSchema, describe);
  const builder = new Builder(name);
  const returned: unknown = describe(builder);
  if (returned instanceof Promise) throw new InputError('buildDesign: "describe" must not be async');
  return builder.finish();
}

class Builder implements CircuitBuilder {
  private readonly nets: DesignBuilder;
  private readonly location: SourceLocation;
  /** The name of each net, by its key. */
  private readonly labels: string[] = [];
  private readonly signals = new WeakSet<Signal>();
  private readonly takenNames = { port: new Set<string>(), register: new Set<string>() };
  private readonly registers = new Map<Signal, { initial?: Bit; next?: string }>();

  constructor(private readonly name: string) {
    this.location = { file: name };
    this.nets = new DesignBuilder(name, (net) => this.labels[Number(net)]);
  }

  input(name: string): Signal {
    const signal = this.newSignal(this.claim('input', 'port', name));
    this.nets.addInput(signal.net, this.location);
    return signal;
  }

  inputs(name: string, width: number): Signal[] {
    checkArgument('inputs', 'name', nameSchema, name);
    checkArgument('inputs', 'width', countSchema.max(limitOf('ports')), width);
    return range(width).map((bit) => this.input(`${name}[${bit}]`));
  }

  output(name: string, signal: Signal): void {
    const [net] = this.netsOf('output', [signal]);
    this.nets.addOutput(this.claim('output', 'port', name), net, this.location);
  }

  outputs(name: string, signals: readonly Signal[]): void {
    checkArgument('outputs', 'name', nameSchema, name);
    this.netsOf('outputs', signals);
    for (const [bit, signal] of signals.entries()) this.output(`${name}[${bit}]`, signal);
  }

  constant(value: Bit): Signal {
    checkArgument('constant', 'value', bitSchema, value);
    return this.gate('constant', [], () => (value ? TRUE : FALSE));
  }

  not(signal: Signal): Signal {
    return this.gate('not', [signal], (aig, [literal]) => aig.xor(literal, TRUE));
  }

  and(...signals: Signal[]): Signal {
    return this.gate('and', signals, (aig, literals) => aig.andAll(literals));
  }

  or(...signals: Signal[]): Signal {
    return this.gate('or', signals, (aig, literals) => aig.orAll(literals));
  }

  xor(...signals: Signal[]): Signal {
    return this.gate('xor', signals, (aig, literals) =>
      literals.reduce((parity, literal) => aig.xor(parity, literal), FALSE),
    );
  }

  mux(select: Signal, whenLow: Signal, whenHigh: Signal): Signal {
    return this.gate('mux', [select, whenLow, whenHigh], (aig, [choice, low, high]) => aig.mux(choice, low, high));
  }

  threshold(signals: readonly Signal[], weights: readonly number[], threshold: number): Signal {
    const count = this.netsOf('threshold', signals).length;
    checkArgument('threshold', 'weights', z.array(weightSchema).length(count), weights);
    checkArgument('threshold', 'threshold', weightSchema, threshold);
    const gate = { weights: [...weights], threshold };
    return this.gate('threshold', signals, (aig, literals) => thresholdToAig(aig, gate, literals));
  }

  table(signals: readonly Signal[], table: TruthTable): Signal {
    checkArgument('table', 'table', tableSchema, table);
    if (this.netsOf('table', signals).length !== table.variables) {
      throw wrongArgument('table', 'signals', `a list of ${table.variables}, one for each variable`, signals);
    }
    return this.gate('table', signals, (aig, literals) => tableToAig(aig, table, literals));
  }

  register(name: string, initial?: Bit): Signal {
    checkArgument('register', 'initial', bitSchema.optional(), initial);
    const signal = this.newSignal(this.claim('register', 'register', name));
    this.registers.set(signal, { initial });
    return signal;
  }

  setNext(register: Signal, next: Signal): void {
    const entry = this.registers.get(register);
    if (!entry) throw wrongArgument('setNext', 'register', 'a register of this design', register);
    if (entry.next !== undefined) {
      throw new InputError(`setNext: register "${this.labelOf(register)}" has its input already`);
    }
    [entry.next] = this.netsOf('setNext', [next]);
  }

  finish(): Design {
    for (const [signal, { initial, next }] of this.registers) {
      if (next === undefined) {
        throw new InputError(`register "${this.labelOf(signal)}" has no input; setNext gives it one`, this.location);
      }
      this.nets.addRegister(signal.net, next, { initial }, this.location);
    }
    return this.nets.finish(this.name).design;
  }

  private labelOf({ net }: Signal): string {
    return this.labels[Number(net)];
  }

  private claim(caller: string, kind: 'port' | 'register', name: string): string {
    checkArgument(caller, 'name', nameSchema, name);
    if (this.takenNames[kind].has(name)) throw new InputError(`${caller}: there is already a ${kind} named "${name}"`);
    this.takenNames[kind].add(name);
    return name;
  }

  private newSignal(label = `n${this.labels.length}`): Signal {
    const signal = Object.freeze({ net: String(this.labels.length) });
    this.labels.push(label);
    this.signals.add(signal);
    return signal;
  }

  private netsOf(caller: string, signals: readonly Signal[]): string[] {
    checkArgument(caller, 'signals', listSchema, signals);
    return signals.map((signal) => {
      if (!this.signals.has(signal)) throw wrongArgument(caller, 'signal', 'a signal of this design', signal);
      return signal.net;
    });
  }

  private gate(caller: string, fanins: readonly Signal[], logic: GateLogic): Signal {
    const nets = this.netsOf(caller, fanins);
    const signal = this.newSignal();
    this.nets.addGate(signal.net, nets, logic, this.location);
    return signal;
  }
}
