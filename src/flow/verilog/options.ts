import { InputError, type SourceLocation } from '../../base/errors.js';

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
  /** File lists, as `-f` gives them. Their files come before the others, and the options above win over theirs. */
  fileLists?: readonly string[];
}

const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
const NUMBER = /^-?(\d[\d_]*(\.\d+)?(e[+-]?\d+)?|(\d+)?'s?(b[01xz?_]+|o[0-7xz?_]+|d[\d_]+|h[\da-fxz?_]+))$/i;
const HEXADECIMAL = /^0x[\da-f]+$/i;
/** A sum, a list or a mistyped literal, such as `2*8`, `8,16` or `8'hxg`, which nobody means as a string. */
const NEARLY_NUMBER = /^[-+(\s]*(\d[\d\s_.,+\-*/()<]*$|\d*\s*'|0[xbo][\da-f_]*$)/i;
const PACKAGE_NAME = /^[A-Za-z_]\w*::[A-Za-z_]\w*$/;
const INTEGER_LIMIT = 2n ** 31n;

/** The module that holds the user's top, so that no name or value of the user's enters a script. */
export const WRAPPER = 'limen_wrapper';

type Value = string | number | bigint;

function nameFault(name: string): string | undefined {
  return IDENTIFIER.test(name) ? undefined : `takes a plain Verilog identifier, not ${JSON.stringify(name)}`;
}

function precisionFault(value: Value): string | undefined {
  const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return isRounded ? 'takes a number of more than 53 bits only as text, since it would lose digits' : undefined;
}

/** What is wrong with a macro, as the rest of a sentence about the option. Nothing if it is sound. */
export function defineFault(name: string, value: Value): string | undefined {
  if (/[\r\n]|\\$/.test(String(value))) return `takes one line as the text of the macro ${name}`;
  return nameFault(name) ?? precisionFault(value);
}

/** The same for a parameter. */
export function parameterFault(name: string, value: Value): string | undefined {
  const text = String(value);
  const isNumber = NUMBER.test(text) || HEXADECIMAL.test(text);
  if (isNumber || (text !== '' && !NEARLY_NUMBER.test(text))) return nameFault(name) ?? precisionFault(value);
  return `takes one Verilog number for ${name}, or a string in double quotes, not ${JSON.stringify(text)}`;
}

export function checkReadOptions({ top, defines = {}, parameters = {} }: ReadOptions, location?: SourceLocation): void {
  const check = (option: string, fault: string | undefined): void => {
    if (fault !== undefined) throw new InputError(`${option} ${fault}`, location);
  };
  if (top !== undefined) check('--top', nameFault(top));
  for (const [name, value] of Object.entries(parameters)) check('-G', parameterFault(name, value));
  for (const [name, value] of Object.entries(defines)) check('-D', defineFault(name, value));
}

/** Reads `NAME=TEXT`, or `NAME`, which stands for 1. */
export function parseDefine(setting: string, location?: SourceLocation): [name: string, text: string] {
  const [, name, text = '1'] = /^([^=]*)(?:=(.*))?$/s.exec(setting) ?? [];
  checkReadOptions({ defines: { [name]: text } }, location);
  return [name, text];
}

/** Reads `NAME=VALUE`. */
export function parseParameter(setting: string, location?: SourceLocation): [name: string, value: string] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  if (!name) throw new InputError(`-G takes NAME=VALUE, such as WIDTH=8, not ${JSON.stringify(setting)}`, location);
  checkReadOptions({ parameters: { [name]: value } }, location);
  return [name, value];
}

/** Whether the reader refused a design because its top lacks this parameter, in Yosys's front end or in slang. */
export function isUnknownParameter(error: unknown, name: string): boolean {
  const wordings = [`-G: there is no parameter "${name}"`, `-G: parameter '${name}' does not exist`];
  return error instanceof InputError && wordings.some((wording) => error.message.includes(wording));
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
  if (HEXADECIMAL.test(text)) return literalOf(BigInt(text).toString());
  if (/^-?\d+$/.test(text)) {
    const magnitude = BigInt(text.replace('-', ''));
    // A number without a width has only 32 bits for sure.
    return magnitude < INTEGER_LIMIT ? text : text.replace(/\d+/, `${magnitude.toString(2).length + 1}'sd$&`);
  }
  if (NUMBER.test(text) || PACKAGE_NAME.test(text)) return text;
  const bytes = new TextEncoder().encode(/^"(.*)"$/s.exec(text)?.[1] ?? text);
  const escaped = Array.from(bytes, (byte) => `\\${byte.toString(8).padStart(3, '0')}`);
  return `"${escaped.join('')}"`;
}
