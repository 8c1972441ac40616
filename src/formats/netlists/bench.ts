import { InputError, type SourceLocation } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { FALSE, invert, TRUE } from '../../logic/aig.js';
import { tableToAig } from '../../logic/cover.js';
import { TruthTable } from '../../logic/truth-table.js';
import { stemOf } from '../files.js';
import { excerpt, logicalLines } from '../lines.js';
import { DesignBuilder, type GateLogic, type ReadResult, WIRE } from './design-builder.js';

const parity: GateLogic = (aig, fanins) => fanins.reduce((total, fanin) => aig.xor(total, fanin), FALSE);

/** Each gate's logic, and its number of inputs where that is fixed. */
const GATES = new Map<string, [logic: GateLogic, inputs?: number]>([
  ['AND', [(aig, fanins) => aig.andAll(fanins)]],
  ['NAND', [(aig, fanins) => invert(aig.andAll(fanins))]],
  ['OR', [(aig, fanins) => aig.orAll(fanins)]],
  ['NOR', [(aig, fanins) => invert(aig.orAll(fanins))]],
  ['XOR', [parity]],
  ['XNOR', [(aig, fanins) => invert(parity(aig, fanins))]],
  ['NXOR', [(aig, fanins) => invert(parity(aig, fanins))]],
  ['NOT', [(_, [fanin]) => invert(fanin), 1]],
  ['BUF', [WIRE, 1]],
  ['BUFF', [WIRE, 1]],
  ['GND', [() => FALSE, 0]],
  ['VDD', [() => TRUE, 0]],
]);

/** Reads the ISCAS `.bench` format, with ABC's `LUT` lines. */
export function parseBench(text: string, file: string): ReadResult {
  const builder = new DesignBuilder(file);
  const statements = [...logicalLines(text)];
  const gates = statements.filter((statement) => statement.text.includes('=')).length;
  checkLimit('gates', gates, `the design has ${gates} gates`, { file });
  for (const { words, line } of statements) {
    // With runs of blanks, the patterns would take quadratic time to fail.
    const statement = words.join(' ');
    const location = { file, line };
    const port = /^(INPUT|OUTPUT)\s*\(\s*([^\s(),=]+)\s*\)$/i.exec(statement);
    if (port) {
      if (port[1].toUpperCase() === 'INPUT') builder.addInput(port[2], location);
      else builder.addOutput(port[2], port[2], location);
      continue;
    }
    const gate = /^([^\s(),=]+)\s*=\s*([a-z]+)(?:\s+0x([0-9a-f]+))?\s*(?:\(([^()]*)\))?$/i.exec(statement);
    if (!gate) {
      throw new InputError(`expected INPUT(a), OUTPUT(y) or y = GATE(a, b), found ${excerpt(statement)}`, location);
    }
    const [, net, written, digits, list = ''] = gate;
    const type = written.toUpperCase();
    const fanins = list.trim() === '' ? [] : list.split(',').map((fanin) => fanin.trim());
    if (fanins.some((fanin) => !/^\S+$/.test(fanin))) {
      throw new InputError(`the inputs of "${net}" must be names between commas`, location);
    }
    if ((type === 'LUT') !== (digits !== undefined)) {
      throw new InputError('a LUT, and only a LUT, takes a truth table such as 0x8', location);
    }
    if (type === 'LUT') builder.addGate(net, fanins, lookupLogic(digits, fanins.length, location), location);
    else if (type === 'DFF' && fanins.length === 1) builder.addRegister(net, fanins[0], {}, location);
    else if (type === 'DFFRSE' && fanins.length === 5 && fanins.slice(1).every((fanin) => fanin === 'gnd')) {
      // ABC writes a plain register this way.
      builder.addRegister(net, fanins[0], {}, location);
    } else {
      const [logic, inputs] = GATES.get(type) ?? [];
      if (!logic && type !== 'DFF') {
        throw new InputError(
          `unknown gate ${excerpt(written)}; expected one of ${[...GATES.keys()].join(', ')}, LUT, DFF`,
          location,
        );
      }
      if (!logic || (inputs === undefined ? fanins.length === 0 : fanins.length !== inputs)) {
        throw new InputError(`${type} cannot take ${fanins.length} inputs`, location);
      }
      builder.addGate(net, fanins, logic, location);
    }
  }
  return builder.finish(stemOf(file));
}

function lookupLogic(digits: string, inputs: number, location: SourceLocation): GateLogic {
  if (inputs > TruthTable.MOST_VARIABLES) {
    throw new InputError(
      `a LUT has at most ${TruthTable.MOST_VARIABLES} inputs, and this one has ${inputs}; that limit is fixed`,
      location,
    );
  }
  const bits = BigInt(`0x${digits}`).toString(2);
  if (bits.length > 2 ** inputs) {
    throw new InputError(`the truth table has more rows than ${inputs} inputs give`, location);
  }
  const table = TruthTable.fromRows(inputs, (row) => bits[bits.length - 1 - row] === '1');
  return (aig, fanins) => tableToAig(aig, table, fanins);
}
