import { range, sum } from '../../base/arrays.js';
import { InputError, type SourceLocation } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { coverToAig, type Cube } from '../../logic/cover.js';
import { stemOf } from '../files.js';
import { excerpt, type Line, logicalLines } from '../lines.js';
import { DesignBuilder, type ReadResult } from './design-builder.js';

interface Row {
  cube: Cube;
  outputs: string;
  line: number;
}

/** The directives of a PLA, each of which stands at most once. */
class PlaHeader {
  private readonly directives = new Map<string, Line>();
  /** The lines that are no directives. */
  readonly body: Line[] = [];

  constructor(
    text: string,
    private readonly file: string,
  ) {
    for (const line of logicalLines(text)) {
      const [directive] = line.words;
      if (directive === '.e' || directive === '.end') break;
      if (directive.startsWith('.')) this.add(directive, line);
      else this.body.push(line);
    }
  }

  has(directive: string): boolean {
    return this.directives.has(directive);
  }

  locate(directive: string): SourceLocation {
    return { file: this.file, line: this.directives.get(directive)?.line };
  }

  count(directive: string): number {
    const value = this.wordsOf(directive)?.join(' ');
    if (value === undefined) {
      throw new InputError(`${directive} is missing`, { file: this.file, line: this.body.at(0)?.line });
    }
    if (!/^\d+$/.test(value)) throw new InputError(`${directive} needs a whole number`, this.locate(directive));
    return Number(value);
  }

  /** Without the directive, the columns are numbered after `stem`. */
  names(directive: string, width: number, stem: string): string[] {
    const names = this.wordsOf(directive);
    if (names && names.length !== width) {
      throw new InputError(`${directive} lists ${names.length} names for ${width} columns`, this.locate(directive));
    }
    const digits = String(width - 1).length;
    return names ?? range(width).map((index) => stem + String(index).padStart(digits, '0'));
  }

  /** Which sets the rows give: `f` the on-set, `d` the don't-cares and `r` the off-set. */
  type(): string {
    const type = this.wordsOf('.type')?.[0] ?? 'fd';
    if (!/^(f|fd|fr|fdr)$/.test(type)) {
      throw new InputError(`.type ${excerpt(type)} is not supported; expected f, fd, fr or fdr`, this.locate('.type'));
    }
    return type;
  }

  private wordsOf(directive: string): string[] | undefined {
    return this.directives.get(directive)?.words.slice(1);
  }

  private add(directive: string, line: Line): void {
    const location = { file: this.file, line: line.line };
    if (!/^\.(i|o|p|ilb|ob|type|model)$/.test(directive)) {
      throw new InputError(`${excerpt(directive)} is not supported`, location);
    }
    if (this.has(directive)) throw new InputError(`${directive} is given twice`, location);
    this.directives.set(directive, line);
  }
}

/** Reads Espresso's PLA format. An output is 1 exactly on its listed on-set: don't-cares become 0, as in ABC. */
export function parsePla(text: string, file: string): ReadResult {
  const builder = new DesignBuilder(file);
  const header = new PlaHeader(text, file);
  const ports = header.count('.i') + header.count('.o');
  checkLimit('ports', ports, `.i and .o count ${ports} ports`, header.locate('.i'));
  const inputs = header.names('.ilb', header.count('.i'), 'x');
  const outputs = header.names('.ob', header.count('.o'), 'z');
  const type = header.type();

  const rows = readRows(header.body, inputs.length, outputs.length, file);
  if (header.has('.p') && header.count('.p') !== rows.length) {
    builder.warn(`.p promises ${header.count('.p')} rows, but there are ${rows.length}`, header.locate('.p'));
  }
  const literals = inputs.length * sum(rows.map((row) => row.outputs.split('1').length - 1));
  checkLimit('literals', literals, `the outputs' covers have ${literals} entries`, { file });
  if (type.includes('r')) checkDisjoint(rows, outputs, file);
  if (type.includes('r') || (type === 'fd' && rows.some((row) => row.outputs.includes('-')))) {
    builder.warn(`the don't-cares of this type ${type} PLA are taken as 0`, { file });
  }

  for (const input of inputs) builder.addInput(input, header.locate('.ilb'));
  outputs.forEach((name, column) => {
    const cubes = rows.filter((row) => row.outputs[column] === '1').map(({ cube }) => cube);
    builder.addGate(
      `output ${column}`,
      cubes.length > 0 ? inputs : [],
      (aig, fanins) => coverToAig(aig, cubes, fanins),
      { file },
    );
    builder.addOutput(name, `output ${column}`, { file });
  });
  return builder.finish(stemOf(file));
}

/** A row may run over several lines, but ends at the end of one. */
function readRows(body: Line[], inputs: number, outputs: number, file: string): Row[] {
  const rows: Row[] = [];
  let pending = '';
  let start = 0;
  body.forEach(({ text, line }, index) => {
    if (pending === '') start = line;
    pending += text.replace(/[\s|]/g, '');
    if (pending.length < inputs + outputs && index < body.length - 1) return;
    // Espresso also spells these marks as the digits 2, 3 and 4.
    const cube = pending.slice(0, inputs).replaceAll('2', '-');
    const values = pending.slice(inputs).replaceAll('4', '1').replaceAll('2', '-').replaceAll('3', '~');
    if (pending.length !== inputs + outputs || !/^[01-]*$/.test(cube) || !/^[01~-]*$/.test(values)) {
      throw new InputError(
        `expected ${inputs} input and ${outputs} output columns of 0, 1 and -, found ${excerpt(pending)}`,
        { file, line: start },
      );
    }
    rows.push({ cube, outputs: values, line: start });
    pending = '';
  });
  return rows;
}

function checkDisjoint(rows: Row[], outputs: string[], file: string): void {
  const masks = rows.map(({ cube }) => ({
    ones: BigInt(`0b0${cube.replaceAll('-', '0')}`),
    cares: BigInt(`0b0${cube.replaceAll('0', '1').replaceAll('-', '0')}`),
  }));
  outputs.forEach((name, column) => {
    const rowsWith = (value: string): number[] =>
      range(rows.length).filter((row) => rows[row].outputs[column] === value);
    const on = rowsWith('1');
    const off = rowsWith('0');
    for (const high of on) {
      const low = off.find(
        (row) => ((masks[high].ones ^ masks[row].ones) & masks[high].cares & masks[row].cares) === 0n,
      );
      if (low !== undefined) {
        throw new InputError(`output "${name}" is 1 here and 0 on line ${rows[low].line} for the same inputs`, {
          file,
          line: rows[high].line,
        });
      }
    }
  });
}
