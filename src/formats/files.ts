import { isUtf8 } from 'node:buffer';
import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { InputError } from '../logic/errors.js';

/** Just under the longest string that Node can hold. */
const MOST_BYTES = 500 * 2 ** 20;

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'part of the path is not a folder',
  EACCES: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

function causeOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return SYSTEM_ERRORS[code ?? ''] ?? message;
}

/** The lower-case extension, ignoring a final `.gz`. */
export function extensionOf(file: string): string {
  return extname(file.replace(/\.gz$/i, '')).toLowerCase();
}

/** The file's name without its folder and extensions. */
export function stemOf(file: string): string {
  const name = basename(file).replace(/\.gz$/i, '');
  return name.slice(0, name.length - extname(name).length);
}

/** A file's bytes, unpacked if they are gzipped. */
export function readBytes(file: string): Buffer {
  try {
    if (statSync(file).size > MOST_BYTES) throw new Error(`it is larger than ${MOST_BYTES / 2 ** 20} MiB`);
    const bytes = readFileSync(file);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes, { maxOutputLength: MOST_BYTES }) : bytes;
  } catch (error) {
    throw new InputError(`cannot read: ${causeOf(error)}`, { file });
  }
}

function detectEncoding(bytes: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows as a zero in every other byte.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0 && bytes[3] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0)) return 'utf-16be';
  return 'utf-8';
}

/** Text with `\n` line ends, from UTF-8, UTF-16 or, failing those, Latin-1. */
export function decodeText(bytes: Uint8Array, file: string): string {
  let text: string;
  try {
    text = new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Line by line, so that one Latin-1 comment does not garble the UTF-8 names elsewhere.
    const lines = Buffer.from(bytes).toString('latin1').split('\n').map((line) => Buffer.from(line, 'latin1'));
    text = lines.map((line) => line.toString(isUtf8(line) ? 'utf8' : 'latin1')).join('\n').replace(/^\ufeff/, '');
  }
  text = text.replace(/\r+\n|\r/g, '\n');
  const zero = text.indexOf('\0');
  if (zero >= 0) throw new InputError('this is not a text file: it holds a zero byte', { file, line: text.slice(0, zero).split('\n').length });
  // DOS editors end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

export function readText(file: string): string {
  return decodeText(readBytes(file), file);
}

export type FileContents = Iterable<readonly [path: string, content: string | Uint8Array]>;

/** Writes every file beside its place first, and moves them in only when all are whole. A failure leaves earlier results as they were. */
export function writeFiles(files: FileContents): void {
  const staged: { file: string; draft: string }[] = [];
  let current = '';
  try {
    for (const [file, content] of files) {
      current = file;
      const existing = statSync(file, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) {
        // A device or pipe such as /dev/stdout cannot be replaced, only written.
        writeFileSync(file, content);
        continue;
      }
      mkdirSync(dirname(file), { recursive: true });
      const draft = join(dirname(file), `.${basename(file)}.${process.pid}.part`);
      const descriptor = openSync(draft, 'w');
      staged.push({ file, draft });
      try {
        writeFileSync(descriptor, content);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
    }
    for (const { file, draft } of staged) renameSync(draft, (current = file));
  } catch (error) {
    for (const { draft } of staged) rmSync(draft, { force: true });
    throw new InputError(`cannot write: ${causeOf(error)}`, { file: current });
  }
}
