const LONGEST_EXCERPT = 50;

export interface Line {
  /** Without its comment and outer blanks. */
  text: string;
  words: string[];
  /** Where it starts, counted from 1. */
  line: number;
}

/** The non-empty lines of a text, with `#` comments removed and lines that end in `\` joined. */
export function* logicalLines(source: string): Generator<Line> {
  let pending = '';
  let start = 0;
  for (const [index, physical] of [...source.split('\n'), ''].entries()) {
    const comment = physical.indexOf('#');
    const content = (comment < 0 ? physical : physical.slice(0, comment)).trim();
    if (pending === '') start = index + 1;
    if (content.endsWith('\\')) {
      pending += `${content.slice(0, -1)} `;
      continue;
    }
    const text = (pending + content).trim();
    pending = '';
    if (text !== '') yield { text, words: text.split(/\s+/), line: start };
  }
}

/** How deep the brackets of an expression go. */
export function nestingOf(tokens: Iterable<string>): number {
  let depth = 0;
  let deepest = 0;
  for (const token of tokens) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** A piece of a user's file, short and printable enough for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}...` : text);
}
