import { range } from '../../base/arrays.js';
import { InputError, listNames, type SourceLocation } from '../../base/errors.js';
import { topologicalOrder } from '../../base/graph.js';
import { checkLimit } from '../../base/limits.js';
import { UniqueNames } from '../../base/names.js';
import { networkToDesign } from '../../logic/convert.js';
import { firstGate, withoutUnused } from '../../logic/netlist.js';
import {
  checkExactSums,
  checkNetworkSums,
  type ThresholdGate,
  type ThresholdNetwork,
} from '../../logic/threshold-network.js';
import { stemOf } from '../files.js';
import { excerpt, type Line, logicalLines } from '../lines.js';
import { plainName } from './blif-writer.js';
import type { ReadResult } from './design-builder.js';

const ONE = 'CONST1';

interface WrittenGate {
  terms: string[];
  name: string;
  numbers: number[];
  location: SourceLocation;
}

/** A file's statements, with nets still known by name. */
interface WrittenNetwork {
  name: string;
  inputs: string[];
  outputs: { name: string; location: SourceLocation }[];
  gates: WrittenGate[];
}

/** Reads the threshold networks of threABC (Lee et al., 2016). As an extension, an input `a*b` is a product. */
export function parseThreshold(text: string, file: string): ReadResult {
  const written = readStatements([...logicalLines(withoutTitle(text))], file);
  const { inputs, outputs, gates } = written;
  if (outputs.length === 0) throw new InputError('the design has no outputs', { file });
  const ports = inputs.length + outputs.length;
  checkLimit('ports', ports, `the design has ${ports} ports`, { file });
  checkLimit('gates', gates.length, `the design has ${gates.length} gates`, { file });
  return { design: networkToDesign(link(written)), warnings: [] };
}

/** The first line that holds anything is free text, unless it is a directive. */
function withoutTitle(text: string): string {
  return text.replace(/^[^\s#].*|^[ \t]+[^\s#].*/m, (first) => (/^\s*\.(model|input|output)/.test(first) ? first : ''));
}

function readStatements(lines: Line[], file: string): WrittenNetwork {
  const network: WrittenNetwork = { name: stemOf(file), inputs: [], outputs: [], gates: [] };
  const drivenOn = new Map<string, number>([[ONE, 0]]);
  const drive = (net: string, line: number): void => {
    if (drivenOn.has(net)) {
      const which = net === ONE ? '' : `: this one and that on line ${drivenOn.get(net)}`;
      throw new InputError(`net "${net}" has two drivers${which}`, { file, line });
    }
    drivenOn.set(net, line);
  };
  for (let index = 0; index < lines.length; index++) {
    const { text, line } = lines[index];
    const [directive, ...words] = lines[index].words;
    const location = { file, line };
    if (directive === '.end') break;
    if (directive === '.model') network.name = words[0]?.replace(/\.th$/, '') ?? network.name;
    else if (/^\.inputs?$/.test(directive)) {
      for (const net of words) {
        drive(net, line);
        network.inputs.push(net);
      }
    } else if (/^\.outputs?$/.test(directive)) {
      for (const net of words) network.outputs.push({ name: net, location });
    } else if (directive === '.threshold' && words.length > 0) {
      index++;
      const gate = readGate(words, lines.at(index), location);
      drive(gate.name, line);
      network.gates.push(gate);
    } else throw new InputError(`expected .model, .input, .output or .threshold, found ${excerpt(text)}`, location);
  }
  return network;
}

/** `nets` are the inputs and then the output. The line after them has the weights and then the threshold. */
function readGate(nets: string[], next: Line | undefined, location: SourceLocation): WrittenGate {
  const terms = nets.slice(0, -1);
  const numbers = next?.words ?? [];
  if (numbers.length !== nets.length || numbers.some((number) => !/^[+-]?\d+$/.test(number))) {
    const where = { ...location, line: next?.line ?? location.line };
    throw new InputError(`expected ${terms.length} whole weights and a threshold`, where);
  }
  checkLimit('fanin', terms.length, `this gate has ${terms.length} inputs`, location);
  const name = nets[terms.length];
  const values = numbers.map(Number);
  checkExactSums({ weights: values, threshold: 0 }, `gate "${name}"`, location);
  return { terms, name, numbers: values, location };
}

function numberOf(nets: Map<string, number>, net: string, location: SourceLocation): number {
  const number = nets.get(net);
  if (number === undefined) throw new InputError(`net "${net}" is used, but nothing drives it`, location);
  return number;
}

/** A net that stands twice becomes one fan-in, and the constant goes into the threshold. */
function numberedGate({ terms, name, numbers, location }: WrittenGate, nets: Map<string, number>): ThresholdGate {
  const gate: ThresholdGate = { name, fanins: [], weights: [], threshold: numbers[terms.length] };
  const places = new Map<number, number>();
  const placeOf = (net: string): number => {
    const fanin = numberOf(nets, net, location);
    if (!places.has(fanin)) {
      places.set(fanin, gate.fanins.length);
      gate.fanins.push(fanin);
      gate.weights.push(0);
    }
    return places.get(fanin) as number;
  };
  for (const [index, term] of terms.entries()) {
    const weight = numbers[index];
    if (term === ONE) gate.threshold -= weight;
    else if (nets.has(term) || !term.includes('*')) gate.weights[placeOf(term)] += weight;
    else {
      gate.products ??= [];
      gate.products.push({ inputs: term.split('*').map(placeOf), weight });
    }
  }
  return gate;
}

/** The format puts a buffer before every output; those are connections, not gates. */
function isConnection({ fanins, weights, threshold, products }: ThresholdGate): boolean {
  return fanins.length === 1 && !products && threshold > 0 && weights[0] >= threshold;
}

/** Numbers the nets, and puts each gate after its fan-ins. */
function link({ name, inputs, outputs, gates: written }: WrittenNetwork): ThresholdNetwork {
  const nets = new Map([...inputs, ...written.map((gate) => gate.name), ONE].map((net, number) => [net, number]));
  const unordered = written.map((gate) => numberedGate(gate, nets));
  unordered.push({ name: ONE, fanins: [], weights: [], threshold: 0 });
  const { order, cycle } = topologicalOrder(nets.size, range(nets.size), (net) =>
    net < inputs.length ? [] : unordered[net - inputs.length].fanins,
  );
  if (cycle) {
    const loop = cycle.map((net) => written[net - inputs.length]);
    throw new InputError(`combinational loop through ${listNames(loop.map((gate) => gate.name))}`, loop[0].location);
  }

  const signals = range(nets.size);
  const gates: ThresholdGate[] = [];
  for (const net of order.slice(inputs.length)) {
    const gate = unordered[net - inputs.length];
    const fanins = gate.fanins.map((fanin) => signals[fanin]);
    if (isConnection(gate)) signals[net] = fanins[0];
    else {
      signals[net] = inputs.length + gates.length;
      gates.push({ ...gate, fanins });
    }
  }
  const portNames = new UniqueNames(inputs).claimAll(outputs.map((output) => output.name));
  const ports = outputs.map((output, index) => ({
    name: portNames[index],
    signal: signals[numberOf(nets, output.name, output.location)],
  }));
  return withoutUnused({ name, inputs, registers: [], gates, outputs: ports });
}

/** The format has no registers, so each becomes an input, and an output with the suffix `_next`. */
export function writeThreshold(network: ThresholdNetwork): string {
  checkNetworkSums(network);
  const { inputs, registers, gates } = network;
  const first = firstGate(network);
  const roots = [...network.outputs, ...registers.map(({ name, next }) => ({ name: `${name}_next`, signal: next }))];
  const unique = new UniqueNames([ONE]);
  const hasProducts = gates.some(({ products }) => products?.length);
  const ports = unique.claimSpelled(
    [...inputs, ...registers.map(({ name }) => name), ...roots.map(({ name }) => name)],
    (name) => plainName(hasProducts ? name.replaceAll('*', '_') : name),
  );
  const names = [...ports.slice(0, first), ...gates.map((_, index) => unique.claim(`g${index}`))];
  const lines = [
    'Threshold network written by Limen.',
    `.model ${plainName(network.name)}`,
    ['.input', ...ports.slice(0, first)].join(' '),
    `.output ${ports.slice(first).join(' ')}`,
  ];
  const isConstant = (signal: number): boolean => signal >= first && gates[signal - first].fanins.length === 0;
  const read = new Set(gates.flatMap(({ fanins }) => fanins));
  roots.forEach(({ signal }, index) =>
    lines.push(
      `.threshold ${isConstant(signal) ? ONE : names[signal]} ${ports[first + index]}`,
      isConstant(signal) && gates[signal - first].threshold > 0 ? '-1 0' : '1 1',
    ),
  );
  gates.forEach(({ fanins, weights, threshold, products = [] }, index) => {
    if (fanins.length === 0 && !read.has(first + index)) return;
    const terms = [
      ...fanins.map((fanin) => names[fanin]),
      ...products.map((product) => product.inputs.map((place) => names[fanins[place]]).join('*')),
    ];
    lines.push(
      ['.threshold', ...terms, names[first + index]].join(' '),
      [...weights, ...products.map(({ weight }) => weight), threshold].join(' '),
    );
  });
  return `${lines.join('\n')}\n.end\n`;
}
