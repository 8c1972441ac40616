import { codeOf } from './tokens.js';

/** What Yosys's own parser lacks, wholly or in part. The patterns see tokens with a blank between them. */
const CONSTRUCTS: [pattern: RegExp, name: string][] = [
  [/\b(import|export) \S+ ::/, 'the import of a package'],
  [/\binside [{(\[\d]|\) inside\b/, 'the operator "inside"'],
  [/' \{/, "an assignment pattern ('{...})"],
  [/\{ (< <|> >)/, 'a streaming concatenation'],
  [/[=!] = \?/, 'a wildcard comparison (==? or !=?)'],
  [/[\w)] ' \(/, 'a cast'],
  [/\b(parameter|localparam) type\b/, 'a type parameter'],
  [/\bforeach \(/, 'a foreach loop'],
  [/\b(return\b|break ;|continue ;)/, 'a jump (return, break or continue)'],
  [/\b(automatic|static) (logic|bit|int|byte|reg) /, 'a variable with a stated lifetime'],
  [/\bdo (begin|\w+ [=[])/, 'a do-while loop'],
  [/\b(struct|union) (packed|\{)/, 'a struct or union'],
  [/\b(typedef|enum) \S/, 'a user-defined type'],
  [/\b(interface|modport) \w/, 'an interface'],
  [/\b(timeunit|timeprecision) \d/, 'a declaration of time units'],
  [/\b(class|property|sequence|covergroup|clocking|bind) \w/, 'a construct for verification'],
  [
    /\b(input|output)\b[^;]*[\]\w] (?!(?:logic|wire|reg|bit|signed|unsigned) )\w+ \[/,
    'a port that is an unpacked array',
  ],
  [/::/, 'a name from a package'],
];

/** The construct of SystemVerilog in a line, if it has one that tends to stop Yosys's own parser. */
export function systemVerilogIn(line: string): string | undefined {
  const words = codeOf(line)
    .filter(({ kind }) => kind !== 'string')
    .map(({ text }) => text);
  return CONSTRUCTS.find(([pattern]) => pattern.test(words.join(' ')))?.[1];
}
