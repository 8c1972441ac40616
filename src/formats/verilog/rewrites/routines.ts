import { type Declaration, declarationsIn } from './outline.js';
import type { Passage, Stretch } from './passage.js';

/** A function or a task. */
export interface Routine {
  kind: 'function' | 'task';
  name: number;
  body: Stretch;
  /** Its own variables, the ports among them. */
  declarations: Declaration[];
}

export function routinesIn(passage: Passage): Routine[] {
  const declarations = declarationsIn(passage);
  return passage.tokens.flatMap(({ text: kind }, from) => {
    if (kind !== 'function' && kind !== 'task') return [];
    const name = passage.find(['(', ';'], from) - 1;
    const to = passage.find([`end${kind}`], from);
    const own = declarations.filter((declaration) => from < declaration.name && declaration.name < to);
    return [{ kind, name, body: { from, to }, declarations: own }];
  });
}

/** The arguments of each call. Nothing if several routines have the name, as they may in branches of a `generate`. */
export function callsOf(passage: Passage, routine: Routine, all: readonly Routine[]): Stretch[][] {
  const name = passage.at(routine.name);
  if (all.some((other) => other !== routine && passage.at(other.name) === name)) return [];
  return passage.tokens.flatMap(({ text }, place) => {
    const isCall = text === name && place !== routine.name && passage.at(place + 1) === '(';
    return isCall && !['.', '::'].includes(passage.at(place - 1)) ? [passage.itemsAt(place + 1)] : [];
  });
}
