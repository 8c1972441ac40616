import { countBits } from '../../base/arrays.js';
import type { ThresholdGate } from '../../logic/threshold-network.js';
import type { UndoableEditor } from './undoable-editor.js';
import { constantGate, wireGate } from './reduce.js';
import type { ErrorSimulation } from './error-simulation.js';

export interface Move {
  signal: number;
  gate: ThresholdGate;
  /** The saving for each vector that becomes wrong. */
  merit: number;
}

/** How many earlier signals are compared with a gate, and how many of them are priced. */
const STAND_INS = { compared: 1500, priced: 4 };
/** Of a wide gate, only the lightest inputs are tried for dropping. */
const MOST_DROPPED = 8;
const LEAST_SAVING = 1e-6;
/** Every few words a comparison is given up if its errors pass `slack` plus `factor` times their even share. */
const PACE = { words: 4, slack: 3, factor: 1.5 };
/** Comparing one word counts as this many word operations. */
const WORK_PER_COMPARED_WORD = 4;

/**
 * The best change to one gate that adds at most `room` errors. `doubt` is added to each count, since a sample that
 * shows no error proves little.
 */
export function bestMove(
  editor: UndoableEditor,
  simulation: ErrorSimulation,
  signal: number,
  room: number,
  doubt: number,
): Move | undefined {
  const current = editor.gates[signal];
  if (!current || current.fanins.length === 0) return undefined;
  const care = simulation.observed(signal);
  const result = new Int32Array(simulation.words);
  let best: Move | undefined;
  const replacements = [
    constantGate(false),
    constantGate(true),
    ...standIns(editor, simulation, signal, care, room),
    ...refits(editor, current),
  ];
  for (const gate of replacements) {
    simulation.evaluate(gate, result);
    const added = countDifferences(result, simulation.values[signal], care, room);
    if (added > room) continue;
    const saving = editor.change(signal, gate);
    editor.undo();
    const merit = saving / (added + doubt);
    if (saving > LEAST_SAVING && merit > (best?.merit ?? 0)) best = { signal, gate, merit };
  }
  return best;
}

/**
 * The gate with its threshold shifted, or with one input dropped and the threshold anywhere between its two cofactors.
 */
function refits({ reducer }: UndoableEditor, { fanins, weights, threshold, products }: ThresholdGate): ThresholdGate[] {
  if (products) return fanins.flatMap((fanin) => [wireGate(fanin, false), wireGate(fanin, true)]);
  const gates = [-1, 0, 1].map((shift) => reducer.reduce({ fanins, weights, threshold: threshold + shift }));
  const lightest = [...weights.keys()]
    .sort((first, second) => Math.abs(weights[first]) - Math.abs(weights[second]))
    .slice(0, MOST_DROPPED);
  for (const place of lightest) {
    const rest = weights.map((weight, other) => (other === place ? 0 : weight));
    for (const share of new Set([0, Math.trunc(weights[place] / 2), weights[place]])) {
      gates.push(reducer.reduce({ fanins, weights: rest, threshold: threshold - share }));
    }
    if (fanins.length > 2) gates.push(wireGate(fanins[place], weights[place] < 0));
  }
  return gates;
}

/** Wires from the earlier signals that agree best with this one where it matters, in either phase. */
function standIns(
  editor: UndoableEditor,
  simulation: ErrorSimulation,
  signal: number,
  care: Int32Array,
  room: number,
): ThresholdGate[] {
  const { values, words } = simulation;
  const own = values[signal];
  const busy: number[] = [];
  for (let word = 0; word < words; word++) if (care[word] !== 0) busy.push(word);
  const nearest: { gate: ThresholdGate; errors: number }[] = [];
  let most = room;
  let compared = 0;
  for (let other = signal - 1; other >= 0 && compared < STAND_INS.compared && most >= 0; other--) {
    if (other >= editor.first && (editor.gates[other]?.fanins.length ?? 0) < 2) continue;
    // An output may need an inverter after it.
    if (editor.levels[other] >= editor.depth) continue;
    compared++;
    const theirs = values[other];
    let differing = 0;
    let total = 0;
    let index = 0;
    while (index < busy.length) {
      const word = busy[index++];
      differing += countBits((own[word] ^ theirs[word]) & care[word]);
      total += countBits(care[word]);
      // Most signals are given up as soon as they are well off the pace.
      if (index % PACE.words !== 0) continue;
      const allowed = Math.min(most, PACE.slack + (PACE.factor * most * index) / busy.length);
      if (Math.min(differing, total - differing) > allowed) break;
    }
    simulation.work += WORK_PER_COMPARED_WORD * index;
    const errors = Math.min(differing, total - differing);
    if (index < busy.length || errors > most) continue;
    nearest.push({ gate: wireGate(other, errors < differing), errors });
    nearest.sort((first, second) => first.errors - second.errors);
    nearest.splice(STAND_INS.priced);
    if (nearest.length === STAND_INS.priced) most = nearest[STAND_INS.priced - 1].errors - 1;
  }
  return nearest.map(({ gate }) => gate);
}

/** Stops once the count is past `most`. */
function countDifferences(first: Int32Array, second: Int32Array, care: Int32Array, most: number): number {
  let count = 0;
  for (let word = 0; word < care.length && count <= most; word++) {
    count += countBits((first[word] ^ second[word]) & care[word]);
  }
  return count;
}
