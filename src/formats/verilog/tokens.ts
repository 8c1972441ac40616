/** A word or sign of Verilog text, before preprocessing. */
export interface Token {
  kind: 'comment' | 'string' | 'attribute' | 'name' | 'system' | 'directive' | 'other';
  text: string;
  start: number;
  end: number;
}

const PATTERNS: Record<Token['kind'], string> = {
  comment: String.raw`//.*|/\*[^]*?(?:\*/|$)`,
  string: String.raw`"(?:[^"\\\n]|\\[^])*"`,
  // `@(*)` is no attribute.
  attribute: String.raw`\(\*(?!\s*\))[^]{0,2000}?\*\)`,
  name: String.raw`[A-Za-z_][\w$]*|\\\S+`,
  system: String.raw`\$[\w$]+`,
  directive: '`\\w+',
  other: String.raw`'[sS]?[bodhBODH]\s*[\w?]+|\d\w*|::|\S`,
};
const KINDS = Object.keys(PATTERNS) as Token['kind'][];
const TOKEN = new RegExp(KINDS.map((kind) => `(${PATTERNS[kind]})`).join('|'), 'g');

export function* tokensOf(text: string): Generator<Token> {
  for (const match of text.matchAll(TOKEN)) {
    const kind = KINDS.find((_, group) => match[group + 1] !== undefined) as Token['kind'];
    yield { kind, text: match[0], start: match.index, end: match.index + match[0].length };
  }
}

/** The tokens without the comments. */
export function codeOf(text: string): Token[] {
  return [...tokensOf(text)].filter(({ kind }) => kind !== 'comment');
}

/** The arguments in the brackets that open at a token, and the place of the token after them. */
export function argumentsAt(tokens: readonly Token[], open: number): { values: Token[][]; next: number } {
  if (tokens[open]?.text !== '(') return { values: [], next: open };
  const values: Token[][] = [[]];
  let depth = 0;
  for (let place = open; place < tokens.length; place++) {
    const { text, kind } = tokens[place];
    if (kind === 'other' && '([{'.includes(text)) depth++;
    if (kind === 'other' && ')]}'.includes(text)) depth--;
    if (depth === 0) return { values, next: place + 1 };
    if (depth === 1 && text === ',') values.push([]);
    else if (place > open) values[values.length - 1].push(tokens[place]);
  }
  return { values: [], next: open };
}

/** The place after the statement that starts at a token. */
export function statementEnd(tokens: readonly Token[], start: number): number {
  let depth = 0;
  for (let place = start; place < tokens.length; place++) {
    const { text } = tokens[place];
    if (/^(begin|fork|case[xz]?|\()$/.test(text)) depth++;
    if (/^(end|join|endcase|\))$/.test(text)) depth--;
    const isLast = /^(;|end|join|endcase)$/.test(text) && tokens[place + 1]?.text !== 'else';
    if (depth <= 0 && isLast) return place + 1;
  }
  return tokens.length;
}

/** Lines and columns count from 1. */
export function offsetAt(text: string, line: number, column = 1): number {
  let offset = 0;
  for (let passed = 1; passed < line; passed++) {
    offset = text.indexOf('\n', offset) + 1;
    if (offset === 0) return text.length;
  }
  return offset + column - 1;
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
