import { range, sum } from '../../base/arrays.js';
import { topologicalOrder } from '../../base/graph.js';
import { runAbc } from '../../engines/abc.js';
import { writeLiberty } from '../../formats/liberty/writer.js';
import { logicalLines } from '../../formats/lines.js';
import { formatCover, type Notation } from '../../formats/sum-of-products.js';
import { isInverted, type Literal, type Logic, nodeOf, TRUE } from '../../logic/aig.js';
import { type LogicCell, lookUp, type Pin } from '../../logic/cell-library.js';
import { irredundantCover } from '../../logic/cover.js';
import { CONSTANTS, type Instance, type StandardCellNetlist } from './netlist.js';
import type { Technology } from './technology.js';
import type { UnmappedDesign } from './unmapped-design.js';

export type HybridCost = 'power' | 'area';

/** When each input is ready and each root is due, in the mapper's delays. */
export interface Deadlines {
  inputsPs: number[];
  rootsPs: number[];
}

export interface Recipe {
  /**
   * How ABC finds other structures. The first rebalances trees of XORs; the second stays nearer to what it is given.
   */
  choices: '&synch2' | '&dch';
  /** For roots without a deadline: how many percent slower than the fastest mapping they may be. */
  relaxation: number;
  /** Whether to start by balancing sums of products, which trades area for depth. */
  flatten: boolean;
}

const FLATTEN = ['&dch', '&if -g -K 6', '&st', '&dch', '&if -g -K 6', '&st'];
const PIN_NAMES = 'abcdef';
const GENLIB_NOTATION: Notation = { not: '!', and: '*', or: '+', one: 'CONST1', zero: 'CONST0' };
/** What the least two-input gate costs in the mapper's library. */
const NAND_PRICE = 10;
const SIZING_SCRIPT = [
  'read_lib /cells.lib',
  'read_constr /ports.txt',
  'read_blif /mapped.blif',
  'topo',
  'buffer -p',
  'upsize -I 30',
  'dnsize -I 2',
  'write_blif /mapped.blif',
];

/** A gate of ABC's result, or without a cell a plain connection. */
interface MappedDriver {
  cell?: LogicCell;
  fanins: string[];
  net: string;
}

/** The mapper knows no loads, so a pin is charged a typical one, and its own share of its driver's. */
export function mapperDelayPs(technology: Technology, cell: LogicCell, pin: number): number {
  const [least] = technology.sizesOf(cell.table);
  const { nand, typicalSlewPs, typicalLoadFf } = technology;
  const driven = technology.meanArc(nand.inputs[0]).delayPs;
  const extraFf = least.inputs[pin].capacitanceFf - nand.inputs[0].capacitanceFf;
  const ownPs = technology.typicalDelayPs(least.inputs[pin]);
  const driverPs = (loadFf: number): number => lookUp(driven, typicalSlewPs, loadFf);
  return Math.max(1, ownPs + driverPs(typicalLoadFf + extraFf) - driverPs(typicalLoadFf));
}

/** What the mapper minimises: a cell's area, or the energy of switching its pins. */
function mapperCost(technology: Technology, { areaUm2, inputs }: LogicCell, cost: HybridCost): number {
  if (cost === 'area') return areaUm2;
  const { typicalSlewPs, typicalLoadFf, switchingFj } = technology;
  const internalFj = (pin: Pin): number => Math.max(0, lookUp(pin.outputEnergyFj, typicalSlewPs, typicalLoadFf));
  return sum(inputs.map((pin) => technology.loadOf(pin) * switchingFj + internalFj(pin) / inputs.length));
}

function genlibGate(technology: Technology, cell: LogicCell, cost: HybridCost): string {
  const price = NAND_PRICE * (mapperCost(technology, cell, cost) / mapperCost(technology, technology.nand, cost));
  const formula = formatCover(irredundantCover(cell.table), [...PIN_NAMES], GENLIB_NOTATION);
  const pins = cell.inputs.map((_, pin) => {
    const delay = mapperDelayPs(technology, cell, pin).toFixed(2);
    return `PIN ${PIN_NAMES[pin]} UNKNOWN 1 999 ${delay} 0 ${delay} 0 `;
  });
  return `GATE g${technology.library.gates.indexOf(cell)} ${price.toFixed(2)} y=${formula};\n${pins.join('\n')}`;
}

/** ABC sees cells and pins by number, never by a user's name. */
export function libraryFiles(technology: Technology, cost: HybridCost): Record<string, string> {
  const { library, inverter, registers } = technology;
  const gates = library.gates.map((cell, index) => ({
    ...cell,
    name: `g${index}`,
    output: 'y',
    inputs: cell.inputs.map((pin, place) => ({ ...pin, name: PIN_NAMES[place] })),
  }));
  const lines = [...technology.sizes.values()].map(([least]) => genlibGate(technology, least, cost));
  const outputLoadFf = technology.loadOf(registers.plain.inputs[0]);
  return {
    'cells.lib': writeLiberty({ ...library, name: 'cells', gates, flipFlops: [] }),
    'cells.genlib': ['GATE _const0_ 0 z=CONST0;', 'GATE _const1_ 0 z=CONST1;', ...lines, ''].join('\n'),
    'ports.txt': `set_driving_cell g${library.gates.indexOf(inverter)}\nset_load ${outputLoadFf.toFixed(3)}\n`,
  };
}

/** What a literal's column holds in a cube of BLIF. */
function columnOf(literal: Literal): string {
  return isInverted(literal) ? '0' : '1';
}

/** The distinct `outputs` among the roots, each due when the first root with its literal is. */
function writeTimedBlif({ aig, roots }: Logic, outputs: Literal[], { inputsPs, rootsPs }: Deadlines): string {
  const due = new Map<Literal, number>();
  roots.forEach((root, index) => due.set(root, Math.min(due.get(root) ?? Infinity, rootsPs[index])));
  const riseAndFall = (time: number): string => ` ${Math.max(1, time).toFixed(2)}`.repeat(2);
  const inputs = range(aig.inputCount).map((input) => `n${input + 1}`);
  const lines = [
    '.model logic',
    `.inputs ${inputs.join(' ')}`,
    `.outputs ${outputs.map((root) => `o${root}`).join(' ')}`,
    ...inputsPs.map((time, input) => `.input_arrival ${inputs[input]}${riseAndFall(time)}`),
    ...outputs.map((root) => `.output_required o${root}${riseAndFall(due.get(root) as number)}`),
    ...outputs.map((root) => `.names n${nodeOf(root)} o${root}\n${columnOf(root)} 1`),
  ];
  const used = aig.cone(outputs);
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    const first = aig.fanins[2 * node];
    const second = aig.fanins[2 * node + 1];
    if (used[node]) {
      lines.push(`.names n${nodeOf(first)} n${nodeOf(second)} n${node}\n${columnOf(first)}${columnOf(second)} 1`);
    }
  }
  return `${lines.join('\n')}\n.end\n`;
}

/**
 * Maps logic to the library's cells against the deadlines, then buffers and sizes it for speed. Nothing if ABC gives
 * up.
 */
export async function mapWithAbc(
  design: UnmappedDesign,
  technology: Technology,
  library: Record<string, string>,
  deadlines: Deadlines,
  recipe: Recipe,
): Promise<StandardCellNetlist | undefined> {
  const { aig, outputs, registers } = design;
  const roots = [...outputs.map(({ literal }) => literal), ...registers.flatMap(({ pins }) => pins)];
  const needsGate = (root: Literal): boolean => aig.isAnd(nodeOf(root)) || (root > TRUE && isInverted(root));
  const toMap = [...new Set(roots)].filter(needsGate);
  if (toMap.length === 0) return mappedNetlist(design, roots, readDrivers('', technology));

  const files = { ...library, 'logic.blif': writeTimedBlif({ aig, roots }, toMap, deadlines) };
  const resultOf = async (script: string[]): Promise<string | undefined> =>
    (await runAbc(script, files)).read('mapped.blif')?.toString();
  const mapping = mappingScript(recipe);
  // ABC's sizer aborts on some degenerate logic, which ours can take unsized.
  const text = (await resultOf([...mapping, ...SIZING_SCRIPT])) ?? (await resultOf(mapping));
  return text === undefined ? undefined : mappedNetlist(design, roots, readDrivers(text, technology));
}

function mappingScript({ choices, relaxation, flatten }: Recipe): string[] {
  return [
    'read_genlib /cells.genlib',
    'read_blif -n /logic.blif',
    'strash',
    '&get -n',
    ...(flatten ? FLATTEN : []),
    choices,
    `&nf -C 32 -p -F 12 -E 10 -R ${relaxation}`,
    '&put',
    'write_blif /mapped.blif',
  ];
}

/** The constants come first, under the names that the literals 0 and 1 would have as outputs. */
function readDrivers(text: string, { library }: Technology): MappedDriver[] {
  const drivers: MappedDriver[] = CONSTANTS.map((cell, value) => ({ cell, fanins: [], net: `o${value}` }));
  for (const { words } of logicalLines(text)) {
    const [directive, ...operands] = words;
    if (directive === '.barbuf' || (directive === '.names' && operands.length === 2)) {
      drivers.push({ fanins: [operands[0]], net: operands[1] });
    } else if (directive === '.gate') {
      const [name, ...connections] = operands;
      const nets = new Map(connections.map((word) => word.split('=') as [string, string]));
      const number = Number(name.replace(/\D/g, ''));
      const cell = name.startsWith('_const') ? CONSTANTS[number] : library.gates[number];
      drivers.push({
        cell,
        fanins: cell.inputs.map((_, pin) => nets.get(PIN_NAMES[pin]) as string),
        net: (nets.get('y') ?? nets.get('z')) as string,
      });
    }
  }
  return drivers;
}

function mappedNetlist(design: UnmappedDesign, roots: Literal[], drivers: MappedDriver[]): StandardCellNetlist {
  const { name, aig, inputs, outputs, registers } = design;
  const driverOf = new Map(drivers.map(({ net }, index) => [net, index]));
  const driversOf = (nets: string[]): number[] => nets.flatMap((net) => driverOf.get(net) ?? []);
  const netOf = (root: Literal): string => (driverOf.has(`o${root}`) ? `o${root}` : `n${nodeOf(root)}`);
  const { order } = topologicalOrder(drivers.length, driversOf(roots.map(netOf)), (driver) =>
    driversOf(drivers[driver].fanins),
  );

  const signals = new Map(range(aig.inputCount).map((input) => [`n${input + 1}`, input]));
  const signalOf = (net: string): number => signals.get(net) as number;
  const gates: Instance[] = [];
  for (const index of order) {
    const { cell, fanins, net } = drivers[index];
    signals.set(net, cell ? aig.inputCount + gates.length : signalOf(fanins[0]));
    if (cell) gates.push({ cell, fanins: fanins.map(signalOf) });
  }
  return {
    name,
    inputs,
    gates,
    outputs: outputs.map((output) => ({ name: output.name, signal: signalOf(netOf(output.literal)) })),
    registers: registers.map((register) => ({ ...register, pins: register.pins.map(netOf).map(signalOf) })),
  };
}
