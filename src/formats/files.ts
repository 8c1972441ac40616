import { isUtf8 } from 'node:buffer';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip, gunzipSync } from 'node:zlib';
import { InputError } from '../base/errors.js';
import { checkLimit, limitError, limitOf } from '../base/limits.js';
import { noteAccess } from './file-watch.js';
import { noteInput } from './saving/inputs.js';

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'part of the path is not a folder',
  EACCES: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  Z_BUF_ERROR: 'the gzip data is cut off',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

/** An error of the file system, in plain words. */
export function causeOf(error: unknown): string {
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

/** A file's bytes, unpacked if they are gzipped. The file then counts as an input, which no write may lose. */
export function readBytes(file: string): Buffer {
  let bytes: Buffer | undefined;
  try {
    bytes = unpackedBytes(file);
    return bytes;
  } finally {
    noteAccess({ path: file, bytes });
  }
}

/** Readers look for files with this, so that an experiment knows when another file would be found. */
export function isFile(path: string): boolean {
  let isFound = false;
  try {
    isFound = statSync(path).isFile();
  } catch {
    // What cannot be examined cannot be read.
  }
  noteAccess({ path, isFile: isFound });
  return isFound;
}

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function unpackedBytes(file: string): Buffer {
  const most = limitOf('fileBytes');
  try {
    const { size } = statSync(file);
    checkLimit('fileBytes', size, `it has ${size} bytes`, { file });
    const bytes = readFileSync(file);
    noteInput(file);
    // A pipe has no size until it is read.
    checkLimit('fileBytes', bytes.length, `it has ${bytes.length} bytes`, { file });
    return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: most }) : bytes;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') {
      throw limitError('fileBytes', most + 1, `it unpacks to more than ${most} bytes`, { file });
    }
    throw error instanceof InputError ? error : new InputError(`cannot read: ${causeOf(error)}`, { file });
  }
}

/** How the files start that are often taken for text. */
const FOREIGN_MARKS = [
  ['fffe0000', 'UTF-32 text; save it as UTF-8'],
  ['0000feff', 'UTF-32 text; save it as UTF-8'],
  ['504b0304', 'a zip archive or an office document; unpack it, or save it as text'],
  ['fd377a58', 'packed with xz; unpack it, or use gzip'],
  ['28b52ffd', 'packed with zstd; unpack it, or use gzip'],
];

function detectEncoding(bytes: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows as a zero in every other byte.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0 && bytes[3] === 0)) {
    return 'utf-16le';
  }
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0)) {
    return 'utf-16be';
  }
  return 'utf-8';
}

/** Line by line, so that one Latin-1 comment does not garble the UTF-8 names elsewhere. */
function decodeMixed(bytes: Uint8Array): string {
  const lines = Buffer.from(bytes)
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .split(/(?<=[\r\n])/)
    .map((line) => Buffer.from(line, 'latin1'));
  return lines.map((line) => line.toString(isUtf8(line) ? 'utf8' : 'latin1')).join('');
}

/** Text with `\n` line ends, from UTF-8, UTF-16 or, failing those, Latin-1. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  const foreign = FOREIGN_MARKS.find(([mark]) => mark === start);
  if (foreign) throw new InputError(`this is ${foreign[1]}`, { file });
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (/^(fffe|feff)/.test(start)) throw new InputError('this UTF-16 text is cut off or damaged', { file });
    text = decodeMixed(bytes);
  }
  text = text.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  const zero = text.indexOf('\0');
  if (zero >= 0) {
    throw new InputError('this is not a text file: it holds a zero byte', {
      file,
      line: text.slice(0, zero).split('\n').length,
    });
  }
  // DOS editors end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

export function readText(file: string): string {
  return decodeText(readBytes(file), file);
}

/** Even at gzip's best, a file of this size unpacks to no more than a string holds. */
const PIECE_BYTES = 2 ** 18;

/** A long file as UTF-8, a piece at a time and past the limit on bytes. A short one, or a pipe, is read whole. */
export async function* readTextPieces(file: string): AsyncGenerator<{ text: string; isWhole: boolean }> {
  if (!isFile(file) || statSync(file).size <= PIECE_BYTES) {
    yield { text: readText(file), isWhole: true };
    return;
  }
  noteInput(file);
  const decoder = new TextDecoder();
  try {
    const [start] = (await createReadStream(file, { end: 1 }).toArray()) as Buffer[];
    const stored = createReadStream(file, { highWaterMark: PIECE_BYTES });
    // The loop below gets the errors of both streams.
    const bytes = isGzip(start) ? pipeline(stored, createGunzip({ chunkSize: PIECE_BYTES }), () => {}) : stored;
    for await (const piece of bytes) yield { text: decoder.decode(piece as Buffer, { stream: true }), isWhole: false };
  } catch (error) {
    throw new InputError(`cannot read: ${causeOf(error)}`, { file });
  }
}
