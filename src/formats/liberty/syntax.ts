import { InputError } from '../../base/errors.js';
import { limitError, limitOf } from '../../base/limits.js';

/** `name : value;` or `name (value, ...);` */
export interface LibertyAttribute {
  name: string;
  values: string[];
  line: number;
}

/** `type (name, ...) { ... }` */
export interface LibertyGroup {
  type: string;
  names: string[];
  line: number;
  attributes: LibertyAttribute[];
  groups: LibertyGroup[];
}

const WORD = /(?:[^\s(){}:;,"\\/]|\/(?![*/])|\\(?![ \t]*\r?\n))+/y;
const CONTINUATION = /\\[ \t]*\r?\n/g;
/** As much of a faulty word as a message shows. */
export const LONGEST_SHOWN_WORD = 40;

function quoted(word: string): string {
  return JSON.stringify(word.slice(0, LONGEST_SHOWN_WORD));
}

class Tokens {
  /** `word` (bare or quoted), `end`, or the punctuation mark itself. */
  kind = '';
  text = '';
  line = 1;
  /** Whether a line ended before this token, without a backslash. */
  startsLine = false;
  private position = 0;
  private nextLine = 1;

  constructor(
    private readonly source: string,
    private readonly file: string,
  ) {
    this.advance();
  }

  fail(cause: string, line = this.line): never {
    throw new InputError(cause, { file: this.file, line });
  }

  unexpected(wanted: string): never {
    const found = this.is('end') ? 'the end of the file' : quoted(this.text);
    return this.fail(`expected ${wanted}, found ${found}`);
  }

  is(kind: string): boolean {
    return this.kind === kind;
  }

  accept(kind: string): boolean {
    if (!this.is(kind)) return false;
    this.advance();
    return true;
  }

  word(wanted: string): string {
    const { text } = this;
    return this.accept('word') ? text : this.unexpected(wanted);
  }

  private advance(): void {
    this.skipBlanks();
    const { source, position } = this;
    this.line = this.nextLine;
    if (position >= source.length) this.kind = 'end';
    else if ('(){}:;,'.includes(source[position])) {
      this.text = source[this.position++];
      this.kind = this.text;
    } else if (source[position] === '"') {
      let end = source.indexOf('"', position + 1);
      while (end > 0 && source[end - 1] === '\\') end = source.indexOf('"', end + 1);
      if (end < 0) this.fail('this string is never closed');
      this.kind = 'word';
      this.text = this.take(end + 1)
        .slice(1, -1)
        .replace(CONTINUATION, '');
    } else {
      WORD.lastIndex = position;
      WORD.test(source);
      this.kind = 'word';
      this.text = this.take(WORD.lastIndex);
    }
  }

  private take(end: number): string {
    const text = this.source.slice(this.position, end);
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.nextLine++;
    this.position = end;
    return text;
  }

  private skipBlanks(): void {
    const { source } = this;
    this.startsLine = false;
    while (this.position < source.length) {
      const character = source[this.position];
      if (character === '\n') {
        this.nextLine++;
        this.position++;
        this.startsLine = true;
      } else if (character === ' ' || /\s/.test(character)) this.position++;
      else if (source.startsWith('/*', this.position)) {
        const end = source.indexOf('*/', this.position + 2);
        if (end < 0) this.fail('this comment is never closed', this.nextLine);
        if (this.take(end + 2).includes('\n')) this.startsLine = true;
      } else if (source.startsWith('//', this.position)) {
        const end = source.indexOf('\n', this.position);
        this.position = end < 0 ? source.length : end;
      } else if (character === '\\') {
        const blank = /\\[ \t]*\r?\n/y;
        blank.lastIndex = this.position;
        if (!blank.test(source)) return;
        this.take(blank.lastIndex);
      } else return;
    }
  }
}

function readArguments(tokens: Tokens): string[] {
  const values: string[] = [];
  while (!tokens.accept(')')) {
    // A colon belongs to a range such as A[3:0].
    if (values.length > 0 && tokens.accept(':')) values[values.length - 1] += `:${tokens.word('a value')}`;
    else if (!tokens.accept(',')) values.push(tokens.word('a value or ")"'));
  }
  return values;
}

/** A value may be an expression without quotes, and its semicolon may be missing. */
function readValue(tokens: Tokens): string {
  const parts: string[] = [];
  while (['word', '(', ')'].includes(tokens.kind) && (parts.length === 0 || !tokens.startsLine)) {
    parts.push(tokens.text);
    tokens.accept(tokens.kind);
  }
  return parts.length > 0 ? parts.join(' ') : tokens.unexpected('a value');
}

/** The groups at the top of a Liberty file. */
export function parseLibertySyntax(text: string, file: string): LibertyGroup[] {
  const tokens = new Tokens(text, file);
  const open: LibertyGroup[] = [{ type: '', names: [], line: 1, attributes: [], groups: [] }];
  while (!tokens.is('end')) {
    const parent = open[open.length - 1];
    const line = tokens.line;
    if (tokens.accept(';')) continue;
    if (open.length > 1 && tokens.accept('}')) {
      open.pop();
      continue;
    }
    const name = tokens.word('an attribute or a group');
    if (tokens.accept(':')) {
      parent.attributes.push({ name, values: [readValue(tokens)], line });
      continue;
    }
    if (!tokens.accept('(')) tokens.fail(`expected ":" or "(" after ${quoted(name)}`, line);
    const values = readArguments(tokens);
    if (tokens.accept('{')) {
      if (open.length > limitOf('nesting')) {
        throw limitError('nesting', open.length, `groups are nested ${open.length} deep here`, { file, line });
      }
      open.push({ type: name, names: values, line, attributes: [], groups: [] });
      parent.groups.push(open[open.length - 1]);
    } else parent.attributes.push({ name, values, line });
  }
  const last = open[open.length - 1];
  if (open.length > 1) tokens.fail(`this ${last.type} group is never closed`, last.line);
  return last.groups;
}

export function attributeOf(group: LibertyGroup, name: string): LibertyAttribute | undefined {
  return group.attributes.findLast((attribute) => attribute.name === name);
}

export function textOf(group: LibertyGroup, name: string): string | undefined {
  return attributeOf(group, name)?.values[0];
}

export function groupsOf(group: LibertyGroup, ...types: string[]): LibertyGroup[] {
  return group.groups.filter(({ type }) => types.includes(type));
}
