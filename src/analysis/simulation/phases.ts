import type { InnerGate } from '../../cells/family.js';
import { type ConfiguredCell, type DecodedArray, TIED_HIGH } from '../../fabric/decode.js';
import type { Bit } from '../../base/arrays.js';
import { InputError } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { liftArray } from '../../verify/lift.js';

/** What a gate's clock does in the first, second, third and fourth quarter from its rising edge. */
const PHASE_NAMES = ['evaluate', 'hold', 'reset', 'wait'] as const;
const EVALUATE = 0;
const HOLD = 1;

export type Level = Bit | 'x';

/** Faults to plant. A gate is named `X2Y3.mux`, or `mux` for that gate of every element. */
export interface PhaseFaults {
  /** Quarters by which a gate's clock is late. */
  clockShifts?: ReadonlyMap<string, number>;
  /** Buffers that are left out, so that their readers see their input directly. */
  omitted?: readonly string[];
  /**
   * Quarters that a stage waits after evaluating before it is rewritten, which takes one more. It has three to spare.
   * @default 0
   */
  rewriteDelay?: number;
}

export interface Violation {
  /**
   * `input`: a source was not in its hold phase. `control`: the stage was not settled in its context. `wave`: paths of
   * different lengths meet.
   */
  kind: 'input' | 'control' | 'wave';
  place: string;
  /** From the start of array cycle 0. */
  quarter: number;
  cause: string;
}

export interface PhaseRun {
  /** For each vector. */
  results: Level[][];
  /** The first at each place. */
  violations: Violation[];
}

/** What stands in one quarter: the input pads, the output pads, and the level of a gate by its tile and number. */
export type PhaseObserver = (
  quarter: number,
  inputs: readonly Bit[],
  outputs: Level[],
  gateLevel: (tile: number, gate: number) => Level,
) => void;

interface Element {
  tile: number;
  /** Its configuration in each context, where it has one. */
  configurations: (ConfiguredCell | undefined)[];
  /** For each gate: the quarter of the cycle in which it evaluates, whether it is there, and what it last computed. */
  phases: number[];
  omitted: boolean[];
  levels: Level[];
}

export function innerGatesOf(array: DecodedArray): InnerGate[] {
  const { cell, architecture } = array.bitstream.fabric.target;
  if (cell.phased?.phases !== PHASE_NAMES.length) {
    throw new InputError(`the cells of "${architecture.name}" have no four-phase clock`);
  }
  return cell.phased.gates;
}

function buildElements(
  array: DecodedArray,
  { clockShifts = new Map<string, number>(), omitted = [] }: PhaseFaults,
): Map<number, Element> {
  const { grid, shape } = array.bitstream.fabric;
  const gates = innerGatesOf(array);
  const elements = new Map<number, Element>();
  const known = new Set<string>();
  array.cells.forEach((cell, index) => {
    const namesOf = ({ name }: InnerGate): string[] => [`${grid.tileName(cell.tile)}.${name}`, name];
    const element = elements.get(cell.tile) ?? {
      tile: cell.tile,
      configurations: [],
      phases: gates.map(
        (gate) =>
          (((gate.stage +
            (namesOf(gate)
              .map((name) => clockShifts.get(name))
              .find((shift) => shift !== undefined) ?? 0)) %
            4) +
            4) %
          4,
      ),
      omitted: gates.map((gate) => namesOf(gate).some((name) => omitted.includes(name))),
      levels: gates.map((): Level => 0),
    };
    elements.set(cell.tile, element);
    element.configurations[cell.context] = cell;
    if (cell.context === shape.contexts - 1) element.levels[gates.length - 1] = array.netlist.cells[index].initial;
    for (const name of gates.flatMap(namesOf)) known.add(name);
  });
  const unknown = [...clockShifts.keys(), ...omitted].find((name) => !known.has(name));
  if (unknown !== undefined) throw new InputError(`no gate in use is named "${unknown}"${suggestion(unknown, known)}`);
  const needed = gates.find(
    ({ name, inputs }) => inputs.length > 1 && omitted.some((entry) => entry.split('.').at(-1) === name),
  );
  if (needed) throw new InputError(`"${needed.name}" is not a buffer, and cannot be left out`);
  return elements;
}

/**
 * Runs an array quarter by quarter, gate by gate. A gate's output means something only while it holds; reading it at
 * another time is a violation, and gives `x`.
 */
export function simulatePhases(
  array: DecodedArray,
  vectors: readonly (readonly Bit[])[],
  faults: PhaseFaults = {},
  observe?: PhaseObserver,
): PhaseRun {
  const { grid, shape } = array.bitstream.fabric;
  const { inputs, pipeline } = array.netlist;
  const gates = innerGatesOf(array);
  const elements = buildElements(array, faults);
  const violations = new Map<string, Violation>();
  let quarter = 0;
  let applied: readonly Bit[] = [];
  const report = (kind: Violation['kind'], place: string, cause: string): 'x' => {
    if (!violations.has(place)) violations.set(place, { kind, place, quarter, cause });
    return 'x';
  };
  const placeOf = (element: Element, gate: number): string => `${grid.tileName(element.tile)}.${gates[gate].name}`;
  const phaseOf = (element: Element, gate: number): number => (quarter + 4 - element.phases[gate]) % 4;
  const contextAt = (stage: number): number => (Math.floor((quarter - stage) / 4) + shape.contexts) % shape.contexts;

  type Reader = () => string;
  const readGate = (element: Element, gate: number, reader: Reader): Level => {
    if (element.omitted[gate]) {
      return readInput(element, gates[gate].inputs[0], element.configurations[contextAt(0)], reader);
    }
    const phase = phaseOf(element, gate);
    return phase === HOLD
      ? element.levels[gate]
      : report('input', reader(), `it reads ${placeOf(element, gate)}, which is in its ${PHASE_NAMES[phase]} phase`);
  };
  const readSignal = (signal: number, reader: Reader): Level => {
    if (signal < inputs.length) return signal < 0 ? (Number(signal === TIED_HIGH) as Bit) : applied[signal];
    return readGate(elements.get(array.cells[signal - inputs.length].tile) as Element, gates.length - 1, reader);
  };
  const readInput = (
    element: Element,
    input: InnerGate['inputs'][number],
    configuration: ConfiguredCell | undefined,
    reader: Reader,
  ): Level => {
    if ('gate' in input) return readGate(element, input.gate, reader);
    return !configuration
      ? 0
      : 'pin' in input
        ? readSignal(configuration.pins[input.pin].signal, reader)
        : (configuration.control[input.control] as Bit);
  };
  const evaluate = (element: Element, gate: number): Level => {
    const { stage, table, inputs: sources } = gates[gate];
    const configuration = element.configurations[contextAt(stage)];
    if (!configuration) return 0;
    const reader = (): string => placeOf(element, gate);
    if (shape.contexts > 1 && quarter >= 4 && sources.some((source) => !('gate' in source))) {
      // This stage's bits and routing for the present pass were written in one quarter, `rewriteDelay` after it
      // evaluated for the last.
      const sinceLast = ((quarter - stage + 4) % 4) + 4;
      const written = 1 + (faults.rewriteDelay ?? 0);
      if (written >= sinceLast) {
        return report(
          'control',
          reader(),
          written === sinceLast ? 'its stage is being rewritten' : 'its stage still holds the context before',
        );
      }
    }
    const levels = sources.map((source) => readInput(element, source, configuration, reader));
    return levels.includes('x')
      ? 'x'
      : (table.get(levels.reduce<number>((row, level, input) => row | (Number(level) << input), 0)) as Bit);
  };

  const results: Level[][] = [];
  for (; quarter % 4 !== 0 || results.length < vectors.length; quarter++) {
    const cycle = quarter >> 2;
    applied = vectors[Math.min(Math.floor(cycle / pipeline.interval), vectors.length - 1)];
    // Only gates that hold are read, and only gates that evaluate are written, so the order within a quarter does not
    // matter.
    for (const element of elements.values()) {
      for (let gate = 0; gate < gates.length; gate++) {
        if (!element.omitted[gate] && phaseOf(element, gate) === EVALUATE) {
          element.levels[gate] = evaluate(element, gate);
        }
      }
    }
    const pads = array.outputs[cycle % shape.contexts].map(({ signal }, output) =>
      quarter % 4 === 0 ? readSignal(signal, () => `output ${array.netlist.outputs[output].name}`) : 0,
    );
    if (quarter === 4 * (results.length * pipeline.interval + pipeline.latency) && results.length < vectors.length) {
      results.push(pads);
    }
    observe?.(quarter, applied, pads, (tile, gate) => {
      const element = elements.get(tile) as Element;
      return !element.omitted[gate] && phaseOf(element, gate) === HOLD ? element.levels[gate] : 0;
    });
  }
  return {
    results,
    violations: [...waveViolations(array), ...violations.values()].sort(
      (first, second) => first.quarter - second.quarter,
    ),
  };
}

/** Between elements every output is held on time, so a missing buffer shows as values of different waves meeting. */
function waveViolations(array: DecodedArray): Violation[] {
  const lifted = liftArray(array.netlist);
  if (!('imbalance' in lifted)) return [];
  const { cause, cell, cycle } = lifted.imbalance;
  return [
    {
      kind: 'wave',
      place: cell === undefined ? 'the outputs' : array.bitstream.fabric.grid.tileName(array.cells[cell].tile),
      quarter: 4 * cycle,
      cause,
    },
  ];
}
