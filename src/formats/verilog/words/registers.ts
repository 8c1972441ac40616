import { range } from '../../../base/arrays.js';
import { InputError } from '../../../base/errors.js';
import { stronglyConnected } from '../../../base/graph.js';
import {
  describeNet,
  isConstantBit,
  isStorage,
  numberParameter,
  pinsOf,
  type SourceLocator,
  type YosysBits,
  type YosysCell,
  type YosysModule,
} from '../json-netlist.js';

// Registers that Yosys would build, but not as they simulate.

const ASYNCHRONOUS_PINS = ['ARST', 'ALOAD', 'SET', 'CLR'];

export function checkRegisters(module: YosysModule, locate: SourceLocator): void {
  const cells = Object.values(module.cells);
  for (const cell of cells) {
    const { Q: outputs, AD: loaded, ALOAD: load, CLK: clock } = cell.connections;
    const refuse = (cause: string): InputError => new InputError(cause, locate(cell.attributes.src));
    if (cell.type.startsWith('$aldff') && !loaded.every(isConstantBit)) {
      const reset = describeNet(module, load[0], 'input');
      const cause = `"${describeNet(module, outputs[0])}" takes a value that is no constant on an edge of "${reset}"`;
      throw refuse(`${cause}; an asynchronous reset must be tested as its edge says, and must set a constant`);
    }
    if (isStorage(cell) && clock && isConstantBit(clock[0])) {
      const tied = clock[0] === '0' || clock[0] === '1' ? `tied to ${clock[0]}` : 'not driven';
      throw refuse(`the clock of "${describeNet(module, outputs[0])}" is ${tied}; clock it from an input`);
    }
  }
  checkWriteClocks(
    cells.filter(({ type }) => type.startsWith('$memwr')),
    locate,
  );
}

function checkWriteClocks(writes: YosysCell[], locate: SourceLocator): void {
  const clocks = new Map<string, string>();
  for (const cell of writes) {
    const memory = cell.parameters.MEMID.replace(/^\\/, '');
    const clock = `${cell.connections.CLK[0]} ${numberParameter(cell, 'CLK_POLARITY')}`;
    const refuse = (cause: string): InputError =>
      new InputError(`the memory "${memory}" ${cause}`, locate(cell.attributes.src));
    if (numberParameter(cell, 'CLK_ENABLE') === 0) {
      throw refuse('is written without a clock; only edge-triggered registers are supported');
    }
    if (isConstantBit(cell.connections.CLK[0])) throw refuse('has a constant clock; clock it from an input');
    if ((clocks.get(memory) ?? clock) !== clock) {
      throw refuse('is written on several clocks or edges, and an array has one');
    }
    clocks.set(memory, clock);
  }
}

/** The refusal of a register whose asynchronous reset follows from its own output, if there is one. */
export function selfResetError(module: YosysModule, locate: SourceLocator): InputError | undefined {
  const cells = Object.values(module.cells);
  const drivers = new Map(cells.flatMap((cell, index) => pinsOf(cell, 'output').map((bit) => [bit, index] as const)));
  const resetsOf = ({ connections }: YosysCell): YosysBits =>
    ASYNCHRONOUS_PINS.flatMap((pin) => connections[pin] ?? []);
  const sourcesOf = (index: number): number[] => {
    const pins = isStorage(cells[index]) ? resetsOf(cells[index]) : pinsOf(cells[index], 'input');
    return pins.flatMap((bit) => drivers.get(bit) ?? []);
  };
  const loops = stronglyConnected(cells.length, range(cells.length), sourcesOf).filter(
    (group) => group.length > 1 || sourcesOf(group[0]).includes(group[0]),
  );
  const register = loops
    .flat()
    .map((index) => cells[index])
    .find(isStorage);
  if (!register) return undefined;
  const reset = describeNet(module, resetsOf(register).find((bit) => !isConstantBit(bit)) ?? '0', 'input');
  const name = describeNet(module, register.connections.Q[0]);
  const cause = `the asynchronous reset "${reset}" of "${name}" depends on that register`;
  return new InputError(
    `${cause}, so it acts between clock edges; make the reset synchronous`,
    locate(register.attributes.src),
  );
}
