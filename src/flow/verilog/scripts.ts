import { EngineError } from '../../engines/failure.js';
import { runYosysCommands, type VirtualFiles, type YosysResult } from '../../engines/yosys.js';

/** From a hierarchy without processes to one module of word-level cells, written in both of Yosys's forms. */
export const FLATTEN_COMMANDS = [
  'setattr -unset keep_hierarchy',
  'setattr -mod -unset keep_hierarchy',
  'flatten',
  'delete t:$print t:$check t:$assert t:$assume t:$cover t:$live t:$fair t:$specify2 t:$specify3 t:$specrule',
  'check',
  'opt_clean',
  'write_json words.json',
  'write_rtlil words.il',
];

/** Turns processes into cells first, and optimises nothing: Yosys's optimiser does not treat `x` as simulation does. */
export const PROCESS_COMMANDS = ['proc -norom -noopt', ...FLATTEN_COMMANDS];

/** The commands must hold no text from a user. */
export async function runYosysScript(commands: readonly string[], files: VirtualFiles): Promise<YosysResult> {
  const result = await runYosysCommands(commands, files);
  if (result.crash !== undefined) throw new EngineError('Yosys', result.crash);
  return result;
}
