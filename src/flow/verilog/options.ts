import { InputError } from '../../base/errors.js';

/** How a design is read. All but `top` concern Verilog alone. */
export interface ReadOptions {
  /** The top module of Verilog or of a Yosys netlist, or the top model of BLIF. */
  top?: string;
  /** Macros with their text, as `-D` gives them. */
  defines?: Readonly<Record<string, string | number>>;
  /** Where included files and memory files are looked for, as with `-I`. */
  includeFolders?: readonly string[];
  /** Parameters of the top module, as `-G` gives them. Text that is no Verilog number is a string. */
  parameters?: Readonly<Record<string, string | number | bigint>>;
}

const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
const NUMBER = /^-?(\d[\d_]*(\.\d+)?(e[+-]?\d+)?|(\d+)?'s?(b[01xz?_]+|o[0-7xz?_]+|d[\d_]+|h[\da-fxz?_]+))$/i;
const INTEGER_LIMIT = 2n ** 31n;

/** The module that holds the user's top, so that no name or value of the user's enters a script. */
export const WRAPPER = 'limen_wrapper';

function checkIdentifier(option: string, name: string): void {
  if (IDENTIFIER.test(name)) return;
  throw new InputError(`${option} takes a plain Verilog identifier, not ${JSON.stringify(name)}`);
}

export function checkReadOptions({ top, defines = {}, parameters = {} }: ReadOptions): void {
  if (top !== undefined) checkIdentifier('--top', top);
  for (const name of Object.keys(parameters)) checkIdentifier('-G', name);
  for (const [name, text] of Object.entries(defines)) {
    checkIdentifier('-D', name);
    if (/[\r\n]|\\$/.test(String(text))) throw new InputError(`-D ${name}: the text of a macro must be one line`);
  }
}

export function definitionsText({ defines = {} }: ReadOptions): string {
  return Object.entries(defines)
    .map(([name, text]) => `\`define ${name} ${text}\n`)
    .join('');
}

export function wrapperText(top: string, { parameters = {} }: ReadOptions): string {
  const values = Object.entries(parameters).map(([name, value]) => `.${name}(${literalOf(String(value))})`);
  const overrides = values.length > 0 ? `#(${values.join(', ')}) ` : '';
  return `module ${WRAPPER}; \\${top} ${overrides}top(); endmodule\n`;
}

/** The value of a parameter as Verilog text. */
export function literalOf(text: string): string {
  if (/^-?\d+$/.test(text)) {
    const magnitude = BigInt(text.replace('-', ''));
    // A number without a width has only 32 bits for sure.
    return magnitude < INTEGER_LIMIT ? text : text.replace(/\d+/, `${magnitude.toString(2).length + 1}'sd$&`);
  }
  if (NUMBER.test(text)) return text;
  const bytes = new TextEncoder().encode(/^"(.*)"$/s.exec(text)?.[1] ?? text);
  const escaped = Array.from(bytes, (byte) => `\\${byte.toString(8).padStart(3, '0')}`);
  return `"${escaped.join('')}"`;
}
