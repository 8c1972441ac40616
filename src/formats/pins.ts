import { InputError, type SourceLocation } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import { excerpt, tableLines } from './lines.js';

export interface PinConstraint {
  name: string;
  pad: number;
  location?: SourceLocation;
}

const CONSTRAINT = /^(?:set_io\s+)?(?:"([^"\s]+ [^"]+)"|(\S+?))(?:\s*[=,;:]\s*|\s+)(\d{1,9})$/;

/**
 * Reads a port's name and a pad's number on each line. `name = pad`, `name,pad` and PCF's `set_io name pad` are the
 * same. A name with blanks stands in double quotes.
 */
export function parsePins(text: string, file: string): PinConstraint[] {
  if (text.trim() === '') throw new InputError('the file is empty', { file });
  return tableLines(text, file).map(({ text: content, words, line }) => {
    const [, quoted, bare, pad] = CONSTRAINT.exec(words.join(' ')) ?? [];
    const name = quoted ?? bare;
    if (!name) {
      throw new InputError(`expected a port's name and a pad's number, found ${excerpt(content)}`, { file, line });
    }
    return { name, pad: Number(pad), location: { file, line } };
  });
}

/** The pad of each constrained port, once no name is unknown and nothing is claimed twice. */
export function checkPins(
  constraints: readonly PinConstraint[],
  ports: readonly string[],
  padCount = Infinity,
): Map<string, number> {
  const known = new Set(ports);
  const pads = new Map<string, number>();
  const owners = new Map<number, string>();
  for (const { name, pad, location } of constraints) {
    if (!known.has(name)) {
      throw new InputError(
        `the design has no port named ${excerpt(name)} (a clock takes no pad)${suggestion(name, ports)}`,
        location,
      );
    }
    if (pads.has(name)) throw new InputError(`port "${name}" is given a pad twice`, location);
    if (owners.has(pad)) {
      throw new InputError(`pad ${pad} is given to both "${owners.get(pad)}" and "${name}"`, location);
    }
    if (!Number.isInteger(pad) || pad < 0 || pad >= padCount) {
      throw new InputError(`there is no pad ${pad}: this array's pads are 0 to ${padCount - 1}`, location);
    }
    pads.set(name, pad);
    owners.set(pad, name);
  }
  return pads;
}
