import { bitLength, sum } from '../../../base/arrays.js';
import { limitError, limitOf } from '../../../base/limits.js';
import {
  describeNet,
  isConstantBit,
  type SourceLocator,
  type YosysBits,
  type YosysCell,
  type YosysModule,
} from '../json-netlist.js';

/** Roughly the gates that Yosys makes for one bit of each. */
const GATES_PER_BIT = { adder: 7, multiplierCell: 6, dividerCell: 12 };

interface Part {
  description: () => string;
  gates: number;
  source?: string;
}

/** Refuses a design that would pass the limit on gates, before its memories and operators are expanded. */
export function checkEstimatedSize(module: YosysModule, locate: SourceLocator): void {
  const parts = [...memoryParts(module), ...Object.values(module.cells).map((cell) => operatorPart(module, cell))];
  const total = sum(parts.map(({ gates }) => gates));
  if (total <= limitOf('gates')) return;
  const largest = parts.reduce((best, part) => (part.gates > best.gates ? part : best));
  const finding = `the design needs an estimated ${total} gates, ${largest.gates} of them for ${largest.description()}`;
  throw limitError('gates', total, finding, locate(largest.source));
}

function memoryParts({ memories = {}, cells }: YosysModule): Part[] {
  const ports = Object.values(cells).filter(({ type }) => /^\$mem(rd|wr)/.test(type));
  return Object.entries(memories).map(([name, { size, width, attributes }]) => {
    const own = ports.filter(({ parameters }) => parameters.MEMID.replace(/^\\/, '') === name);
    const registers = own.some(({ type }) => type.startsWith('$memwr')) ? 1 : 0;
    const description = (): string => `the memory "${name}", of ${size} words of ${width} bits`;
    // Each port takes a multiplexer for each bit.
    return { description, gates: size * width * (registers + own.length), source: attributes.src };
  });
}

function operatorPart(module: YosysModule, cell: YosysCell): Part {
  const { A: left = [], B: right = [], Y: result = [] } = cell.connections;
  const [noun, gates] = operatorSize(cell.type, left, right, result.length);
  const description = (): string => {
    const widths = [left, right].filter(({ length }) => length > 0).map(({ length }) => length);
    return `the ${noun} of ${widths.join(' and ')} bits that leads to "${describeNet(module, result[0])}"`;
  };
  return { description, gates, source: cell.attributes.src };
}

function operatorSize(type: string, left: YosysBits, right: YosysBits, width: number): [noun: string, gates: number] {
  // Bits of 0 cost nothing, and neither do the copies of a sign.
  const significant = (bits: YosysBits): number =>
    new Set(bits.filter((bit) => !isConstantBit(bit))).size + bits.filter((bit) => bit === '1').length;
  const product = (first: number, second: number): number =>
    GATES_PER_BIT.multiplierCell * Math.min(first * second, Math.ceil((width * width) / 2));
  const operands = Math.max(left.length, right.length);
  if (type === '$mul') return ['multiplier', product(significant(left), significant(right))];
  if (type === '$pow') {
    const steps = right.findLastIndex((bit) => bit !== '0');
    return [
      'power',
      significant(left) > 1 ? Math.max(0, steps + significant(right) - 1) * product(width, width) : width,
    ];
  }
  if (/^\$(div|mod)/.test(type)) return ['divider', GATES_PER_BIT.dividerCell * significant(left) * operands];
  if (/^\$(s?sh[lr]|shiftx?)$/.test(type)) {
    const stages = Math.min(right.filter((bit) => !isConstantBit(bit)).length, bitLength(Math.max(left.length, width)));
    return ['shifter', Math.max(left.length, width) * stages];
  }
  if (/^\$(add|sub|neg|lt|le|gt|ge)$/.test(type)) return ['adder', GATES_PER_BIT.adder * operands];
  return ['operation', Math.max(operands, width)];
}
