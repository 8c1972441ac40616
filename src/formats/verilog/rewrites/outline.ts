import type { Passage, Select, Stretch } from './passage.js';

// What can be told of a module's variables and assignments from its tokens alone.

export interface Declaration {
  /** The places of the type's first word, and of the name. */
  type: number;
  name: number;
  packed: Select[];
  unpacked: Select[];
}

/** An assignment in an `always` block, an `initial` block, a task or a function. */
export interface Assignment {
  left: Stretch;
  operator: '=' | '<=';
  /** It ends at the semicolon. */
  right: Stretch;
}

export interface Loop {
  counter: string;
  body: Stretch;
}

const TYPE =
  /^(reg|logic|bit|wire|tri|integer|int|shortint|longint|byte|time|input|output|inout|parameter|localparam)$/;
const QUALIFIER = /^(signed|unsigned|var)$/;
const STATEMENT_BOUNDARY = /^(;|begin|else|end(case|function|task|generate)?)$/;
const NO_STATEMENT = /^(assign|defparam|genvar|typedef|enum)$/;

export function declarationsIn(passage: Passage): Declaration[] {
  const declarations: Declaration[] = [];
  for (let type = 0; type < passage.tokens.length; type++) {
    if (!startsType(passage, type)) continue;
    let name = type + 1;
    while (TYPE.test(passage.at(name)) || QUALIFIER.test(passage.at(name))) name++;
    const packed = passage.selectsAt(name);
    name = (packed.at(-1)?.to ?? name - 1) + 1;
    while (passage.tokens[name]?.kind === 'name' && !startsType(passage, name)) {
      declarations.push({ type, name, packed, unpacked: passage.selectsAt(name + 1) });
      const end = passage.find([',', ';', ')'], name);
      if (passage.at(end) !== ',') break;
      name = end + 1;
    }
  }
  return declarations;
}

/** A type of the user's is a name that starts a statement, with a name after it. */
function startsType(passage: Passage, place: number): boolean {
  const text = passage.at(place);
  if (TYPE.test(text)) return !TYPE.test(passage.at(place - 1));
  const isName = (at: number): boolean => passage.tokens[at]?.kind === 'name' && !TYPE.test(passage.at(at));
  const isKeyword = STATEMENT_BOUNDARY.test(text) || /^(assign|initial|always\w*|default|return|generate)$/.test(text);
  return passage.at(place - 1) === ';' && !isKeyword && isName(place) && isName(place + 1);
}

export function assignmentsIn(passage: Passage): Assignment[] {
  const assignments: Assignment[] = [];
  const end = passage.tokens.length;
  let isStatement = true;
  for (const place of passage.outermost({ from: 0, to: end })) {
    const { text, kind } = passage.tokens[place];
    if (STATEMENT_BOUNDARY.test(text)) isStatement = true;
    else if (text === '=' || TYPE.test(text) || NO_STATEMENT.test(text)) isStatement = false;
    if (!isStatement || (kind !== 'name' && text !== '{')) continue;

    const next = text === '{' ? passage.after(place) : (passage.selectsAt(place + 1).at(-1)?.to ?? place) + 1;
    const operator = passage.at(next) === '<' ? '<=' : '=';
    const value = next + operator.length;
    if (passage.at(value - 1) !== '=' || passage.at(value) === '=') continue;
    const from = passage.at(value) === '#' ? afterDelay(passage, value) : value;
    const right = { from, to: passage.find([';'], from) };
    if (right.to < end && passage.isUnconditional({ from: place, to: right.to })) {
      assignments.push({ left: { from: place, to: next }, operator, right });
    }
  }
  return assignments;
}

function afterDelay(passage: Passage, hash: number): number {
  const next = passage.after(hash + 1);
  return passage.at(next) === '.' ? next + 2 : next;
}

/** A body without `begin` is taken to end at its first semicolon, which is never too late. */
export function loopsIn(passage: Passage): Loop[] {
  return passage.tokens.flatMap(({ text }, place) => {
    if (text !== 'for' || passage.at(place + 1) !== '(') return [];
    const from = passage.after(place + 1);
    const counter = passage.at(passage.find(['='], place + 2, from) - 1);
    let depth = 0;
    let to = from;
    for (to of passage.outermost({ from, to: passage.tokens.length })) {
      if (passage.at(to) === 'begin') depth++;
      if (passage.at(to) === 'end') depth--;
      if (depth <= 0 && /^(;|end)$/.test(passage.at(to))) break;
    }
    return [{ counter, body: { from, to } }];
  });
}
