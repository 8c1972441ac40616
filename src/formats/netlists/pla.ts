import { range, sum } from '../../base/arrays.js';
import { coverToAig, type Cube } from '../../logic/cover.js';
import { InputError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { DesignBuilder, type ReadResult } from './design-builder.js';
import { stemOf } from '../files.js';
import { excerpt, type Line, logicalLines } from '../lines.js';

interface Row {
  cube: Cube;
  outputs: string;
  line: number;
}

/** Reads Espresso's PLA format. An output is 1 exactly on its listed on-set: don't-cares become 0, as in ABC. */
export function parsePla(text: string, file: string): ReadResult {
  const builder = new DesignBuilder(file);
  const header = new Map<string, Line>();
  const body: Line[] = [];
  for (const line of logicalLines(text)) {
    const [directive] = line.words;
    if (directive === '.e' || directive === '.end') break;
    if (!directive.startsWith('.')) body.push(line);
    else if (!/^\.(i|o|p|ilb|ob|type|model)$/.test(directive)) {
      throw new InputError(`${excerpt(directive)} is not supported`, { file, line: line.line });
    } else if (header.has(directive)) throw new InputError(`${directive} is given twice`, { file, line: line.line });
    else header.set(directive, line);
  }
  const count = (directive: string): number => {
    const entry = header.get(directive);
    if (!entry) throw new InputError(`${directive} is missing`, { file, line: body.at(0)?.line });
    if (!/^\d+$/.test(entry.words.slice(1).join(' '))) {
      throw new InputError(`${directive} needs a whole number`, { file, line: entry.line });
    }
    return Number(entry.words[1]);
  };
  const names = (directive: string, width: number, stem: string): string[] => {
    const entry = header.get(directive);
    if (entry && entry.words.length - 1 !== width) {
      throw new InputError(`${directive} lists ${entry.words.length - 1} names for ${width} columns`, {
        file,
        line: entry.line,
      });
    }
    return (
      entry?.words.slice(1) ?? range(width).map((index) => stem + String(index).padStart(String(width - 1).length, '0'))
    );
  };
  const ports = count('.i') + count('.o');
  checkLimit('ports', ports, `.i and .o count ${ports} ports`, { file, line: header.get('.i')?.line });
  const inputs = names('.ilb', count('.i'), 'x');
  const outputs = names('.ob', count('.o'), 'z');
  const type = header.get('.type')?.words[1] ?? 'fd';
  if (!/^(f|fd|fr|fdr)$/.test(type)) {
    throw new InputError(`.type ${excerpt(type)} is not supported; expected f, fd, fr or fdr`, {
      file,
      line: header.get('.type')?.line,
    });
  }

  const rows = readRows(body, inputs.length, outputs.length, file);
  if (header.has('.p') && count('.p') !== rows.length) {
    throw new InputError(`.p promises ${count('.p')} rows, but there are ${rows.length}`, {
      file,
      line: header.get('.p')?.line,
    });
  }
  const literals = inputs.length * sum(rows.map((row) => row.outputs.split('1').length - 1));
  checkLimit('literals', literals, `the outputs' covers have ${literals} entries`, { file });
  if (type.includes('r')) checkDisjoint(rows, outputs, file);
  if (type.includes('r') || (type === 'fd' && rows.some((row) => row.outputs.includes('-')))) {
    builder.warn(`the don't-cares of this type ${type} PLA are taken as 0`, { file });
  }

  for (const input of inputs) builder.addInput(input, { file, line: header.get('.ilb')?.line });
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
    const [on, off] = ['1', '0'].map((value) =>
      range(rows.length).filter((row) => rows[row].outputs[column] === value),
    );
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
