import { modulesIn } from './modules.js';
import { argumentsAt, codeOf, statementEnd, type Token, tokensOf } from './tokens.js';

// Takes out of Verilog text what is no hardware, and what would make the hardware differ from its simulation. Every
// line keeps its number.

export interface Omissions {
  /** Also `$error`, `$finish` and the like. Until Yosys trips over one, they stay, since they may check parameters. */
  severities?: boolean;
  /** The blocks that keep `full_case` and its like, since they would have a latch without. */
  fullCaseBlocks?: readonly TextSpan[];
  /** Leaves assertions in, for a parser that skips them itself. */
  keepsAssertions?: boolean;
  /** Whole modules, by name. */
  modules?: ReadonlySet<string>;
}

/** A part of one file, which is known by its whole text. */
export interface TextSpan {
  text: string;
  start: number;
  end: number;
}

/** Whether the case statement at an offset keeps its claim to be full. */
type FullCaseTest = (offset: number) => boolean;

interface Edit {
  start: number;
  end: number;
  replacement: string;
}

/** Stands in for a delay that cannot be ignored. No parser takes it, so it is refused if it is part of the design. */
export const INITIAL_DELAY = '$delay_in_initial';

const PRINTING_TASK = /^\$f?(display|write|strobe|monitor)[bho]?$/;
const FILE_TASK = /^\$(monitoron|monitoroff|dump\w+|fflush|fclose|timeformat|printtimescale|writemem[bh])$/;
const SEVERITY_TASK = /^\$(error|warning|info|fatal|finish|stop|exit)$/;
/** A simulation that is given no options and can open no file gets 0 from these. */
const HOST_FUNCTION = /^\$(fopen|test\$plusargs|value\$plusargs)$/;
const ASSERTION = /^(assert|assume|cover)$/;
const MAY_NEED_EDITS = /\$[a-z]|assert|assume|cover|_case|unique|priority|always_comb|initial/;

export function withoutSimulationOnly(text: string, omissions: Omissions): string {
  if (!MAY_NEED_EDITS.test(text) && !omissions.modules?.size) return text;
  const tokens = codeOf(text);
  const blocks = (omissions.fullCaseBlocks ?? []).filter((block) => block.text === text);
  const keepsFullCase: FullCaseTest = (offset) => blocks.some(({ start, end }) => start <= offset && offset < end);
  const edits = [
    ...moduleEdits(text, omissions.modules),
    ...pragmaEdits(text, keepsFullCase),
    ...tokens.flatMap((_, place) => [
      ...taskEdits(tokens, place, omissions),
      ...qualifierEdits(tokens, place, keepsFullCase),
      ...initialDelayEdits(tokens, place),
      ...(omissions.keepsAssertions ? [] : assertionEdits(tokens, place)),
    ]),
  ];
  return applyEdits(text, edits);
}

function taskEdits(tokens: readonly Token[], place: number, { severities }: Omissions): Edit[] {
  const { text, start } = tokens[place];
  const isStatement = PRINTING_TASK.test(text) || FILE_TASK.test(text) || (severities && SEVERITY_TASK.test(text));
  if (!isStatement && !HOST_FUNCTION.test(text)) return [];
  const { end } = tokens[argumentsAt(tokens, place + 1).next - 1];
  return [{ start, end, replacement: isStatement ? '' : '0' }];
}

/** Yosys reads a bare immediate assertion, but neither its `else` nor a property. */
function assertionEdits(tokens: readonly Token[], place: number): Edit[] {
  if (!ASSERTION.test(tokens[place].text)) return [];
  const isProperty = tokens[place + 1]?.text === 'property';
  const open = place + (isProperty ? 2 : 1);
  const { next } = argumentsAt(tokens, open);
  if (next === open) return [];
  const hasElse = tokens[next]?.text === 'else';
  if (isProperty) {
    const isLabelled = tokens[place - 1]?.text === ':' && tokens[place - 2]?.kind === 'name';
    const callsTask = hasElse && tokens[next + 1]?.kind === 'system';
    const last = callsTask ? argumentsAt(tokens, next + 2).next - 1 : next - 1;
    return [{ start: tokens[isLabelled ? place - 2 : place].start, end: tokens[last].end, replacement: '' }];
  }
  if (!hasElse) return [];
  const { start, end } = tokens[next];
  return [
    { start: tokens[place].start, end: tokens[place].end, replacement: 'if' },
    { start, end, replacement: ';else' },
  ];
}

/** `parallel_case` and `full_case` let synthesis ignore what simulation does with overlapping or missing items. */
function pragmaEdits(text: string, keepsFullCase: FullCaseTest): Edit[] {
  const holders = [...tokensOf(text)].filter(({ kind }) => kind === 'attribute' || kind === 'comment');
  return holders.flatMap((token) => {
    const pragma = keepsFullCase(token.start) ? /\bparallel_case\b/g : /\b(parallel|full)_case\b/g;
    if (token.text.search(pragma) < 0) return [];
    // In a comment, a word that Yosys does not know would end the list of pragmas.
    const replacement = token.text.replace(pragma, (word) => (token.kind === 'comment' ? '' : word.toUpperCase()));
    return [{ start: token.start, end: token.end, replacement }];
  });
}

/**
 * `unique` and `priority` are SystemVerilog's words for those pragmas, and `always_comb` lets synthesis drop a latch
 * that simulation has.
 */
function qualifierEdits(tokens: readonly Token[], place: number, keepsFullCase: FullCaseTest): Edit[] {
  const { text, start, end } = tokens[place];
  if (text === 'always_comb') return [{ start, end, replacement: 'always @(*)' }];
  if (!/^(unique0?|priority)$/.test(text) || !/^(case[xz]?|if)$/.test(tokens[place + 1]?.text ?? '')) return [];
  const claimsFull = keepsFullCase(start) && text !== 'unique0';
  return [{ start, end, replacement: claimsFull ? 'priority' : ' '.repeat(text.length) }];
}

/** Yosys ignores a delay in an `initial` block, and so starts a register at the value that it gets later. */
function initialDelayEdits(tokens: readonly Token[], place: number): Edit[] {
  if (tokens[place].text !== 'initial') return [];
  const block = tokens.slice(place, statementEnd(tokens, place + 1));
  const lastAssignment = block.findLastIndex((_, index) => isAssignmentAt(block, index));
  const delay = block.slice(0, lastAssignment + 2).find(({ text }) => text === '#');
  if (!delay || lastAssignment < 0) return [];
  return [{ start: delay.start, end: delay.end, replacement: `${INITIAL_DELAY} ) ` }];
}

/** An `=` that is no part of `==` or `!=`. */
function isAssignmentAt(tokens: readonly Token[], place: number): boolean {
  const [before, own, after] = [place - 1, place, place + 1].map((index) => tokens[index]?.text);
  return own === '=' && !/^[=!>]$/.test(before) && after !== '=';
}

/** Directives stay, since they reach beyond the module. */
function moduleEdits(text: string, names?: ReadonlySet<string>): Edit[] {
  if (!names?.size) return [];
  const isDirective = /^\s*`(define|undef|ifn?def|elsif|else|endif|timescale|default_nettype)\b/;
  return modulesIn(text)
    .filter(({ name }) => names.has(name))
    .map(({ start, end }) => {
      const lines = text.slice(start, end).split('\n');
      let isKept = false;
      const kept = lines.map((line, index) => {
        isKept = isDirective.test(line) || (isKept && lines[index - 1].endsWith('\\'));
        return isKept ? line : '';
      });
      return { start, end, replacement: kept.join('\n') };
    });
}

/** An edit within an earlier one is dropped. */
function applyEdits(text: string, edits: Edit[]): string {
  const parts: string[] = [];
  let done = 0;
  for (const { start, end, replacement } of edits.sort((first, second) => first.start - second.start)) {
    if (start < done) continue;
    // A line of a macro's body must go on ending in a backslash.
    const lineEnds = replacement.includes('\n') ? [] : (text.slice(start, end).match(/\\?\n/g) ?? []);
    parts.push(text.slice(done, start), replacement || ' ', ...lineEnds);
    done = end;
  }
  return parts.join('') + text.slice(done);
}
