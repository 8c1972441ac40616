import { runAbc } from '../../engines/abc.js';
import { writeLiberty } from '../../formats/liberty/writer.js';
import { logicalLines } from '../../formats/lines.js';
import { type Literal, type Logic, TRUE } from '../../logic/aig.js';
import { range, sum } from '../../base/arrays.js';
import { type LogicCell, lookUp } from '../../logic/cell-library.js';
import { irredundantCover } from '../../logic/cover.js';
import { topologicalOrder } from '../../base/graph.js';
import { CONSTANTS, type Instance } from './netlist.js';
import type { Technology } from './technology.js';

export type HybridCost = 'power' | 'area';

/** When each input is ready and each root is due, in the mapper's delays. */
export interface Deadlines {
  inputsPs: number[];
  rootsPs: number[];
}

/** The gates are numbered after the logic's inputs. */
export interface MappedLogic {
  gates: Instance[];
  roots: number[];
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

/** The mapper knows no loads, so a pin is charged a typical one, and its own share of its driver's. */
export function mapperDelayPs(technology: Technology, cell: LogicCell, pin: number): number {
  const [least] = technology.sizesOf(cell.table);
  const { nand, typicalSlewPs, typicalLoadFf } = technology;
  const driven = technology.meanArc(nand.inputs[0]).delayPs;
  const extraFf = least.inputs[pin].capacitanceFf - nand.inputs[0].capacitanceFf;
  return Math.max(
    1,
    technology.typicalDelayPs(least.inputs[pin]) +
      lookUp(driven, typicalSlewPs, typicalLoadFf + extraFf) -
      lookUp(driven, typicalSlewPs, typicalLoadFf),
  );
}

/** ABC sees cells and pins by number, never by a user's name. */
export function libraryFiles(technology: Technology, cost: HybridCost): Record<string, string> {
  const { library, typicalSlewPs, typicalLoadFf, switchingFj } = technology;
  const gates = library.gates.map((cell, index) => ({
    ...cell,
    name: `g${index}`,
    output: 'y',
    inputs: cell.inputs.map((pin, place) => ({ ...pin, name: PIN_NAMES[place] })),
  }));
  const energyOf = ({ inputs }: LogicCell): number =>
    sum(
      inputs.map(
        (pin) =>
          technology.loadOf(pin) * switchingFj +
          Math.max(0, lookUp(pin.outputEnergyFj, typicalSlewPs, typicalLoadFf)) / inputs.length,
      ),
    );
  const lines = [...technology.sizes.values()].map(([cell]) => {
    const price = cost === 'area' ? cell.areaUm2 / technology.nand.areaUm2 : energyOf(cell) / energyOf(technology.nand);
    const formula = irredundantCover(cell.table)
      .map((cube) =>
        [...cube]
          .flatMap((value, pin) => (value === '-' ? [] : [(value === '0' ? '!' : '') + PIN_NAMES[pin]]))
          .join('*'),
      )
      .join('+');
    const pins = cell.inputs.map(
      (_, pin) =>
        `PIN ${PIN_NAMES[pin]} UNKNOWN 1 999 ${`${mapperDelayPs(technology, cell, pin).toFixed(2)} 0 `.repeat(2)}`,
    );
    return `GATE g${library.gates.indexOf(cell)} ${(10 * price).toFixed(2)} y=${formula};\n${pins.join('\n')}`;
  });
  return {
    'cells.lib': writeLiberty({ ...library, name: 'cells', gates, flipFlops: [] }),
    'cells.genlib': ['GATE _const0_ 0 z=CONST0;', 'GATE _const1_ 0 z=CONST1;', ...lines, ''].join('\n'),
    'ports.txt': `set_driving_cell g${library.gates.indexOf(technology.inverter)}\nset_load ${technology.loadOf(technology.registers.plain.inputs[0]).toFixed(3)}\n`,
  };
}

function writeTimedBlif({ aig, roots }: Logic, outputs: Literal[], { inputsPs, rootsPs }: Deadlines): string {
  const due = new Map<Literal, number>();
  roots.forEach((root, index) => due.set(root, Math.min(due.get(root) ?? Infinity, rootsPs[index])));
  const twice = (time: number): string => ` ${Math.max(1, time).toFixed(2)}`.repeat(2);
  const lines = [
    '.model logic',
    `.inputs ${range(aig.inputCount)
      .map((input) => `n${input + 1}`)
      .join(' ')}`,
    `.outputs ${outputs.map((root) => `o${root}`).join(' ')}`,
    ...inputsPs.map((time, input) => `.input_arrival n${input + 1}${twice(time)}`),
    ...outputs.map((root) => `.output_required o${root}${twice(due.get(root) as number)}`),
    ...outputs.map((root) => `.names n${root >> 1} o${root}\n${1 - (root & 1)} 1`),
  ];
  const used = aig.cone(outputs);
  for (let node = aig.inputCount + 1; node < aig.nodeCount; node++) {
    const first = aig.fanins[2 * node];
    const second = aig.fanins[2 * node + 1];
    if (used[node]) {
      lines.push(`.names n${first >> 1} n${second >> 1} n${node}\n${1 - (first & 1)}${1 - (second & 1)} 1`);
    }
  }
  return `${lines.join('\n')}\n.end\n`;
}

/**
 * Maps logic to the library's cells against the deadlines, then buffers and sizes it for speed. Nothing if ABC gives
 * up.
 */
export async function mapWithAbc(
  logic: Logic,
  technology: Technology,
  library: Record<string, string>,
  deadlines: Deadlines,
  { choices, relaxation, flatten }: Recipe,
): Promise<MappedLogic | undefined> {
  const { aig, roots } = logic;
  const outputs = [...new Set(roots)].filter((root) => aig.isAnd(root >> 1) || (root > TRUE && root & 1));
  let text = '';
  if (outputs.length > 0) {
    const mapping = [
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
    const sizing = [
      'read_lib /cells.lib',
      'read_constr /ports.txt',
      'read_blif /mapped.blif',
      'topo',
      'buffer -p',
      'upsize -I 30',
      'dnsize -I 2',
      'write_blif /mapped.blif',
    ];
    const files = { ...library, 'logic.blif': writeTimedBlif(logic, outputs, deadlines) };
    // ABC's sizer aborts on some degenerate logic, which ours can take unsized.
    const mapped =
      (await runAbc([...mapping, ...sizing], files)).read('mapped.blif') ??
      (await runAbc(mapping, files)).read('mapped.blif');
    if (!mapped) return undefined;
    text = mapped.toString();
  }
  return readMapped(text, logic, technology);
}

function readMapped(text: string, { aig, roots }: Logic, { library }: Technology): MappedLogic {
  const drivers: { cell?: LogicCell; fanins: string[]; net: string }[] = CONSTANTS.map((cell, value) => ({
    cell,
    fanins: [],
    net: `o${value}`,
  }));
  for (const { words } of logicalLines(text)) {
    if (words[0] === '.barbuf' || (words[0] === '.names' && words.length === 3)) {
      drivers.push({ fanins: [words[1]], net: words[2] });
    }
    if (words[0] !== '.gate') continue;
    const nets = new Map(words.slice(2).map((word) => word.split('=') as [string, string]));
    const cell = words[1].startsWith('_const')
      ? CONSTANTS[Number(words[1][6])]
      : library.gates[Number(words[1].slice(1))];
    drivers.push({
      cell,
      fanins: cell.inputs.map((_, pin) => nets.get(PIN_NAMES[pin]) as string),
      net: (nets.get('y') ?? nets.get('z')) as string,
    });
  }
  const driverOf = new Map(drivers.map(({ net }, index) => [net, index]));
  const rootNets = roots.map((root) => (driverOf.has(`o${root}`) ? `o${root}` : `n${root >> 1}`));
  const driversOf = (nets: string[]): number[] => nets.flatMap((net) => driverOf.get(net) ?? []);
  const signals = new Map(range(aig.inputCount).map((input) => [`n${input + 1}`, input]));
  const gates: Instance[] = [];
  for (const index of topologicalOrder(drivers.length, driversOf(rootNets), (driver) =>
    driversOf(drivers[driver].fanins),
  ).order) {
    const { cell, net } = drivers[index];
    const fanins = drivers[index].fanins.map((fanin) => signals.get(fanin) as number);
    signals.set(net, cell ? aig.inputCount + gates.push({ cell, fanins }) - 1 : fanins[0]);
  }
  return { gates, roots: rootNets.map((net) => signals.get(net) as number) };
}
