import type { Simulation } from 'eecircuit-engine';
import { EngineError } from './failure.js';

/** A transient analysis. Times are in seconds; traces are named as ngspice names them: `v(out)`, `i(vdd)`. */
export interface Transient {
  times: number[];
  traces: Map<string, number[]>;
}

export interface SpiceEngine {
  run(deck: string): Promise<Transient>;
  /** The text of a bundled model card, for another simulator to include. */
  modelCard(name: string): string;
}

let engine: Promise<SpiceEngine> | undefined;

/** The bundled ngspice. It holds one circuit at a time, so runs must not overlap. */
export function loadSpice(): Promise<SpiceEngine> {
  engine ??= startSpice();
  return engine;
}

async function startSpice(): Promise<SpiceEngine> {
  const { Simulation: Ngspice } = await import('eecircuit-engine');
  const simulation = new Ngspice();
  await quietly(() => simulation.start());
  return { run: (deck) => runDeck(simulation, deck), modelCard: (name) => readCard(simulation, name) };
}

/**
 * The simulator writes its notes to the console, and has no switch for that. They stay available through `getError`.
 */
async function quietly<Result>(work: () => Promise<Result>): Promise<Result> {
  const { log, warn, error } = console;
  const ignore = (): void => undefined;
  Object.assign(console, { log: ignore, warn: ignore, error: ignore });
  try {
    return await work();
  } finally {
    Object.assign(console, { log, warn, error });
  }
}

async function runDeck(simulation: Simulation, deck: string): Promise<Transient> {
  simulation.setNetList(deck);
  const result = await quietly(() => simulation.runSim()).catch((error: unknown) => {
    throw new EngineError('ngspice', String(error));
  });
  // A deck that fails still resolves, with the previous run's data.
  const complaint = simulation
    .getError()
    .find((line) => /error|aborted|too small|interrupted|out of memory/i.test(line));
  if (complaint !== undefined || result.dataType !== 'real') {
    throw new EngineError('ngspice', complaint ?? 'no transient data');
  }
  const traces = new Map(result.data.map(({ name, values }) => [name, values]));
  return { times: traces.get('time') ?? [], traces };
}

function readCard(simulation: Simulation, name: string): string {
  // The cards exist only in the simulator's own file system, and this is the one way in.
  const module = simulation.__getSpiceModuleForTests() as {
    FS: { readFile(path: string, options: { encoding: 'utf8' }): string };
  };
  return module.FS.readFile(`/${name}`, { encoding: 'utf8' });
}
