import { modulesIn } from './modules.js';
import { codeOf } from './tokens.js';

// slang writes one flat module of RTLIL text. Its ports are in no order, and its wires have no place in the source.

const PORT = /^(\s*wire .*\b(?:input|output|inout) )\d+( (?:signed )?\\(\S+))$/gm;
const WIRE = /^ *wire .*\\(\S+)$/gm;
const REGISTER = /attribute \\src "(.*)"\n\s*cell \S+ \$driver\$(\S+)$/gm;

/** `texts` holds the source files by the paths under which slang read them. */
export function completeSlangNetlist(rtlil: string, top: string, texts: ReadonlyMap<string, string>): string {
  const inTop = firstMentions(texts, top);
  // The ports may come from a macro or from another file.
  const order = [...inTop.keys(), ...firstMentions(texts).keys()];
  return withWirePlaces(withPortsInOrder(rtlil, order), inTop);
}

/** Vectors and bitstreams go by position. */
function withPortsInOrder(rtlil: string, order: readonly string[]): string {
  const names = Array.from(rtlil.matchAll(PORT), (match) => match[3]);
  const ports = [...new Set([...order.filter((name) => names.includes(name)), ...names])];
  return rtlil.replace(PORT, (_, before: string, after: string, name: string) => {
    return `${before}${ports.indexOf(name) + 1}${after}`;
  });
}

/** A wire of the top module gets the place of its declaration, and any other register that of its `always`. */
function withWirePlaces(rtlil: string, declarations: ReadonlyMap<string, string>): string {
  const registers = new Map(Array.from(rtlil.matchAll(REGISTER), ([, place, name]) => [name, place]));
  return rtlil.replace(WIRE, (line, name: string) => {
    const place = declarations.get(name) ?? registers.get(name);
    return place === undefined ? line : `  attribute \\src ${JSON.stringify(place)}\n${line}`;
  });
}

/** The names in one module, or in all the text, each with the path and line at which it first stands. */
function firstMentions(texts: ReadonlyMap<string, string>, module?: string): Map<string, string> {
  const mentions = new Map<string, string>();
  for (const [path, text] of texts) {
    const scope =
      module === undefined ? { start: 0, end: text.length } : modulesIn(text).find(({ name }) => name === module);
    if (!scope) continue;
    const tokens = codeOf(text).filter(({ start }) => scope.start <= start && start < scope.end);
    let line = 1;
    for (const [place, token] of tokens.entries()) {
      const previous = tokens[place - 1] ?? { text: '', start: 0 };
      line += text.slice(previous.start, token.start).split('\n').length - 1;
      const name = token.text.replace(/^\\/, '');
      const isOwnName = token.kind === 'name' && !/^(module|::|\.)$/.test(previous.text);
      if (isOwnName && !mentions.has(name)) mentions.set(name, `${path}:${line}`);
    }
  }
  return mentions;
}
