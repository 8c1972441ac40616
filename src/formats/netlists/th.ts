import { range } from '../../base/arrays.js';
import { InputError, listNames, type SourceLocation } from '../../base/errors.js';
import { topologicalOrder } from '../../base/graph.js';
import { checkLimit } from '../../base/limits.js';
import { UniqueNames } from '../../base/names.js';
import { firstGate, withoutUnused } from '../../logic/netlist.js';
import type { ThresholdGate, ThresholdNetwork } from '../../logic/threshold-network.js';
import { networkToDesign } from '../../logic/convert.js';
import { plainName } from './blif-writer.js';
import type { ReadResult } from './design-builder.js';
import { stemOf } from '../files.js';
import { excerpt, logicalLines } from '../lines.js';

const ONE = 'CONST1';

interface WrittenGate {
  terms: string[];
  name: string;
  numbers: number[];
  location: SourceLocation;
}

/** Reads the threshold networks of threABC (Lee et al., 2016). As an extension, an input `a*b` is a product. */
export function parseThreshold(text: string, file: string): ReadResult {
  // The first line that holds anything is free text, unless it is a directive.
  const lines = [
    ...logicalLines(
      text.replace(/^[^\s#].*|^[ \t]+[^\s#].*/m, (first) => (/^\s*\.(model|input|output)/.test(first) ? first : '')),
    ),
  ];
  const inputs: string[] = [];
  const outputs: { name: string; location: SourceLocation }[] = [];
  const written: WrittenGate[] = [];
  const drivers = new Map<string, number>([[ONE, 0]]);
  let name = stemOf(file);
  for (let index = 0; index < lines.length && lines[index].words[0] !== '.end'; index++) {
    const {
      words: [directive, ...words],
      text: whole,
      line,
    } = lines[index];
    const location = { file, line };
    const drive = (net: string): void => {
      if (drivers.has(net)) {
        throw new InputError(
          `net "${net}" has two drivers${net === ONE ? '' : `: this one and that on line ${drivers.get(net)}`}`,
          location,
        );
      }
      drivers.set(net, line);
    };
    if (directive === '.model') name = words[0]?.replace(/\.th$/, '') ?? name;
    else if (/^\.inputs?$/.test(directive)) for (const net of words) drive(inputs[inputs.push(net) - 1]);
    else if (/^\.outputs?$/.test(directive)) for (const net of words) outputs.push({ name: net, location });
    else if (directive === '.threshold' && words.length > 0) {
      const numbers = lines.at(++index)?.words ?? [];
      if (numbers.length !== words.length || numbers.some((number) => !/^[+-]?\d{1,12}$/.test(number))) {
        throw new InputError(`expected ${words.length - 1} whole weights and a threshold, each of at most 12 digits`, {
          file,
          line: lines.at(index)?.line ?? line,
        });
      }
      checkLimit('fanin', words.length - 1, `this gate has ${words.length - 1} inputs`, location);
      drive(words[words.length - 1]);
      written.push({
        terms: words.slice(0, -1),
        name: words[words.length - 1],
        numbers: numbers.map(Number),
        location,
      });
    } else throw new InputError(`expected .model, .input, .output or .threshold, found ${excerpt(whole)}`, location);
  }
  if (outputs.length === 0) throw new InputError('the design has no outputs', { file });
  checkLimit('ports', inputs.length + outputs.length, `the design has ${inputs.length + outputs.length} ports`, {
    file,
  });
  checkLimit('gates', written.length, `the design has ${written.length} gates`, { file });
  return { design: networkToDesign(link(name, inputs, outputs, written)), warnings: [] };
}

function link(
  name: string,
  inputs: string[],
  outputs: { name: string; location: SourceLocation }[],
  written: WrittenGate[],
): ThresholdNetwork {
  const numbers = new Map([...inputs, ...written.map((gate) => gate.name), ONE].map((net, number) => [net, number]));
  const numberOf = (net: string, location: SourceLocation): number => {
    if (!numbers.has(net)) throw new InputError(`net "${net}" is used, but nothing drives it`, location);
    return numbers.get(net) as number;
  };
  const unordered = written.map(({ terms, name: net, numbers: values, location }): ThresholdGate => {
    const places = new Map<number, number>();
    const gate: ThresholdGate = { name: net, fanins: [], weights: [], threshold: values[terms.length] };
    const placeOf = (fanin: number): number => {
      if (!places.has(fanin)) {
        places.set(fanin, gate.fanins.push(fanin) - 1);
        gate.weights.push(0);
      }
      return places.get(fanin) as number;
    };
    terms.forEach((term, index) => {
      if (term === ONE) gate.threshold -= values[index];
      else if (numbers.has(term) || !term.includes('*')) {
        gate.weights[placeOf(numberOf(term, location))] += values[index];
      } else {
        (gate.products ??= []).push({
          inputs: term.split('*').map((factor) => placeOf(numberOf(factor, location))),
          weight: values[index],
        });
      }
    });
    return gate;
  });
  unordered.push({ name: ONE, fanins: [], weights: [], threshold: 0 });
  const { order, cycle } = topologicalOrder(numbers.size, range(numbers.size), (number) =>
    number < inputs.length ? [] : unordered[number - inputs.length].fanins,
  );
  if (cycle) {
    throw new InputError(
      `combinational loop through ${listNames(cycle.map((number) => written[number - inputs.length].name))}`,
      written[cycle[0] - inputs.length].location,
    );
  }

  // The format puts a buffer before every output; those are connections, not gates.
  const signals = range(numbers.size);
  const gates: ThresholdGate[] = [];
  for (const number of order.slice(inputs.length)) {
    const gate = unordered[number - inputs.length];
    const isBuffer =
      gate.fanins.length === 1 && !gate.products && gate.threshold > 0 && gate.weights[0] >= gate.threshold;
    signals[number] = isBuffer
      ? signals[gate.fanins[0]]
      : inputs.length + gates.push({ ...gate, fanins: gate.fanins.map((fanin) => signals[fanin]) }) - 1;
  }
  const portNames = new UniqueNames(inputs).claimAll(outputs.map((output) => output.name));
  return withoutUnused({
    name,
    inputs,
    registers: [],
    gates,
    outputs: outputs.map((output, index) => ({
      name: portNames[index],
      signal: signals[numberOf(output.name, output.location)],
    })),
  });
}

/** The format has no registers, so each becomes an input, and an output with the suffix `_next`. */
export function writeThreshold(network: ThresholdNetwork): string {
  const { inputs, registers, gates } = network;
  const first = firstGate(network);
  const roots = [...network.outputs, ...registers.map(({ name, next }) => ({ name: `${name}_next`, signal: next }))];
  const unique = new UniqueNames([ONE]);
  const hasProducts = gates.some(({ products }) => products?.length);
  const ports = unique.claimAll(
    [...inputs, ...registers.map(({ name }) => name), ...roots.map(({ name }) => name)].map((name) =>
      plainName(hasProducts ? name.replaceAll('*', '_') : name),
    ),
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
