import { type Bit, range } from '../../base/arrays.js';
import { InputError, type SourceLocation } from '../../base/errors.js';
import { FALSE, invert, invertIf, type Literal, TRUE } from '../../logic/aig.js';
import { coverToAig, tableToAig } from '../../logic/cover.js';
import { TruthTable } from '../../logic/truth-table.js';
import { excerpt } from '../lines.js';
import { type Clock, type DesignBuilder, type GateLogic, WIRE } from './design-builder.js';

/** One of Yosys's fine-grained cells, as a reader of any format finds it. */
export interface YosysInstance {
  type: string;
  /** The net on each pin. The bits of a wide pin are `A[0]`, `A[1]` and so on. */
  nets: ReadonlyMap<string, string>;
  /** In binary, with the highest bit first. */
  parameters: ReadonlyMap<string, string>;
  initial?: Bit;
  location: SourceLocation;
}

type Gate = [pins: readonly string[], logic: GateLogic];

function inverted([pins, logic]: Gate): Gate {
  return [pins, (aig, fanins) => invert(logic(aig, fanins))];
}

/** The first select picks between neighbours, the second between neighbouring pairs, and so on. */
function multiplexer(selects: number): Gate {
  const choices = 2 ** selects;
  const logic: GateLogic = (aig, fanins) => {
    let left = fanins.slice(0, choices);
    for (const select of fanins.slice(choices)) {
      const pairs = left;
      left = range(pairs.length / 2).map((pair) => aig.mux(select, pairs[2 * pair], pairs[2 * pair + 1]));
    }
    return left[0];
  };
  return [Array.from('ABCDEFGHIJKLMNOP'.slice(0, choices) + 'STUV'.slice(0, selects)), logic];
}

const AND: Gate = [['A', 'B'], (aig, [first, second]) => aig.and(first, second)];
const OR: Gate = [['A', 'B'], (aig, [first, second]) => aig.or(first, second)];
const XOR: Gate = [['A', 'B'], (aig, [first, second]) => aig.xor(first, second)];
const THREE_PINS = ['A', 'B', 'C'];
const FOUR_PINS = ['A', 'B', 'C', 'D'];

/** Each drives its pin `Y`. */
export const YOSYS_GATES = new Map<string, Gate>([
  ['$_BUF_', [['A'], WIRE]],
  ['$_NOT_', inverted([['A'], WIRE])],
  ['$_AND_', AND],
  ['$_NAND_', inverted(AND)],
  ['$_OR_', OR],
  ['$_NOR_', inverted(OR)],
  ['$_XOR_', XOR],
  ['$_XNOR_', inverted(XOR)],
  ['$_ANDNOT_', [['A', 'B'], (aig, [first, second]) => aig.and(first, invert(second))]],
  ['$_ORNOT_', [['A', 'B'], (aig, [first, second]) => aig.or(first, invert(second))]],
  ['$_MUX_', multiplexer(1)],
  ['$_NMUX_', inverted(multiplexer(1))],
  ['$_MUX4_', multiplexer(2)],
  ['$_MUX8_', multiplexer(3)],
  ['$_MUX16_', multiplexer(4)],
  ['$_AOI3_', inverted([THREE_PINS, (aig, pins) => aig.or(aig.and(pins[0], pins[1]), pins[2])])],
  ['$_OAI3_', inverted([THREE_PINS, (aig, pins) => aig.and(aig.or(pins[0], pins[1]), pins[2])])],
  ['$_AOI4_', inverted([FOUR_PINS, (aig, pins) => aig.or(aig.and(pins[0], pins[1]), aig.and(pins[2], pins[3]))])],
  ['$_OAI4_', inverted([FOUR_PINS, (aig, pins) => aig.and(aig.or(pins[0], pins[1]), aig.or(pins[2], pins[3]))])],
]);

interface FlipFlop {
  /** Matches its types. A group named after a pin holds its polarity, and `value` is what a reset gives. */
  types: RegExp;
  /** The pins that act on the clock's edge. A later one overrides an earlier one. */
  synchronous: string;
  /** The pins that act at once, which override those. */
  asynchronous?: string;
}

const FLIP_FLOPS: FlipFlop[] = [
  { types: /^\$_FF_$/, synchronous: '' },
  { types: /^\$_DFF_(?<C>[NP])_$/, synchronous: '' },
  { types: /^\$_DFFE_(?<C>[NP])(?<E>[NP])_$/, synchronous: 'E' },
  { types: /^\$_SDFF_(?<C>[NP])(?<R>[NP])(?<value>[01])_$/, synchronous: 'R' },
  { types: /^\$_SDFFE_(?<C>[NP])(?<R>[NP])(?<value>[01])(?<E>[NP])_$/, synchronous: 'ER' },
  { types: /^\$_SDFFCE_(?<C>[NP])(?<R>[NP])(?<value>[01])(?<E>[NP])_$/, synchronous: 'RE' },
  { types: /^\$_DFF_(?<C>[NP])(?<R>[NP])(?<value>[01])_$/, synchronous: '', asynchronous: 'R' },
  { types: /^\$_DFFE_(?<C>[NP])(?<R>[NP])(?<value>[01])(?<E>[NP])_$/, synchronous: 'E', asynchronous: 'R' },
  { types: /^\$_DFFSR_(?<C>[NP])(?<S>[NP])(?<R>[NP])_$/, synchronous: '', asynchronous: 'SR' },
  { types: /^\$_DFFSRE_(?<C>[NP])(?<S>[NP])(?<R>[NP])(?<E>[NP])_$/, synchronous: 'E', asynchronous: 'SR' },
  { types: /^\$_ALDFF_(?<C>[NP])(?<L>[NP])_$/, synchronous: '', asynchronous: 'L' },
  { types: /^\$_ALDFFE_(?<C>[NP])(?<L>[NP])(?<E>[NP])_$/, synchronous: 'E', asynchronous: 'L' },
];

const LATCHES = /^\$(_DLATCH|_SR_|a?dlatch|sr$)/;
const TRISTATES = /^\$(_TBUF_|tribuf)$/;

export function isYosysFlipFlop(type: string): boolean {
  return FLIP_FLOPS.some(({ types }) => types.test(type));
}

/** Adds the cell's logic, or refuses it. */
export function addYosysCell(builder: DesignBuilder, instance: YosysInstance): void {
  const { type, nets, location } = instance;
  const pins = new Pins(instance);
  const flipFlop = FLIP_FLOPS.find(({ types }) => types.test(type));
  const gate = YOSYS_GATES.get(type) ?? programmedGate(instance);
  if (flipFlop) addFlipFlop(builder, flipFlop, instance, pins);
  else if (gate) builder.addGate(pins.net('Y'), pins.nets(gate[0]), gate[1], location);
  else {
    const output = nets.get('Q') ?? nets.get('Y');
    throw new InputError(refusalOf(type, output === undefined ? 'this' : `"${builder.label(output)}"`), location);
  }
  pins.checkNoneLeft();
}

function refusalOf(type: string, subject: string): string {
  if (LATCHES.test(type)) {
    return `${subject} is a level-sensitive latch (${type}); only edge-triggered registers are supported`;
  }
  if (TRISTATES.test(type)) return `${subject} is tri-state (${type}), which is not supported`;
  const advice = 'run techmap or synth in Yosys first';
  return `${excerpt(type)} is not defined in this file, and is none of Yosys's gates and flip-flops; ${advice}`;
}

/** Hands out an instance's nets, and notices the pins that are missing or left over. */
class Pins {
  private readonly left: Set<string>;

  constructor(private readonly instance: YosysInstance) {
    this.left = new Set(instance.nets.keys());
  }

  net(pin: string): string {
    const { type, nets, location } = this.instance;
    const net = nets.get(pin);
    if (net === undefined) throw new InputError(`pin ${pin} of this ${type} is not connected`, location);
    this.left.delete(pin);
    return net;
  }

  nets(pins: readonly string[]): string[] {
    return pins.map((pin) => this.net(pin));
  }

  checkNoneLeft(): void {
    const [pin] = this.left;
    if (pin === undefined) return;
    throw new InputError(`a ${this.instance.type} has no pin ${excerpt(pin)}`, this.instance.location);
  }
}

/** A `$lut` or a `$sop`, whose function stands in a parameter. */
function programmedGate(instance: YosysInstance): Gate | undefined {
  const { type, nets, location } = instance;
  if (type !== '$lut' && type !== '$sop') return undefined;
  const width = parseInt(parameterOf(instance, 'WIDTH'), 2);
  const connected = [...nets.keys()].filter((pin) => pin.startsWith('A')).length;
  if (width !== connected) {
    throw new InputError(`this ${type} has a WIDTH of ${width}, but ${connected} inputs`, location);
  }
  const pins = nets.has('A') ? ['A'] : range(width).map((bit) => `A[${bit}]`);
  return [pins, type === '$lut' ? lookupLogic(instance, width) : productsLogic(instance, width)];
}

function parameterOf({ type, parameters, location }: YosysInstance, name: string): string {
  const digits = parameters.get(name);
  if (digits === undefined) {
    throw new InputError(`this ${type} lacks its parameter ${name}; write_blif needs -param to write it`, location);
  }
  if (!/^[01x]+$/.test(digits)) {
    throw new InputError(`the parameter ${name} must be binary, and is ${excerpt(digits)}`, location);
  }
  return digits.replaceAll('x', '0');
}

/** The bits of a parameter, lowest first. Yosys pads one that was written as an integer with zeros. */
function bitsOf(instance: YosysInstance, name: string, count: number): boolean[] {
  const digits = parameterOf(instance, name);
  if (digits.length < count || digits.slice(0, digits.length - count).includes('1')) {
    throw new InputError(`the parameter ${name} has ${digits.length} bits, and needs ${count}`, instance.location);
  }
  return range(count).map((bit) => digits[digits.length - 1 - bit] === '1');
}

function lookupLogic(instance: YosysInstance, width: number): GateLogic {
  if (width > TruthTable.MOST_VARIABLES) {
    const cause = `a LUT has at most ${TruthTable.MOST_VARIABLES} inputs, and this one has ${width}`;
    throw new InputError(cause, instance.location);
  }
  const rows = bitsOf(instance, 'LUT', 2 ** width);
  const table = TruthTable.fromRows(width, (row) => rows[row]);
  return (aig, fanins) => tableToAig(aig, table, fanins);
}

/** A product has two bits for each input: the lower asks for 0, and the higher for 1. */
function productsLogic(instance: YosysInstance, width: number): GateLogic {
  const depth = parseInt(parameterOf(instance, 'DEPTH'), 2);
  if (width === 0 || depth === 0) return () => (depth === 0 ? FALSE : TRUE);
  const bits = bitsOf(instance, 'TABLE', 2 * width * depth);
  const columnAt = (place: number): string => '-01!'[Number(bits[2 * place]) + 2 * Number(bits[2 * place + 1])];
  const products = range(depth).map((product) => range(width).map((input) => columnAt(product * width + input)));
  const cubes = products.filter((columns) => !columns.includes('!')).map((columns) => columns.join(''));
  return (aig, fanins) => coverToAig(aig, cubes, fanins);
}

/**
 * A plain register behind one small gate for each control pin. As in Yosys's `async2sync`, an asynchronous pin is
 * sampled on the clock, and also overrides the output while it is active.
 */
function addFlipFlop(builder: DesignBuilder, flipFlop: FlipFlop, instance: YosysInstance, pins: Pins): void {
  const { types, synchronous, asynchronous = '' } = flipFlop;
  const { type, initial, location } = instance;
  const letters: Partial<Record<string, string>> = types.exec(type)?.groups ?? {};
  const output = pins.net('Q');
  // A user's net has no blank in its name, so these cannot clash.
  const stored = asynchronous === '' ? output : `${output} stored`;

  const control = (pin: string, before: string, after: string): string => {
    const forced: Literal = pin === 'S' || letters.value === '1' ? TRUE : FALSE;
    const fanins = [pins.net(pin), before];
    if (pin === 'E') fanins.push(stored);
    if (pin === 'L') fanins.push(pins.net('AD'));
    // An enable overrides the data while it is not active.
    const overridesWhenLow = (letters[pin] === 'N') !== (pin === 'E');
    const logic: GateLogic = (aig, [level, data, other = forced]) =>
      aig.mux(invertIf(level, overridesWhenLow), data, other);
    builder.addGate(after, fanins, logic, location);
    return after;
  };

  let next = pins.net('D');
  for (const pin of synchronous + asynchronous) next = control(pin, next, `${output} next${pin}`);
  const edge = letters.C === 'N' ? 'falling' : 'rising';
  const clock: Clock | undefined = letters.C === undefined ? undefined : { net: pins.net('C'), edge };
  builder.addRegister(stored, next, { initial, clock }, location);

  let shown = stored;
  for (const pin of asynchronous) {
    shown = control(pin, shown, asynchronous.endsWith(pin) ? output : `${output} after${pin}`);
  }
  if (asynchronous !== '') builder.addSampledReset(output, location);
}
