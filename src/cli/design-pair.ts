import { InputError } from '../base/errors.js';
import { checkSharedLists, idleOptionWarnings, leadsToVerilog } from '../flow/design-files.js';
import { namesBitstream, readArray, readChip } from '../flow/read.js';
import { isUnknownParameter, type ReadOptions } from '../flow/verilog/options.js';
import type { CellNetlist } from '../logic/cell-netlist.js';
import type { Design } from '../logic/design.js';
import { designOf } from './design-input.js';
import { printWarnings } from './terminal.js';

/** One of the two things that `verify` compares. */
interface Side {
  name: string;
  circuit: Design | CellNetlist;
}

interface SideSource {
  name: string;
  files: string[];
  options: ReadOptions;
  isVerilog: boolean;
}

/**
 * Reads both sides of `verify`. Verilog's options go to each side that is Verilog, and a parameter to each that has it,
 * since a netlist that was written from a design has none.
 */
export async function readSides(files: readonly string[], options: ReadOptions, defects?: string): Promise<Side[]> {
  const sources = sourcesOf(files, options);
  const verilog = sources.filter(({ isVerilog }) => isVerilog);
  if (verilog.length === 0) printWarnings(idleOptionWarnings(files[0], options));

  const sides: Side[] = [];
  const refusals = new Map<string, SideSource[]>();
  for (const source of sources) {
    const onUnknown = (parameter: string, error: InputError): void => {
      const lacking = [...(refusals.get(parameter) ?? []), source];
      if (lacking.length === verilog.length) throw error;
      refusals.set(parameter, lacking);
    };
    const circuit = source.isVerilog ? await readVerilogSide(source, onUnknown) : await readOtherSide(source, defects);
    sides.push({ name: source.name, circuit });
  }
  for (const [parameter, [{ name }]] of refusals) {
    printWarnings([`${name}: it has no parameter "${parameter}", so -G sets it only on the other side`]);
  }
  return sides;
}

function sourcesOf(files: readonly string[], options: ReadOptions): SideSource[] {
  const { fileLists = [] } = options;
  const sourceOf = (file: string, own: ReadOptions): SideSource => ({
    name: file,
    files: [file],
    options: own,
    isVerilog: leadsToVerilog(file),
  });
  if (files.length === 2) {
    if (files.every(leadsToVerilog)) checkSharedLists(options);
    if (!files.some(leadsToVerilog) && fileLists.length > 0) {
      throw new InputError('neither design is Verilog, so -f has nothing to add to', { file: fileLists[0] });
    }
    return files.map((file) => sourceOf(file, options));
  }
  if (files.length === 0 || fileLists.length === 0) {
    throw new InputError('verify needs two designs: FIRST SECOND, or -f LIST SECOND');
  }
  return [
    { name: fileLists[0], files: [], options, isVerilog: true },
    sourceOf(files[0], { ...options, fileLists: [] }),
  ];
}

async function readVerilogSide(
  { files, options }: SideSource,
  onUnknown: (parameter: string, error: InputError) => void,
): Promise<Design> {
  const parameters = new Map(Object.entries(options.parameters ?? {}));
  for (;;) {
    try {
      return await designOf(files, { ...options, parameters: Object.fromEntries(parameters) });
    } catch (error) {
      const unknown = [...parameters.keys()].find((name) => isUnknownParameter(error, name));
      if (unknown === undefined) throw error;
      onUnknown(unknown, error as InputError);
      parameters.delete(unknown);
    }
  }
}

async function readOtherSide({ name, options }: SideSource, defects?: string): Promise<Design | CellNetlist> {
  if (!namesBitstream(name)) return designOf([name], { top: options.top });
  return readArray(name, defects === undefined ? undefined : readChip(defects)).netlist;
}
