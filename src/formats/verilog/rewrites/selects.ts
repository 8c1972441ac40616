import { groupBy } from '../../../base/arrays.js';
import {
  GUARD_ATTRIBUTE,
  MISSING_INDEX_BIT,
  NEGATIVE_BOUND_BIT,
  POSITION_BITS,
  VARIABLE_ATTRIBUTE,
} from '../words/indices.js';
import { withSoundCalls } from './functions.js';
import { markPowers, separateCasts } from './operators.js';
import { type Assignment, assignmentsIn, type Declaration, declarationsIn, type Loop, loopsIn } from './outline.js';
import { editModules, type Passage, type Select, type Stretch } from './passage.js';
import { callsOf, routinesIn } from './routines.js';
import { rangeWidth, signedValue, WordRanges } from './word-ranges.js';

/**
 * Yosys's own parser builds several kinds of select, and a few operators, unlike their simulation, and leaves no trace
 * of it. This says the same in words that it gets right. Every line keeps its number.
 */
export function withSoundSelects(text: string): string {
  return editModules(withSoundCalls(text), (passage) => {
    markPowers(passage);
    separateCasts(passage);
    new SelectRewriter(passage).run();
  });
}

class SelectRewriter {
  /** By name. A name that is declared in two shapes is left out. */
  private readonly arrays = new Map<string, Declaration[]>();
  private readonly declaredAt: Set<number>;
  private readonly loops: Map<string, Loop[]>;
  private readonly wordRanges: WordRanges;

  constructor(private readonly passage: Passage) {
    const declarations = declarationsIn(passage);
    this.declaredAt = new Set(declarations.map(({ name }) => name));
    this.wordRanges = new WordRanges(passage, declarations);
    this.loops = groupBy(loopsIn(passage), ({ counter }) => counter);
    for (const [name, own] of groupBy(declarations, (declaration) => passage.at(declaration.name))) {
      const { length } = own[0].unpacked;
      if (length > 0 && own.every(({ unpacked }) => unpacked.length === length)) this.arrays.set(name, own);
    }
  }

  run(): void {
    const { passage } = this;
    const assignments = assignmentsIn(passage);
    const raised = new Set([...this.arrays.keys()].filter((name) => this.needsRaising(name, assignments)));
    // From the end, so that an index is rewritten before the one around it copies it.
    for (let place = passage.tokens.length - 1; place >= 0; place--) {
      if (passage.at(place + 1) !== '[' || this.isMember(place)) continue;
      const part = this.declaredAt.has(place) ? undefined : this.partOf({ from: place });
      if (part) this.wordRanges.translate(passage.at(place), part);
      if (!this.namesArray(place)) continue;
      const isRaised = raised.has(passage.at(place));
      if (!this.declaredAt.has(place)) this.guardIndices(place, isRaised);
      if (isRaised) passage.wrap({ from: place, to: place + 1 }, '', this.declaredAt.has(place) ? '[0:0]' : '[0]');
    }

    const targets = assignments.flatMap(({ left }) => this.targetsIn(left));
    const varying = new Set(targets.filter((target) => this.varies(target)).map(({ from }) => passage.at(from)));
    for (const target of [...targets, ...this.taskArguments()]) this.mendPart(target);
    for (const assignment of assignments) {
      const parts = this.targetsIn(assignment.left);
      if (passage.at(assignment.left.from) !== '{') this.sizeValue(assignment);
      else if (parts.some(({ from }) => varying.has(passage.at(from)))) this.split(assignment, parts);
    }
    for (const type of new Set([...this.arrays.values()].flat().map((declaration) => declaration.type))) {
      if (passage.at(type) === 'reg') passage.wrap({ from: type, to: type + 1 }, `(* ${VARIABLE_ATTRIBUTE} *) `, '');
    }
  }

  /** A task may write to these. One that it only reads is none the worse for the mend. */
  private taskArguments(): Stretch[] {
    const routines = routinesIn(this.passage);
    const tasks = routines.filter(({ kind }) => kind === 'task');
    const values = tasks.flatMap((task) => callsOf(this.passage, task, routines).flat());
    return values.filter(({ from }) => !this.namesArray(from));
  }

  private namesArray(place: number): boolean {
    return this.arrays.has(this.passage.at(place)) && !this.isMember(place);
  }

  private isMember(place: number): boolean {
    return ['.', '::'].includes(this.passage.at(place - 1));
  }

  private dimensionCount(place: number): number {
    return this.namesArray(place) ? (this.arrays.get(this.passage.at(place))?.[0].unpacked.length ?? 0) : 0;
  }

  /**
   * Where Yosys makes registers of an array, it numbers them from 0: it loses the words below, and finds latches in
   * those that it adds. It is right for an array of two dimensions, so such an array is given a second, of one word.
   */
  private needsRaising(name: string, assignments: Assignment[]): boolean {
    const { passage } = this;
    const [{ unpacked }] = this.arrays.get(name) as Declaration[];
    if (unpacked.length > 1 || unpacked[0].kind !== ':') return false;
    const bounds = [unpacked[0].first, unpacked[0].second].map((bound) => passage.copy(bound).trim());
    const isNegative = bounds.some((bound) => bound.startsWith('-'));
    const mayLatch = (): boolean =>
      !bounds.includes('0') &&
      assignments.some(({ left, operator }) => operator === '=' && passage.at(left.from) === name && this.varies(left));
    const isUsedWhole = (): boolean =>
      passage.tokens.some(({ text }, place) => text === name && passage.at(place + 1) !== '[');
    return (isNegative || mayLatch()) && !isUsedWhole() && !passage.hasHiddenUses(name);
  }

  /** Made of plain numbers and the counters of the loops around it, so that Yosys knows its value. */
  private isFixed({ from, to }: Stretch): boolean {
    return this.passage.tokens.slice(from, to).every(({ text, kind }) => {
      if (kind === 'other') return !text.startsWith("'");
      return (this.loops.get(text) ?? []).some(({ body }) => body.from <= from && to <= body.to);
    });
  }

  private varies({ from }: Stretch): boolean {
    return this.passage.selectsAt(from + 1).some(({ kind, first }) => kind !== ':' && !this.isFixed(first));
  }

  /**
   * Yosys cuts an address to the bits that the array needs, forgets its sign, and lets one dimension run over into the
   * next. An index that is out of range becomes one that no array has.
   */
  private guardIndices(place: number, isRaised: boolean): void {
    const { passage } = this;
    const count = this.dimensionCount(place);
    const indices = passage.selectsAt(place + 1).slice(0, count);
    if (indices.length < count || indices.some((index) => index.kind !== 'index' || !passage.isUnconditional(index))) {
      return;
    }
    const isFlat = count === 1 && !isRaised;
    if (isFlat && this.isFixed(indices[0])) return;

    const values = indices.map((index) => signedValue(passage.copy(index)));
    const bounds = indices.map((_, index) =>
      ['$low', '$high'].map((query) => `${query}(${passage.at(place)} , ${index + (isRaised ? 2 : 1)})`),
    );
    // Below the lowest index, the difference wraps round to a large number.
    const tests = bounds.map(([low, high], index) => `$unsigned(${values[index]} - ${low}) <= ${high} - ${low}`);
    const [low, high] = bounds[count - 1];
    // An attribute cannot name an array of an inner scope, so the bounds travel in the number itself.
    const extent = `${low} < 0 ? ${2 ** NEGATIVE_BOUND_BIT} : ${low} == 0 ? ${high} + 1 : 0`;
    const missing = `${2 ** MISSING_INDEX_BIT} + (${extent})`;
    const guard = `(${tests.join(' && ')}) === 1'b1 ? (* ${GUARD_ATTRIBUTE} = ${isFlat ? 1 : 2} *) `;
    for (const [index, value] of values.slice(0, -1).entries()) passage.replace(indices[index], value);
    passage.replace(indices[count - 1], `${guard}${values[count - 1]} : ${missing}`);
  }

  /** The variables that the left side of an assignment names, with their selects. */
  private targetsIn({ from, to }: Stretch): Stretch[] {
    const { passage } = this;
    if (passage.at(from) !== '{') return [{ from, to }];
    return passage.itemsAt(from).flatMap((item) => this.targetsIn(item));
  }

  /** The select of bits in a target, if it has just one. */
  private partOf({ from }: Pick<Stretch, 'from'>): Select | undefined {
    const parts = this.passage.selectsAt(from + 1).slice(this.dimensionCount(from));
    const isVector = (this.arrays.get(this.passage.at(from)) ?? []).every(({ packed }) => packed.length <= 1);
    return parts.length === 1 && isVector ? parts[0] : undefined;
  }

  /** Yosys writes nothing of a part that starts below bit 0, and stops at a signed position in a memory's word. */
  private mendPart(target: Stretch): void {
    const { passage } = this;
    const part = this.partOf(target);
    if (!part || part.kind === ':' || this.isFixed(part.first)) return;
    const position = `${signedValue(passage.copy(part.first))} | ${POSITION_BITS}'sd0`;
    if (this.namesArray(target.from)) passage.replace(part.first, `$unsigned(${position})`);
    else if (part.kind === '-:') passage.replace(part.first, signedValue(passage.copy(part.first)));
  }

  private widthOf(target: Stretch): string {
    const part = this.partOf(target);
    if (!part) return `$bits({${this.passage.copy(target)}})`;
    if (part.kind === 'index') return '1';
    return part.kind === ':' ? rangeWidth(this.passage, part) : `(${this.passage.copy(part.second)})`;
  }

  /** Yosys works out what goes into a part of a memory's word at another width than the part's, and loses carries. */
  private sizeValue({ left, right }: Assignment): void {
    if (this.dimensionCount(left.from) === 0 || !this.partOf(left)) return;
    this.passage.wrap(right, '{(', `) | $signed({${this.widthOf(left)}{1'b0}})}`);
  }

  /** Yosys cannot assign to a concatenation with a varying select in it. The parts are assigned one by one. */
  private split({ left, operator, right }: Assignment, targets: Stretch[]): void {
    const { passage } = this;
    const widths = targets.map((target) => this.widthOf(target));
    const steps = targets.map((target, index) => {
      const start = ['0', ...widths.slice(index + 1)].join(' + ');
      return `${passage.copy(target)} ${operator} limen_whole[${start} +: ${widths[index]}];`;
    });
    const label = `limen_split_${passage.tokens[left.from].start}`;
    const whole = `(* nosync *) reg [${widths.join(' + ')} - 1:0] limen_whole;`;
    passage.replace({ from: left.from, to: left.to + operator.length }, `begin : ${label} ${whole} limen_whole =`);
    passage.wrap({ from: right.to, to: right.to + 1 }, '', `${steps.toReversed().join(' ')} end `);
  }
}
