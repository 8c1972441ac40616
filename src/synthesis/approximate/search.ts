import { range } from '../../base/arrays.js';
import { Random } from '../../base/random.js';
import { checkpoint, type Effort, type StageControl } from '../../base/stage.js';
import { variableWord, wordCount } from '../../logic/truth-table.js';
import type { UndoableEditor, Edit } from './undoable-editor.js';
import { bestMove, type Move } from './moves.js';
import { ErrorSimulation } from './error-simulation.js';

const EFFORTS: Record<Effort, { words: number; rounds: number; work: number }> = {
  fast: { words: 256, rounds: 6, work: 3e9 },
  normal: { words: 1024, rounds: 10, work: 2e10 },
  high: { words: 2048, rounds: 24, work: 1e11 },
};
/** A large network gets fewer vectors, down to `LEAST_WORDS`. */
const FULL_SAMPLE_SIGNALS = 2500;
const LEAST_WORDS = 64;
/** A low rate gets more vectors, up to eight times, so that its budget is about this many errors. */
const WANTED_ERRORS = 200;
/** A move that has lost no more than this against the next in line is still taken. */
const PATIENCE = 0.8;
/** These rounds spend whatever the others left. */
const CLOSING_ROUNDS = 2;

/**
 * Edits the network greedily while the rate seems to allow it, and returns the steps. Each lowers the price; none is
 * certified.
 */
export function searchSteps(
  editor: UndoableEditor,
  errorRate: number,
  seed: number,
  effort: Effort,
  control: StageControl,
): Edit[][] {
  const { words: usualWords, rounds, work } = EFFORTS[effort];
  const wanted = Math.min(8 * usualWords, Math.max(usualWords, WANTED_ERRORS / errorRate / 32));
  const sampleWords = Math.max(LEAST_WORDS, Math.ceil(wanted * Math.min(1, FULL_SAMPLE_SIGNALS / editor.gates.length)));
  const isComplete = 2 ** editor.first <= 32 * sampleWords;
  const simulation = new ErrorSimulation(editor, isComplete ? wordCount(editor.first) : sampleWords);
  const budget = Math.floor(errorRate * 32 * simulation.words);
  const doubt = isComplete ? 0.1 : 1;
  const random = new Random(seed);
  const steps: Edit[][] = [];
  const moveAt = (signal: number): Move | undefined =>
    bestMove(editor, simulation, signal, budget - simulation.errors, doubt);

  for (let round = 0; round < rounds && simulation.work < work; round++) {
    checkpoint(control, 'approximate', round / rounds);
    // New vectors each round expose the errors that the last ones happened to miss.
    simulation.load(isComplete ? variableWord : () => random.word());
    if (simulation.errors > budget) continue;
    // Half of the work that is left is kept for making moves.
    const surveyUntil = (simulation.work + work) / 2;
    const queue = range(editor.gates.length)
      .reverse()
      .flatMap((signal) => (simulation.work < surveyUntil && moveAt(signal)) || []);
    if (queue.length === 0) break;
    queue.sort((first, second) => first.merit - second.merit);
    const share = Math.max(simulation.work / work, (round + 1) / (rounds - CLOSING_ROUNDS));
    const quota = Math.max(budget * share, simulation.errors + budget / rounds / 2);
    for (
      let visits = 4 * queue.length + 16;
      visits > 0 && queue.length > 0 && simulation.errors <= quota && simulation.work < work;
      visits--
    ) {
      const move = moveAt((queue.pop() as Move).signal);
      if (!move) continue;
      if (move.merit >= PATIENCE * (queue.at(-1)?.merit ?? 0)) {
        editor.change(move.signal, move.gate);
        if (!simulation.admit(budget)) {
          editor.undo();
          continue;
        }
        steps.push(editor.edits());
        editor.keep();
      }
      // A gate that was changed may have more to give.
      let place = queue.length;
      while (place > 0 && queue[place - 1].merit > move.merit) place--;
      queue.splice(place, 0, move);
    }
  }
  return steps;
}
