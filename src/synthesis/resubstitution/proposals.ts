import { range } from '../../base/arrays.js';
import type { Random } from '../../base/random.js';
import type { TruthTable } from '../../logic/truth-table.js';
import type { GateLibrary } from '../library.js';
import { plainCompletions, projected, thresholdCompletion } from './completion.js';
import type { LevelledEditor } from './levelled-editor.js';
import type { Region } from './region.js';
import { neededVariables, type Rows, RowSorter, WIDEST_BASE } from './rows.js';

/** Another cell for a gate, right on every simulated pattern. */
export interface Proposal {
  fanins: number[];
  table: TruthTable;
  cost: number;
  level: number;
  /** Never below 0, but for tie-breaking parts of the cost. */
  saving: number;
  /** The saving, with what it promises. */
  score: number;
}

const RANDOM_BASES = 6;
const NARROWING_STEPS = 6;
const COMPLETERS_TRIED = 4;
const NEIGHBOURS_TRIED = 24;
/**
 * In shares of the gate's own cost: the part that only breaks ties, the worth of one input less, and the noise that
 * lets equal gates take turns.
 */
const TIE = 0.01;
const INPUT_WORTH = 0.02;
const NOISE = 0.15;

/** A wire or a constant is no gate at all, once the netlist is tidied. */
export function tidiedCost(library: GateLibrary, table: TruthTable): number | undefined {
  return table.variables === 0 || (table.variables === 1 && table.get(1) === 1) ? 0 : library.cost(table);
}

/**
 * Looks for other signals from which one cell can compute a gate: its inputs less one or two, or with theirs in their
 * place, and then whatever signal makes up the loss.
 */
export class Proposer {
  private readonly sorter: RowSorter;
  private readonly widest: number;
  private gate = 0;
  private latest = 0;
  private best?: Proposal;

  constructor(
    private readonly editor: LevelledEditor,
    private readonly region: Region,
    private readonly library: GateLibrary,
    private readonly random: Random,
  ) {
    this.sorter = new RowSorter(region);
    this.widest = Math.min(library.mostInputs, WIDEST_BASE);
  }

  /**
   * The best change to the gate that the region has in hand. With `ownInputs` it reads no signal that it does not read
   * now.
   */
  propose(gate: number, ownInputs: boolean): Proposal | undefined {
    const { editor, random } = this;
    [this.gate, this.latest, this.best] = [gate, editor.latest(gate), undefined];
    const own = this.literalsOf(gate, 0);
    this.tryBase(own, 0);
    if (ownInputs) return this.best;
    this.tryBase([], 1);
    for (const victim of own) {
      const others = own.filter((literal) => literal !== victim);
      this.tryBase(others, 1);
      if (this.region.isMember(victim >> 1) && editor.readers[victim >> 1].length <= 3) {
        this.tryBase(this.expanded(own, victim), 1);
      }
    }
    // An XOR rises with none of its inputs, so no phase of a narrow cut is likelier than another.
    for (const cut of this.narrowCuts(own)) {
      for (let phases = 0; phases < 1 << cut.length; phases++) {
        this.tryBase(
          cut.map((literal, variable) => literal ^ ((phases >> variable) & 1)),
          1,
        );
      }
    }
    for (let attempt = 0; attempt < RANDOM_BASES && own.length > 0; attempt++) {
      let base = own;
      for (let steps = random.below(4); steps > 0; steps--) {
        const wider = base
          .filter((literal) => this.region.isMember(literal >> 1))
          .map((literal) => this.expanded(base, literal));
        if (wider.length > 0) {
          base = wider.reduce((least, other) =>
            other.length + 2 * random.fraction() < least.length + 1 ? other : least,
          );
        }
      }
      for (
        let drops = base === own ? 1 + random.below(2) : random.below(2);
        (drops > 0 || base.length > WIDEST_BASE) && base.length > 0;
        drops--
      ) {
        base = base.toSpliced(random.below(base.length), 1);
      }
      this.tryBase(base, 2);
    }
    return this.best;
  }

  /** A gate's inputs, each in the phase in which the gate, itself inverted or not, rises with it. */
  private literalsOf(gate: number, inverted: number): number[] {
    const table = this.editor.tables[gate];
    return this.editor.fanins[gate].map((fanin, variable) => {
      const influence = table.influence(variable);
      return 2 * fanin + (influence === 3 ? this.random.below(2) : (influence >> 1) ^ inverted);
    });
  }

  private expanded(base: readonly number[], victim: number): number[] {
    const wider = base.filter((literal) => literal !== victim);
    for (const literal of this.literalsOf(victim >> 1, victim & 1)) {
      const clash = wider.indexOf(literal ^ 1);
      if (clash >= 0) wider[clash] ^= this.random.below(2);
      else if (!wider.includes(literal)) wider.push(literal);
    }
    return wider;
  }

  /**
   * The cuts of two or three signals at which the gate's cone narrows again, found by opening the latest signal each
   * time.
   */
  private narrowCuts(own: readonly number[]): number[][] {
    const { levels } = this.editor;
    const cuts: number[][] = [];
    let base = own;
    for (let step = 0; step < NARROWING_STEPS && base.length <= WIDEST_BASE; step++) {
      const members = base.filter((literal) => this.region.isMember(literal >> 1));
      if (members.length === 0) break;
      base = this.expanded(
        base,
        members.reduce((latest, other) => (levels[other >> 1] > levels[latest >> 1] ? other : latest)),
      );
      if (base.length <= 3 && step > 0) cuts.push([...base]);
    }
    return cuts.slice(-2);
  }

  private mayRead(signal: number, base: readonly number[]): boolean {
    return (
      signal !== this.gate &&
      this.editor.levels[signal] < this.latest &&
      this.region.slots[signal] >= 0 &&
      this.editor.isLive(signal) &&
      !base.includes(2 * signal) &&
      !base.includes(2 * signal + 1)
    );
  }

  /** Adds up to `additions` signals to the base, until it suffices. */
  private tryBase(base: readonly number[], additions: number): void {
    const { sorter, random, editor } = this;
    if (base.length > WIDEST_BASE) return;
    const rising = this.library.unate === true || random.below(3) === 0;
    const rows = sorter.sort(this.gate, base, rising);
    if (rows) return this.consider(base, rows, rising);
    if (additions === 0 || base.length > this.widest) return;
    const own = editor.fanins[this.gate];
    const completers = sorter
      .completers()
      .filter(
        (literal) =>
          this.mayRead(literal >> 1, base) &&
          !(
            own.includes(literal >> 1) &&
            base.length === own.length - 1 &&
            base.every((other) => own.includes(other >> 1))
          ),
      );
    for (const literal of random.shuffle(completers).slice(0, COMPLETERS_TRIED)) {
      this.consider([...base, literal], sorter.extended(literal), rising);
    }
    if (completers.length > 0 || additions === 1 || base.length + 2 > this.widest) return;
    let best = { literal: -1, agreement: 0 };
    for (let attempt = 0; attempt < NEIGHBOURS_TRIED; attempt++) {
      const signal = this.neighbour();
      const agreement = this.mayRead(signal, base) && !own.includes(signal) ? sorter.agreement(signal) : 0;
      if (Math.abs(agreement) > best.agreement) {
        best = { literal: 2 * signal + Number(agreement < 0), agreement: Math.abs(agreement) };
      }
    }
    if (best.literal >= 0) this.tryBase([...base, best.literal], 1);
  }

  /** A few steps down from the gate, and perhaps one or two up again. */
  private neighbour(): number {
    const { editor, random } = this;
    const step = (signal: number, choices: readonly number[]): number =>
      choices.length > 0 ? choices[random.below(choices.length)] : signal;
    let signal = this.gate;
    for (let down = 1 + random.below(3); down > 0; down--) signal = step(signal, editor.fanins[signal]);
    for (let up = random.below(3); up > 0; up--) signal = step(signal, editor.readers[signal]);
    return signal;
  }

  private consider(base: readonly number[], rows: Rows, rising: boolean): void {
    const { editor, random, gate } = this;
    const present = editor.costs[gate];
    const lonelinessOf = (signal: number): number =>
      (signal < editor.first ? 0 : 1 / editor.readers[signal].length) + 0.3 * random.fraction();
    const loneliness = base.map((literal) => lonelinessOf(literal >> 1));
    const needed = neededVariables(
      rows,
      rising,
      range(base.length).sort((one, other) => loneliness[other] - loneliness[one]),
    );
    // An input that could go may still be what makes the function a threshold one.
    for (const mask of needed === (1 << base.length) - 1 || !rising ? [needed] : [needed, (1 << base.length) - 1]) {
      const kept = base.filter((_, variable) => (mask >> variable) & 1);
      if (kept.length > this.widest) continue;
      const outcome = editor.trial(
        gate,
        kept.map((literal) => literal >> 1),
      );
      const bonus =
        outcome.promise +
        present * (INPUT_WORTH * (editor.fanins[gate].length - kept.length) + NOISE * (random.fraction() - 0.5));
      if (
        outcome.saving + present < 0 ||
        (this.best && outcome.saving + bonus + present * (kept.length < 2 ? 1 : 0.6) < this.best.score)
      ) {
        return;
      }
      const cell = this.complete(projected(rows, mask), kept, rising);
      if (!cell) continue;
      const saving = outcome.saving + present - cell.cost;
      const isSame =
        cell.fanins.length === editor.fanins[gate].length &&
        cell.fanins.every((fanin) => editor.fanins[gate].includes(fanin)) &&
        outcome.level === editor.levels[gate];
      if (saving >= -TIE * present && !(isSame && saving <= 0) && saving + bonus > (this.best?.score ?? 0)) {
        this.best = { ...cell, level: outcome.level, saving, score: saving + bonus };
      }
      return;
    }
  }

  private complete(
    rows: Rows,
    literals: readonly number[],
    rising: boolean,
  ): Pick<Proposal, 'fanins' | 'table' | 'cost'> | undefined {
    const inverted = literals.reduce((mask, literal, variable) => mask | ((literal & 1) << variable), 0);
    const threshold = rising ? thresholdCompletion(rows, literals.length) : undefined;
    let best: ReturnType<Proposer['complete']>;
    for (const completion of [
      ...(threshold ? [threshold] : []),
      ...(this.library.unate ? [] : plainCompletions(rows, literals.length, rising)),
    ]) {
      const support = completion.support();
      const table =
        support.length === literals.length ? completion.flip(inverted) : completion.flip(inverted).select(support);
      const cost = tidiedCost(this.library, table);
      if (cost !== undefined && cost < (best?.cost ?? Infinity)) {
        best = { fanins: support.map((variable) => literals[variable] >> 1), table, cost };
      }
    }
    return best;
  }
}
