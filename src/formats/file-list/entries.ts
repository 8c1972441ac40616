import { InputError } from '../../base/errors.js';
import { excerpt } from '../lines.js';
import { type ListWord, listWordsOf, plusParts, unwrapped } from './words.js';

type EntryKind = 'source' | 'library' | 'list' | 'local-list' | 'folder' | 'define' | 'parameter' | 'top' | 'ignored';

/** One thing that a file list says, whichever simulator's spelling it has. */
export interface ListEntry {
  kind: EntryKind;
  word: ListWord;
}

/** The options whose value is the next word. */
const SEPARATE = new Map<string, EntryKind>([
  ['-f', 'list'],
  ['-F', 'local-list'],
  ['-v', 'library'],
  ['-I', 'folder'],
  ['-incdir', 'folder'],
  ['-D', 'define'],
  ['-define', 'define'],
  ['-G', 'parameter'],
  ['-s', 'top'],
  ['-top', 'top'],
  ['--top', 'top'],
  ['--top-module', 'top'],
]);
const ATTACHED = /^(-[DIG]|--top(?:-module)?(?==))=?(.+)$/;
const PLUS_LISTS = new Map<string, EntryKind>([
  ['+incdir+', 'folder'],
  ['+define+', 'define'],
]);

/** Only options that are known to leave the design alone are passed over. Any other might change it. */
const IDLE_WITH_VALUE =
  /^(--?timescale(-override)?|-o|--?Mdir|-j|--threads|--prefix|--default-language|-CFLAGS|-work)$/;
const IDLE_PATTERNS = [
  /^-W.+/,
  /^-O\d$/,
  /^-g(1995|20\d\d)(-sv)?$/,
  /^(--?sv|-sverilog|\+v2k|\+(systemverilog|verilog\d+)ext\+.*|\+libext\+.*)$/,
  /^(\+timescale\+|--?timescale=|-override_timescale=)/,
  /^--?(cc|sc|exe|build|binary|lint-only|assert|(no-)?timing|trace(-\w+)*|coverage(-\w+)*|stats|quiet)$/,
  /^(-full64|-64bit|-kdb|-lca|-q|-debug\w*(\+.*)?|\+acc(\W.*)?|\+lint=.*|\+warn=.*|\+notimingchecks?|\+nospecify)$/,
];
const LIBRARY_FOLDER = /^(-y|\+libdir(-nocase)?\+)/;

export function listEntriesOf(text: string, file: string): ListEntry[] {
  const pending = listWordsOf(text, file).reverse();
  const entries: ListEntry[] = [];
  for (let word = pending.pop(); word; word = pending.pop()) {
    for (const entry of entriesAt(word, pending)) entries.push(entry);
  }
  return entries;
}

/** Takes an option's value from the end of `pending`. */
function entriesAt(written: ListWord, pending: ListWord[]): ListEntry[] {
  const { text, location } = unwrapped(written);
  if (!/^[-+]/.test(text)) return [{ kind: 'source', word: written }];
  const value = (): ListWord => {
    const next = pending.pop();
    if (!next) throw new InputError(`${text} needs a value after it`, location);
    return next;
  };

  const separate = SEPARATE.get(text);
  if (separate) return [{ kind: separate, word: value() }];
  const [, flag, attached] = ATTACHED.exec(text) ?? [];
  if (flag) return [{ kind: SEPARATE.get(flag) as EntryKind, word: { text: attached, location } }];
  for (const [prefix, kind] of PLUS_LISTS) {
    if (!text.startsWith(prefix)) continue;
    const parts = plusParts({ text: text.slice(prefix.length), location });
    if (parts.length === 0) throw new InputError(`${prefix} needs a value, with no blank before it`, location);
    return parts.map((word) => ({ kind, word }));
  }

  if (IDLE_WITH_VALUE.test(text)) return [{ kind: 'ignored', word: { text: `${text} ${value().text}`, location } }];
  if (IDLE_PATTERNS.some((pattern) => pattern.test(text))) return [{ kind: 'ignored', word: { text, location } }];
  const [folderFlag] = LIBRARY_FOLDER.exec(text) ?? [];
  if (folderFlag) {
    throw new InputError(`${folderFlag} is not read: no folder is searched for modules; list their files`, location);
  }
  const known = '+incdir+, +define+, -D, -I, -G, -v, -f, -F and --top';
  throw new InputError(
    `the option ${excerpt(text)} is unknown, and might change the design; known are ${known}`,
    location,
  );
}
