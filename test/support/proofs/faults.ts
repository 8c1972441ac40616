import { range } from '../../../src/base/arrays.js';
import type { Random } from '../../../src/base/random.js';
import type { Bitstream } from '../../../src/fabric/bitstream.js';
import { NO_INITIAL } from './designs.js';
import type { Stimulus } from './reference.js';

/** A source and a bitstream that should no longer match. */
export interface Pair {
  blif: string;
  bitstream: Bitstream;
  /** Inputs that show a fault which random ones would miss. */
  trigger?: Stimulus;
}

type Fault = (pair: Pair, random: Random) => Pair;

const oneOf = <Item>(items: readonly Item[], random: Random) => items[random.below(items.length)];

function editLine(pair: Pair, random: Random, pattern: RegExp, change: (line: string) => string): Pair {
  const lines = pair.blif.split('\n');
  const chosen = oneOf(
    range(lines.length).filter((index) => pattern.test(lines[index])),
    random,
  );
  return { ...pair, blif: lines.map((line, index) => (index === chosen ? change(line) : line)).join('\n') };
}

const withHeader = (pair: Pair, fields: Partial<Bitstream>): Pair => ({
  ...pair,
  bitstream: { ...pair.bitstream, ...fields },
});
const withTiming = (pair: Pair, fields: Partial<Bitstream['pipeline']>) =>
  withHeader(pair, { pipeline: { ...pair.bitstream.pipeline, ...fields } });

function flipBit(pair: Pair, bit: number): Pair {
  const bits = pair.bitstream.bits.slice();
  bits[bit] ^= 1;
  return withHeader(pair, { bits });
}

const wrongInitial: Fault = (pair, random) =>
  editLine(
    pair,
    random,
    /^\.latch/,
    (line) => line.slice(0, -1) + (line.endsWith('1') ? oneOf([0, NO_INITIAL], random) : 1),
  );

const wrongGate: Fault = (pair, random) =>
  editLine(pair, random, /^[01][01-]* 1$/, (line) => (line[0] === '1' ? '0' : '1') + line.slice(1));

/** One run in 2^20 shows it, so only the model checker finds it. */
const RARE_CYCLES = 20;

const rareSequence: Fault = (pair, random) => {
  const pattern = range(RARE_CYCLES).map((cycle) => (cycle === 0 ? 1 : random.below(2)));
  const history = range(RARE_CYCLES).map((age) => `history${age}`);
  const edge = pair.blif.includes(' fe ') ? ' fe NIL' : '';
  const added = [
    ...history.map((net, age) => `.latch ${history[age - 1] ?? 'i0'} ${net}${edge} 0`),
    `.names ${history.join(' ')} rare\n${pattern.toReversed().join('')} 1`,
    '.names sound rare o0\n10 1\n01 1\n',
  ];
  const blif = pair.blif.replace(/^(\.names \S+) o0$/m, '$1 sound') + added.join('\n');
  return { ...pair, blif, trigger: [...pattern, 0].map((bit) => ({ i0: -bit })) };
};

export const FAULTS = {
  gate: wrongGate,
  initial: wrongInitial,
  'initial, under a claimed warm-up': (pair, random) =>
    withTiming(wrongInitial(pair, random), { warmup: 1 + random.below(63) }),
  'gate, under a claimed warm-up': (pair, random) =>
    withTiming(wrongGate(pair, random), { warmup: 1 + random.below(63) }),
  'too short a warm-up': (pair) => withTiming(pair, { warmup: Math.max(0, pair.bitstream.pipeline.warmup - 1) }),
  edge: (pair) => withHeader(pair, { clockEdge: pair.bitstream.clockEdge === 'falling' ? undefined : 'falling' }),
  latency: (pair, random) =>
    withTiming(pair, { latency: Math.max(0, pair.bitstream.pipeline.latency + oneOf([-1, 1], random)) }),
  interval: (pair, random) => {
    const step = pair.bitstream.fabric.shape.contexts * (pair.bitstream.pipeline.streams ?? 1);
    return withTiming(pair, {
      interval: Math.max(step, pair.bitstream.pipeline.interval + oneOf([-step, step], random)),
    });
  },
  pad: (pair, random) => {
    const { inputs, outputs, fabric } = pair.bitstream;
    const moved = oneOf([...inputs, ...outputs], random);
    const pad = random.below(fabric.grid.padCount);
    const exchange = (port: typeof moved) =>
      port === moved ? { ...port, pad } : { ...port, pad: port.pad === pad ? moved.pad : port.pad };
    return withHeader(pair, { inputs: inputs.map(exchange), outputs: outputs.map(exchange) });
  },
  'initial, with false taps': (pair, random) => {
    const { registers, fabric } = pair.bitstream;
    const lie = (tap: (typeof registers)[number]) =>
      oneOf(
        [
          tap,
          { ...tap, cycle: tap.cycle + 1 },
          { ...tap, cycle: tap.cycle - 1 },
          { ...tap, initial: tap.initial ? (0 as const) : (1 as const) },
          { ...tap, tile: random.below(fabric.grid.tileCount) },
          { ...tap, name: oneOf(registers, random).name },
        ],
        random,
      );
    return withHeader(wrongInitial(pair, random), { registers: registers.map(lie) });
  },
  'set bit': (pair, random) => {
    const { bits } = pair.bitstream;
    return flipBit(
      pair,
      oneOf(
        range(bits.length).filter((bit) => bits[bit]),
        random,
      ),
    );
  },
  "cell's bit": (pair, random) => {
    const { fabric } = pair.bitstream;
    const start = fabric.tileStart(random.below(fabric.shape.contexts), random.below(fabric.grid.tileCount));
    return flipBit(pair, start + random.below(fabric.bitsPerTile));
  },
  'rare sequence': rareSequence,
  'inverted output': (pair) => ({
    ...pair,
    blif: pair.blif.replace(/^(\.names \S+ o0\n)1 1$/m, (_, head) => `${head}0 1`),
  }),
} satisfies Record<string, Fault>;
