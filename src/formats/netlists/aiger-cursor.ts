import { InputError, type SourceLocation } from '../../base/errors.js';
import { decodeText } from '../files.js';
import { excerpt } from '../lines.js';

export const LINE_FEED = 10;

// A delta is a number of a binary gate: seven bits to a byte, lowest first, with the top bit set while more follow.
const DIGIT_BITS = 7;
const MORE_FOLLOW = 1 << DIGIT_BITS;
const DIGIT_MASK = MORE_FOLLOW - 1;
export const MOST_DELTA_BYTES = 5;

/** Returns the position after it. */
export function writeDelta(bytes: Uint8Array, start: number, delta: number): number {
  let position = start;
  let rest = delta;
  for (; rest > DIGIT_MASK; rest >>>= DIGIT_BITS) bytes[position++] = (rest & DIGIT_MASK) | MORE_FOLLOW;
  bytes[position] = rest;
  return position + 1;
}

/** Reads the lines and deltas of an AIGER file in turn, and knows which line it has reached. */
export class AigerCursor {
  readonly isBinary: boolean;
  line = 0;
  private readonly bytes: Buffer;
  private position = 0;

  constructor(
    raw: Uint8Array,
    private readonly file: string,
  ) {
    this.isBinary = Buffer.from(raw.subarray(0, 4)).toString('latin1') === 'aig ';
    this.bytes = Buffer.from(this.isBinary ? raw : decodeText(raw, file).trimStart());
  }

  get location(): SourceLocation {
    return { file: this.file, line: this.line };
  }

  fail(cause: string, line = this.line): never {
    throw new InputError(cause, { file: this.file, line });
  }

  nextLine(): string | undefined {
    this.line++;
    if (this.position >= this.bytes.length) return undefined;
    const found = this.bytes.indexOf(LINE_FEED, this.position);
    const end = found < 0 ? this.bytes.length : found;
    const text = this.bytes.toString('utf8', this.position, end);
    this.position = end + 1;
    return text.trim();
  }

  /** The next line, which must hold from `least` to `most` whole numbers. */
  numbers(what: string, least: number, most: number): number[] {
    let text = this.nextLine();
    if (text === undefined) this.fail(`the file ends where ${what} should stand`);
    for (let joined = 0; text.endsWith('\\') && joined < most; joined++) {
      text = `${text.slice(0, -1)} ${this.nextLine() ?? ''}`.trim();
    }
    const words = text.split(/\s+/);
    if (words.length < least || words.length > most || words.some((word) => !/^\d{1,10}$/.test(word))) {
      this.fail(`expected ${what}, found ${excerpt(text)}`);
    }
    return words.map(Number);
  }

  number(what: string): number {
    return this.numbers(what, 1, 1)[0];
  }

  delta(): number {
    let value = 0;
    let scale = 1;
    for (let count = 0; count < MOST_DELTA_BYTES && this.position < this.bytes.length; count++) {
      const byte = this.bytes[this.position++];
      value += (byte & DIGIT_MASK) * scale;
      if (byte < MORE_FOLLOW) return value;
      scale *= MORE_FOLLOW;
    }
    return this.fail('the binary AND gates are cut off or damaged');
  }
}
