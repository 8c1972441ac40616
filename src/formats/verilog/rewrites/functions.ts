import { INTEGER_BITS } from '../words/editor.js';
import { type Assignment, assignmentsIn, type Declaration } from './outline.js';
import { editModules, type Passage, type Stretch } from './passage.js';
import { callsOf, type Routine, routinesIn } from './routines.js';
import { rangeWidth } from './word-ranges.js';

// Yosys works out a call with constant arguments itself, by other rules than it builds logic by.

/** The operators whose result depends on the width at which they are worked out. */
const WIDTH_DEPENDENT = /^[-+*~<^]$/;

/** For a text on which Yosys crashed, as it does if a function writes past the end of a vector. */
export function withFunctionsAsLogic(text: string): string {
  return editModules(text, (passage) => {
    const functions = routinesIn(passage).filter(({ kind }) => kind === 'function');
    for (const assignment of assignmentsIn(passage)) {
      const writesPart = passage.at(assignment.left.from + 1) === '[';
      if (writesPart && functions.some((routine) => holds(routine, assignment))) keepAsLogic(passage, assignment);
    }
  });
}

/** Yosys takes an argument at its own width and not at the port's, and misreads a part of an ascending vector. */
export function withSoundCalls(text: string): string {
  if (!text.includes('function')) return text;
  return editModules(text, (passage) => {
    const routines = routinesIn(passage);
    const functions = routines.filter(({ kind }) => kind === 'function');
    for (const routine of functions) {
      for (const values of callsOf(passage, routine, routines)) sizeArguments(passage, routine, values);
    }
    const misread = functions.filter((routine) => selectsAscendingPart(passage, routine));
    for (const assignment of misread.length > 0 ? assignmentsIn(passage) : []) {
      if (misread.some((routine) => holds(routine, assignment))) keepAsLogic(passage, assignment);
    }
  });
}

function holds({ body }: Routine, { left }: Assignment): boolean {
  return body.from < left.from && left.from < body.to;
}

/** Puts a statement first at which Yosys gives up working the call out. */
function keepAsLogic(passage: Passage, { left, right }: Assignment): void {
  const label = `limen_logic_${passage.tokens[left.from].start}`;
  const opening = `begin : ${label} (* nosync *) reg limen_unused; {limen_unused} = 0; `;
  passage.wrap({ from: left.from, to: right.to + 1 }, opening, 'end ');
}

function sizeArguments(passage: Passage, { declarations }: Routine, values: Stretch[]): void {
  const ports = declarations.filter(({ type }) => passage.at(type) === 'input');
  if (ports.length !== values.length) return;
  for (const [index, value] of values.entries()) {
    const width = widthOf(passage, ports[index], declarations);
    const mayGrow = passage.tokens.slice(value.from, value.to).some(({ text }) => WIDTH_DEPENDENT.test(text));
    const isPositional = passage.at(value.from) !== '.' && passage.isUnconditional(value);
    if (width !== undefined && mayGrow && isPositional) {
      passage.wrap(value, "(1'b1 ? (", `) : $signed({${width}{1'b0}}))`);
    }
  }
}

/** Nothing if only the function itself can tell. */
function widthOf(passage: Passage, { type, packed }: Declaration, locals: Declaration[]): string | undefined {
  if (packed.length === 0) return /^int(eger)?$/.test(passage.at(type + 1)) ? `${INTEGER_BITS}` : undefined;
  const [range] = packed;
  const words = passage.tokens.slice(range.from, range.to).map(({ text }) => text);
  if (packed.length > 1 || range.kind !== ':' || locals.some(({ name }) => words.includes(passage.at(name)))) {
    return undefined;
  }
  return rangeWidth(passage, range);
}

function selectsAscendingPart(passage: Passage, { name, body, declarations }: Routine): boolean {
  const resultRange = passage.find(['['], body.from, name);
  const vectors = [{ name, packed: resultRange < name ? passage.selectsAt(resultRange) : [] }, ...declarations];
  const ascending = vectors.filter(({ packed }) =>
    packed.some(({ first, second }) => {
      const [from, to] = [first, second].map((bound) => Number(passage.copy(bound).replaceAll(' ', '')));
      return from < to || (from === 0 && Number.isNaN(to));
    }),
  );
  const names = new Set(ascending.map((vector) => passage.at(vector.name)));
  return passage.tokens.slice(body.from, body.to).some(({ text }, index) => {
    return names.has(text) && passage.selectsAt(body.from + index + 1).some(({ kind }) => kind !== 'index');
  });
}
