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
/** A low rate gets more vectors, up to `MOST_GROWTH` times, so that its budget is about this many errors. */
const WANTED_ERRORS = 200;
const MOST_GROWTH = 8;
/** Errors added to the count of each move: a sample may have missed one, and a complete table has missed none. */
const DOUBT = { sampled: 1, complete: 0.1 };
/** Bounds how often a round takes moves from its queue. */
const VISITS = { perMove: 4, extra: 16 };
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
  { errorRate, seed, effort }: { errorRate: number; seed: number; effort: Effort },
  control: StageControl,
): Edit[][] {
  const { words: usualWords, rounds, work } = EFFORTS[effort];
  const wanted = Math.min(MOST_GROWTH * usualWords, Math.max(usualWords, WANTED_ERRORS / errorRate / 32));
  const sampleWords = Math.max(LEAST_WORDS, Math.ceil(wanted * Math.min(1, FULL_SAMPLE_SIGNALS / editor.gates.length)));
  const isComplete = 2 ** editor.first <= 32 * sampleWords;
  const simulation = new ErrorSimulation(editor, isComplete ? wordCount(editor.first) : sampleWords);
  const budget = Math.floor(errorRate * 32 * simulation.words);
  const doubt = isComplete ? DOUBT.complete : DOUBT.sampled;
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
    const queue: Move[] = [];
    for (let signal = editor.gates.length - 1; signal >= 0 && simulation.work < surveyUntil; signal--) {
      const move = moveAt(signal);
      if (move) queue.push(move);
    }
    if (queue.length === 0) break;
    queue.sort((first, second) => first.merit - second.merit);
    const share = Math.max(simulation.work / work, (round + 1) / (rounds - CLOSING_ROUNDS));
    const quota = Math.max(budget * share, simulation.errors + budget / rounds / 2);
    const mayGoOn = (): boolean => simulation.errors <= quota && simulation.work < work;
    for (
      let visits = VISITS.perMove * queue.length + VISITS.extra;
      visits > 0 && queue.length > 0 && mayGoOn();
      visits--
    ) {
      const move = moveAt((queue.pop() as Move).signal);
      if (!move) continue;
      if (move.merit >= PATIENCE * (queue.at(-1)?.merit ?? 0)) {
        const edits = makeMove(editor, simulation, move, budget);
        if (!edits) continue;
        steps.push(edits);
      }
      // A gate that was changed may have more to give.
      insertByMerit(queue, move);
    }
  }
  return steps;
}

/** Returns the edits, or takes them back if more than `mostErrors` vectors would be wrong. */
function makeMove(
  editor: UndoableEditor,
  simulation: ErrorSimulation,
  move: Move,
  mostErrors: number,
): Edit[] | undefined {
  editor.change(move.signal, move.gate);
  if (!simulation.admit(mostErrors)) {
    editor.undo();
    return undefined;
  }
  const edits = editor.edits();
  editor.keep();
  return edits;
}

/** The best move is last. */
function insertByMerit(queue: Move[], move: Move): void {
  let place = queue.length;
  while (place > 0 && queue[place - 1].merit > move.merit) place--;
  queue.splice(place, 0, move);
}
