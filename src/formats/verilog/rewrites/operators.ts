import { POWER_ATTRIBUTE } from '../words/powers.js';
import { declarationsIn } from './outline.js';
import { editModules, type Passage } from './passage.js';

/** Yosys turns a power of `2'sd2`, which is -2, into a shift. The mark tells such a shift from the user's own. */
export function markPowers(passage: Passage): void {
  for (const [place, { text, end }] of passage.tokens.entries()) {
    const next = passage.tokens[place + 1];
    if (text !== '*' || next?.text !== '*' || next.start !== end) continue;
    passage.wrap({ from: place + 1, to: place + 2 }, '', `(* ${POWER_ATTRIBUTE} *) `);
  }
}

/** Yosys crashes at a port that is given a net with only its sign changed. A plus makes that a net of its own. */
export function separateCasts(passage: Passage): void {
  for (const [place, { text }] of passage.tokens.entries()) {
    if (!/^[(,]$/.test(passage.at(place - 1))) continue;
    const isCast = text === '$signed' || text === '$unsigned';
    if (!isCast && text !== '{') continue;
    const end = passage.after(isCast ? place + 1 : place);
    if (!/^[),]$/.test(passage.at(end))) continue;
    // Any other concatenation may be an output.
    const inner = isCast ? place : passage.find(['{', ',', '?', ':'], place + 1, end);
    const isReplication = passage.at(inner) === '{' && /^[\w`)]/.test(passage.at(inner - 1));
    if (isCast || isReplication) passage.wrap({ from: place, to: place + 1 }, '+', '');
  }
}

/**
 * For a text on which Yosys crashed. Any value in brackets of its own or alone in braces may be such a net, and so may
 * a part of a parameter.
 */
export function withValuesSeparated(text: string): string {
  return editModules(text, (passage) => {
    const parameters = declarationsIn(passage).filter(({ type }) => passage.at(type).includes('param'));
    const constants = new Set(parameters.map(({ name }) => passage.at(name)));
    for (const [place, { text: first }] of passage.tokens.entries()) {
      const isConstantPart = constants.has(first) && passage.at(place + 1) === '[';
      const end = passage.after(isConstantPart ? place + 1 : place);
      const isArgument = /^[(,]$/.test(passage.at(place - 1)) && /^[),]$/.test(passage.at(end));
      const isAlone = first === '{' && passage.find([','], place + 1, end - 1) === end - 1;
      if (isArgument && (first === '(' || isAlone || isConstantPart)) passage.wrap({ from: place, to: end }, '+', '');
    }
  });
}
