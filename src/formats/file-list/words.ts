import { InputError, type SourceLocation } from '../../base/errors.js';

/** A word of a file list, as it is written: with its quotes and variables. */
export interface ListWord {
  text: string;
  location: SourceLocation;
}

const DOUBLE_QUOTED = String.raw`"(?:\\"|\\(?!")|[^"\\\n])*"`;
/** An apostrophe elsewhere is part of a number, as in `8'hff`. */
const SINGLE_QUOTED = String.raw`(?<=^|[\s=])'[^'\n]*'(?=\s|$)`;
const ESCAPED = String.raw`\\["' ]`;
const QUOTED = `${ESCAPED}|${DOUBLE_QUOTED}|${SINGLE_QUOTED}`;
/** A comment starts only where a word could, since paths hold `//` and `#` too. */
const SKIPPED = String.raw`\s+|(?://|#).*|/\*[^]*?\*/|\\(?=\s|$)`;
const WORD = String.raw`(?!/\*)(?:${QUOTED}|[^\s"])+`;
const TOKEN = new RegExp(`${SKIPPED}|(?<word>${WORD})|(?<unclosed>"|/\\*)`, 'g');

/** `$clog2(8)` is a call of Verilog's, and no variable. */
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|([A-Za-z_]\w*)(?![\w(]))/g;

export function listWordsOf(text: string, file: string): ListWord[] {
  const words: ListWord[] = [];
  let line = 1;
  for (const match of text.matchAll(TOKEN)) {
    const { word, unclosed } = match.groups as Record<string, string | undefined>;
    if (unclosed) throw new InputError(`this ${unclosed === '"' ? 'quote' : 'comment'} is not closed`, { file, line });
    if (word !== undefined) words.push({ text: word, location: { file, line } });
    line += match[0].split('\n').length - 1;
  }
  return words;
}

/** The word without the quotes that enclose all of it, as they do in `"+incdir+my folder"`. */
export function unwrapped({ text, location }: ListWord): ListWord {
  const isWrapped = new RegExp(`^(?:${DOUBLE_QUOTED}|${SINGLE_QUOTED})$`).test(text);
  return { text: isWrapped ? text.slice(1, -1) : text, location };
}

/** The parts between the plus signs that stand outside quotes. */
export function plusParts({ text, location }: ListWord): ListWord[] {
  const parts = text.match(new RegExp(`(?:${QUOTED}|[^+])+`, 'g')) ?? [];
  return parts.map((part) => ({ text: part, location }));
}

/** A path or a name: without quotes, and with the values of its variables. */
export function plainText({ text, location }: ListWord): string {
  const bare = text.replace(new RegExp(QUOTED, 'g'), (part) => (part.startsWith('\\') ? part[1] : part.slice(1, -1)));
  return withVariables(bare, location);
}

/** `NAME=VALUE`, in which a value in double quotes keeps them, since it is a string of Verilog's. */
export function settingText(word: ListWord): string {
  const bare = unwrapped(word)
    .text.replace(/^([^=]*=)'(.*)'$/, '$1$2')
    .replace(/^([^=]*=)"(\\".*\\")"$/, '$1$2');
  const isString = /^[^=]*="/.test(bare);
  return withVariables(isString ? bare : bare.replace(/\\(["' ])/g, '$1'), word.location);
}

function withVariables(text: string, location: SourceLocation): string {
  return text.replace(VARIABLE, (_, braced?: string, bracketed?: string, bare?: string) => {
    const name = (braced ?? bracketed ?? bare) as string;
    if (!Object.hasOwn(process.env, name)) throw new InputError(`the variable ${name} is not set`, location);
    return process.env[name] as string;
  });
}
