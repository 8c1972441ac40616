// A reference for the prover. It imports nothing from src/: it reads BLIF text itself, and simulates its covers.

export interface Circuit {
  inputs: string[];
  outputs: string[];
  covers: Map<string, { fanins: string[]; cubes: string[]; value: number }>;
  /** `initial` is 0, 1, or 3 for none. */
  latches: Map<string, { next: string; initial: number; isFalling: boolean }>;
}

export interface Timing {
  latency: number;
  interval: number;
  warmup: number;
  streams?: number;
}

/** For each cycle, a word for each input by name. Each bit position is a run of its own. */
export type Stimulus = Record<string, number>[];

export function parseCircuit(text: string): Circuit {
  const circuit: Circuit = { inputs: [], outputs: [], covers: new Map(), latches: new Map() };
  let cover = { fanins: [] as string[], cubes: [] as string[], value: 1 };
  for (const [first, ...rest] of text
    .trim()
    .split('\n')
    .map((line) => line.split(' '))) {
    if (first === '.inputs') circuit.inputs = rest;
    else if (first === '.outputs') circuit.outputs = rest;
    else if (first === '.latch') {
      circuit.latches.set(rest[1], { next: rest[0], initial: Number(rest.at(-1)), isFalling: rest[2] === 'fe' });
    } else if (first === '.names') {
      cover = { fanins: rest.slice(0, -1), cubes: [], value: 1 };
      circuit.covers.set(rest.at(-1)!, cover);
    } else if (!first.startsWith('.')) {
      cover.cubes.push(rest.length > 0 ? first : '');
      cover.value = Number(rest[0] ?? first);
    }
  }
  return circuit;
}

/** Clocks a circuit, with any meaning of a gate. Returns the outputs in each cycle. */
function clock(
  circuit: Circuit,
  stimulus: Stimulus,
  start: (initial: number) => number,
  gate: (cubes: string[], value: number, fanins: number[]) => number,
) {
  let state = [...circuit.latches].map(([name, { initial }]) => [name, start(initial)] as const);
  return stimulus.map((inputs) => {
    const values = new Map<string, number>(state);
    const valueOf = (net: string): number => {
      const cover = circuit.covers.get(net);
      if (!values.has(net))
        values.set(net, cover ? gate(cover.cubes, cover.value, cover.fanins.map(valueOf)) : (inputs[net] ?? 0));
      return values.get(net)!;
    };
    state = [...circuit.latches].map(([name, { next }]) => [name, valueOf(next)] as const);
    return Object.fromEntries(circuit.outputs.map((name) => [name, valueOf(name)]));
  });
}

function coverValue(cubes: string[], value: number, fanins: number[]) {
  let any = 0;
  for (const cube of cubes) {
    let all = -1;
    for (let place = 0; place < cube.length; place++) {
      if (cube[place] !== '-') all &= cube[place] === '1' ? fanins[place] : ~fanins[place];
    }
    any |= all;
  }
  return value === 1 ? any : ~any;
}

/** The outputs for each of the design's cycles, sampled at the stated times. */
function results(circuit: Circuit, stimulus: Stimulus, { latency, interval }: Timing) {
  const cycles = Array.from(
    { length: stimulus.length * interval + latency },
    (_, cycle) => stimulus[Math.min(Math.floor(cycle / interval), stimulus.length - 1)],
  );
  const outputs = clock(circuit, cycles, (initial) => (initial === 1 ? -1 : 0), coverValue);
  return stimulus.map((_, cycle) => outputs[cycle * interval + latency]);
}

const sourcesOf = ({ covers, latches }: Circuit, net: string) =>
  covers.get(net)?.fanins ?? (latches.has(net) ? [latches.get(net)!.next] : []);

export function hasLoop(circuit: Circuit) {
  const isOpen = new Map<string, boolean>();
  const visit = (net: string): boolean => {
    if (isOpen.has(net)) return isOpen.get(net)!;
    isOpen.set(net, true);
    const found = sourcesOf(circuit, net).some(visit);
    isOpen.set(net, false);
    return found;
  };
  return circuit.outputs.some(visit);
}

/** Every place where an array differs from its source, and whether a warm-up could excuse that. */
export function mismatches(source: Circuit, array: Circuit, timing: Timing, stimulus: Stimulus) {
  // The stimulus goes to the streams in turn, and the source is run once for each.
  const { streams = 1 } = timing;
  const byStream = stimulus.slice(0, streams).map((_, stream) => {
    const own = stimulus.filter((_, turn) => turn % streams === stream);
    return results(source, own, { latency: 0, interval: 1, warmup: 0 });
  });
  const expected = stimulus.map((_, turn) => byStream[turn % streams][Math.floor(turn / streams)]);
  const found = results(array, stimulus, { ...timing, interval: timing.interval / streams });
  const noInputs = stimulus.slice(0, timing.warmup).map(() => ({}));
  const reached = clock(
    source,
    noInputs,
    (initial) => Number(initial === 3),
    (_cubes, _value, fanins) => Number(fanins.includes(1)),
  );
  return expected.flatMap((outputs, cycle) =>
    source.outputs
      .filter((output) => outputs[output] !== found[cycle][output])
      .map((output) => ({ cycle, output, isExcusable: reached[cycle]?.[output] === 1 })),
  );
}
