import { describeLocation, InputError, listNames } from '../../base/errors.js';
import type { YosysResult } from '../../engines/yosys.js';
import type { ReadResult } from '../../formats/netlists/design-builder.js';
import { designOfGates } from '../../formats/verilog/gate-netlist.js';
import { type SourceLocator, topModuleOf, type YosysModule } from '../../formats/verilog/json-netlist.js';
import { WordEditor } from '../../formats/verilog/words/editor.js';
import { resolveIndices } from '../../formats/verilog/words/indices.js';
import { expandMemories, type InitialOrder } from '../../formats/verilog/words/memories.js';
import { narrowIntegers } from '../../formats/verilog/words/narrowing.js';
import { expandPowers } from '../../formats/verilog/words/powers.js';
import { checkRegisters, selfResetError } from '../../formats/verilog/words/registers.js';
import { checkEstimatedSize } from '../../formats/verilog/words/size.js';
import { resolveUnknowns, type WildcardTest } from '../../formats/verilog/words/unknowns.js';
import type { Elaborated } from './elaborate.js';
import { runYosysScript } from './scripts.js';

/** What only the reader of the text knows. */
export interface SourceKnowledge {
  locate: SourceLocator;
  initialOrder: InitialOrder;
  isWildcard: WildcardTest;
}

/** To gates and plain flip-flops, with no optimisation: this is what every proof compares against. */
const TO_GATES = [
  'opt_expr -keepdc',
  'opt_clean',
  'techmap',
  'select -write asynchronous.txt t:$_DFF_???_ t:$_DFFE_????_ t:$_DFFSR* t:$_ALDFF* %% %co:+[Q] w:* %i',
  'async2sync t:$_DLATCH* t:$_SR_* %% %n',
  'dffunmap',
  'opt_clean',
  'write_json gates.json',
];

/** Turns word-level cells into a design. It builds first what Yosys cannot, or would build unlike its simulation. */
export async function lowerToDesign(
  { name, module, rtlil, warnings }: Elaborated,
  source: SourceKnowledge,
): Promise<ReadResult> {
  const { locate } = source;
  checkEstimatedSize(module, locate);
  checkRegisters(module, locate);
  const editor = new WordEditor(structuredClone(module));
  resolveIndices(editor, locate);
  expandMemories(editor, source.initialOrder);
  expandPowers(editor);
  resolveUnknowns(editor, source.isWildcard, locate);
  if (editor.isChanged) narrowIntegers(editor);

  const result = editor.isChanged
    ? await runYosysScript(['read_json words.json', ...TO_GATES], { 'words.json': writeYosysJson(editor.module) })
    : await runYosysScript(['read_rtlil words.il', ...TO_GATES], { 'words.il': rtlil });
  const json = result.read('gates.json')?.toString();
  if (json === undefined) {
    throw new InputError(/ERROR: (.*)/.exec(result.log)?.[1] ?? 'Yosys could not build the design', locate());
  }
  const gates = topModuleOf(json, locate().file as string);

  let read: ReadResult;
  try {
    read = designOfGates(gates, name, locate);
  } catch (error) {
    const isLoop = error instanceof InputError && error.message.includes('combinational loop');
    throw (isLoop && selfResetError(module, locate)) || error;
  }
  const sampled = sampledResets(result);
  if (sampled.length > 0) {
    read.design.sampledResets = sampled;
    const place = describeLocation(locate(gates.netnames[sampled[0]]?.attributes.src));
    read.warnings.push(`${place}the asynchronous reset of ${listNames(sampled)} is sampled on the clock`);
  }
  return { design: read.design, warnings: [...new Set([...warnings, ...read.warnings])] };
}

function writeYosysJson(module: YosysModule): string {
  return JSON.stringify({ modules: { top: module } });
}

function sampledResets(result: YosysResult): string[] {
  const paths = result.read('asynchronous.txt')?.toString().split('\n') ?? [];
  return paths.filter((path) => path !== '').map((path) => path.slice(path.indexOf('/') + 1));
}
