import { codeOf, type Token } from '../tokens.js';

/** Places of tokens, from the first up to and without the last. */
export interface Stretch {
  from: number;
  to: number;
}

/** What stands between `[` and `]`: an index, a fixed part `first:second`, or an indexed part. */
export interface Select extends Stretch {
  kind: 'index' | ':' | '+:' | '-:';
  first: Stretch;
  second: Stretch;
}

const MACRO_DEFINITION = /^[ \t]*`define\b(?:.*\\\r?\n)*.*/gm;
const CONDITIONAL = /^`(ifn?def|elsif|else|endif|include)$/;

/** The tokens of one module. Each can be given another text, which leaves every line its number. */
export class Passage {
  private readonly texts: string[];
  private readonly partners = new Map<number, number>();

  constructor(
    readonly tokens: readonly Token[],
    private readonly namesInMacros: ReadonlySet<string>,
  ) {
    this.texts = tokens.map(({ text }) => text);
    const open: number[] = [];
    for (const [place, { text }] of tokens.entries()) {
      if (/^[([{]$/.test(text)) open.push(place);
      if (/^[)\]}]$/.test(text) && open.length > 0) this.partners.set(open.pop() as number, place);
    }
  }

  /** As it was written. */
  at(place: number): string {
    return this.tokens[place]?.text ?? '';
  }

  /** The place after a token, or after the brackets that it opens. */
  after(place: number): number {
    return (this.partners.get(place) ?? place) + 1;
  }

  /** The places in a stretch that are inside no bracket of its own. */
  *outermost({ from, to }: Stretch): Generator<number> {
    for (let place = from; place < to; place = this.after(place)) yield place;
  }

  /** The first of some tokens outside brackets, or the end. */
  find(wanted: readonly string[], from: number, to = this.tokens.length): number {
    for (const place of this.outermost({ from, to })) {
      if (wanted.includes(this.at(place))) return place;
    }
    return to;
  }

  /** What stands between the commas of the brackets that open at a place. */
  itemsAt(open: number): Stretch[] {
    const close = this.after(open) - 1;
    const items: Stretch[] = [];
    let from = open + 1;
    while (from < close) {
      const to = this.find([','], from, close);
      items.push({ from, to });
      from = to + 1;
    }
    return items;
  }

  /** The selects that follow one another from a place on. */
  selectsAt(place: number): Select[] {
    const selects: Select[] = [];
    for (let open = place; this.at(open) === '[' && this.partners.has(open); open = this.after(open)) {
      selects.push(this.selectIn({ from: open + 1, to: this.after(open) - 1 }));
    }
    return selects;
  }

  /** Whether a stretch reads the same whatever macros are defined. */
  isUnconditional({ from, to }: Stretch): boolean {
    return from < to && !this.tokens.slice(from, to).some(({ text }) => CONDITIONAL.test(text));
  }

  /** Whether a variable may be used where it cannot be rewritten, so that its declaration must stay as it is. */
  hasHiddenUses(name: string): boolean {
    const isWhole = this.tokens.some(({ text }) => text === 'module');
    const isArgument = (place: number): boolean =>
      this.tokens.slice(place + 1, this.after(place + 1)).some(({ text }) => text === name);
    const hides = ({ text, kind }: Token, place: number): boolean =>
      text === '`include' ||
      (kind === 'directive' && this.at(place + 1) === '(' && isArgument(place)) ||
      (text === '.' && this.at(place + 1) === name && this.at(place + 2) === '[');
    return !isWhole || this.namesInMacros.has(name) || this.tokens.some(hides);
  }

  /** A stretch on one line, with the changes made so far. */
  copy({ from, to }: Stretch): string {
    const spaced = this.texts.slice(from, to).map((text, index) => {
      const touches = this.tokens[from + index].end === this.tokens[from + index + 1]?.start;
      return touches ? text : `${text} `;
    });
    return spaced.join('').replace(/[\r\n]/g, ' ');
  }

  wrap({ from, to }: Stretch, before: string, behind: string): void {
    this.texts[from] = before + this.texts[from];
    // An escaped name ends only at a space.
    this.texts[to - 1] += ` ${behind}`;
  }

  replace({ from, to }: Stretch, text: string): void {
    this.texts.fill('', from, to);
    this.texts[from] = text;
  }

  get changes(): Token[] {
    return this.tokens.flatMap((token, place) =>
      this.texts[place] === token.text ? [] : { ...token, text: this.texts[place] },
    );
  }

  private selectIn({ from, to }: Stretch): Select {
    let openChoices = 0;
    for (const place of this.outermost({ from, to })) {
      if (this.at(place) === '?') openChoices++;
      if (this.at(place) !== ':') continue;
      openChoices--;
      if (openChoices >= 0) continue;
      const kind = (['+:', '-:'] as const).find(([sign]) => sign === this.at(place - 1)) ?? ':';
      return { from, to, kind, first: { from, to: place + 1 - kind.length }, second: { from: place + 1, to } };
    }
    return { from, to, kind: 'index', first: { from, to }, second: { from: to, to } };
  }
}

/** Lets `edit` change each module of a text. The bodies of macros are left as they are. */
export function editModules(text: string, edit: (passage: Passage) => void): string {
  const modules: Token[][] = [[]];
  for (const token of codeOf(text.replace(MACRO_DEFINITION, (definition) => ' '.repeat(definition.length)))) {
    if (token.text === 'endmodule') modules.push([]);
    else modules[modules.length - 1].push(token);
  }
  const namesInMacros = new Set(
    text
      .match(MACRO_DEFINITION)
      ?.join(' ')
      .match(/[\w$]+/g),
  );
  const parts: string[] = [];
  let done = 0;
  for (const tokens of modules) {
    const passage = new Passage(tokens, namesInMacros);
    edit(passage);
    for (const change of passage.changes) {
      parts.push(text.slice(done, change.start), change.text);
      done = change.end;
    }
  }
  return parts.join('') + text.slice(done);
}
