import { range } from '../../../src/base/arrays.js';
import type { Random } from '../../../src/base/random.js';

/** Only a pipeline can have a warm-up, so it comes twice. */
export const KINDS = ['combinational', 'pipeline', 'looped', 'pipeline'] as const;

/** Each function as the cubes of its cover. The first two are the constants, and the last is parity. */
const GATES = [
  [],
  [''],
  ['0'],
  ['1'],
  ['11'],
  ['10'],
  ['00'],
  ['1-', '-1'],
  ['10', '01'],
  ['00', '11'],
  ['11-', '0-1'],
  ['11-', '1-1', '-11'],
  ['100', '010', '001', '111'],
];
const CONSTANT_GATES = 2;
export const NO_INITIAL = 3;

/**
 * BLIF for a small design, with constants, feed-throughs, unused inputs, register chains and rings, and either edge.
 */
export function awkwardBlif(kind: (typeof KINDS)[number], random: Random): string {
  const inputs = range(1 + random.below(5)).map((index) => `i${index}`);
  const registers = range(kind === 'combinational' ? 0 : 1 + random.below(5)).map((index) => `r${index}`);
  const nets = [...inputs, ...(kind === 'looped' ? registers : [])];
  // Later nets are likelier, which makes the logic deep.
  const pick = () => nets[Math.max(...range(1 + random.below(3)).map(() => random.below(nets.length)))];
  const lines: string[] = [];
  const grow = (count: number) => {
    for (let made = 0; made < count; made++) {
      const isConstant = random.below(16) === 0;
      const cubes =
        GATES[isConstant ? random.below(CONSTANT_GATES) : CONSTANT_GATES + random.below(GATES.length - CONSTANT_GATES)];
      const net = `n${nets.length}`;
      lines.push(
        ['.names', ...range(cubes[0]?.length ?? 0).map(pick), net].join(' '),
        ...cubes.map((cube) => `${cube} 1`.trim()),
      );
      nets.push(net);
    }
  };
  const addParity = () => {
    const net = `n${nets.length}`;
    const fanins = [nets.at(-1), nets[random.below(nets.length)], inputs[random.below(inputs.length)]];
    lines.push(`.names ${fanins.join(' ')} ${net}`, ...GATES.at(-1)!.map((cube) => `${cube} 1`));
    nets.push(net);
  };
  const edge = ['', ' re NIL', ' fe NIL'][random.below(3)];
  for (const register of registers) {
    // Only a register behind several cells comes too late to be preset.
    const isLate = kind === 'pipeline' && random.below(3) === 0;
    grow(random.below(4));
    if (isLate) addParity();
    lines.push(
      `.latch ${isLate ? nets.at(-1) : pick()} ${register}${edge} ${[0, 1, NO_INITIAL, NO_INITIAL][random.below(4)]}`,
    );
    nets.push(register);
  }
  grow(random.below(registers.length > 0 ? 4 : 12));
  const outputs = range(1 + random.below(4)).map((index) => `o${index}`);
  for (const output of outputs) lines.push(`.names ${output === 'o0' ? nets.at(-1) : pick()} ${output}`, '1 1');
  return ['.model awkward', `.inputs ${inputs.join(' ')}`, `.outputs ${outputs.join(' ')}`, ...lines, ''].join('\n');
}
