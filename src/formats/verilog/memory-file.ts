import { InputError } from '../../base/errors.js';
import { excerpt } from '../lines.js';
import { argumentsAt, codeOf, lineAt } from './tokens.js';

/** A call of `$readmemh` or `$readmemb` in Verilog text. */
export interface MemoryLoad {
  radix: MemoryRadix;
  /** If it is written as one string. */
  file?: string;
  /** The last part of the memory's name. */
  memory?: string;
  argumentCount: number;
  offset: number;
}

export type MemoryRadix = 'h' | 'b';

export interface MemoryFile {
  text: string;
  /** The words were put in ascending order, which is right only for a call that loads upwards. */
  isSorted: boolean;
  /** The words before the first address were taken to start at 0. */
  startsAtZero: boolean;
}

const WORDS = { h: /^[\da-fxz?][\da-fxz?_]*$/i, b: /^[01xz?][01xz?_]*$/i };

export function memoryLoadsIn(text: string): MemoryLoad[] {
  if (!text.includes('$readmem')) return [];
  const tokens = codeOf(text);
  return tokens.flatMap(({ text: task, start }, place) => {
    if (!/^\$readmem[hb]$/.test(task)) return [];
    const { values } = argumentsAt(tokens, place + 1);
    const [name = [], target = []] = values;
    const file = name.length === 1 && name[0].kind === 'string' ? name[0].text.slice(1, -1) : undefined;
    const memory = target.at(-1)?.text.replace(/^\\/, '');
    return [{ radix: task.at(-1) as MemoryRadix, file, memory, argumentCount: values.length, offset: start }];
  });
}

/**
 * Checks a memory file, and writes it as Yosys needs it. Yosys stops reading at the memory's last word, so a file whose
 * addresses go back is sorted.
 */
export function normaliseMemoryFile(text: string, radix: MemoryRadix, file: string): MemoryFile {
  const bare = text.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, (comment) => comment.replace(/[^\n]/g, ' '));
  const items: string[] = [];
  const words = new Map<number, string>();
  let address = 0;
  let goesBack = false;
  for (const { 0: item, index } of bare.matchAll(/@?[^\s@]+|@/g)) {
    const isAddress = /^@[\da-f][\da-f_]*$/i.test(item);
    if (!isAddress && !WORDS[radix].test(item)) {
      const expected = `${radix === 'h' ? 'a hexadecimal' : 'a binary'} word or an address such as @1f`;
      throw new InputError(`expected ${expected}, found ${excerpt(item)}`, { file, line: lineAt(bare, index) });
    }
    const plain = item.replaceAll('_', '').replace(/[z?]/gi, 'x');
    items.push(plain);
    if (isAddress) {
      const next = parseInt(plain.slice(1), 16);
      goesBack ||= next < address;
      address = next;
    } else {
      words.set(address, plain);
      address++;
    }
  }
  if (!goesBack) return { text: `${items.join('\n')}\n`, isSorted: false, startsAtZero: false };
  const sorted = [...words].sort(([first], [second]) => first - second);
  const lines = sorted.map(([place, word]) => `@${place.toString(16)} ${word}\n`);
  return { text: lines.join(''), isSorted: true, startsAtZero: !items[0].startsWith('@') };
}
