import { assignmentsIn } from './outline.js';
import { editModules } from './passage.js';

/**
 * Yosys works out a call with constant arguments itself, and crashes if the function writes past the end of a vector.
 * Before each write to a part, this puts a statement at which Yosys gives up, and builds the call as logic.
 */
export function withFunctionsAsLogic(text: string): string {
  return editModules(text, (passage) => {
    for (const { left, right } of assignmentsIn(passage)) {
      const border = passage.tokens.findLast(
        (token, place) => place < left.from && /^(end)?function$/.test(token.text),
      );
      if (border?.text !== 'function' || passage.at(left.from + 1) !== '[') continue;
      const label = `limen_logic_${passage.tokens[left.from].start}`;
      const opening = `begin : ${label} (* nosync *) reg limen_unused; {limen_unused} = 0; `;
      passage.wrap({ from: left.from, to: right.to + 1 }, opening, 'end ');
    }
  });
}
