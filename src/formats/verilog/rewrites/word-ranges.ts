import { groupBy } from '../../../base/arrays.js';
import type { Declaration } from './outline.js';
import type { Passage, Select } from './passage.js';

/** The value of an index as a signed number, whatever its own width and sign. The first copy gives only the sign. */
export function signedValue(index: string): string {
  return `$signed({{((1'b1 ? 1'sb1 : (${index})) > 1'sb0){1'b0}}, ${index}})`;
}

/** The number of bits in `first:second`, whichever way it runs. */
export function rangeWidth(passage: Passage, { first, second }: Select): string {
  const difference = `$signed((${passage.copy(first)}) - (${passage.copy(second)}) + 0)`;
  return `(${difference} < 0 ? 1 - ${difference} : 1 + ${difference})`;
}

/** Yosys selects from the words of an array as if their bits counted down to 0. This declares them so. */
export class WordRanges {
  /** The bounds that were declared, by the names that are renumbered. */
  private readonly bounds = new Map<string, string[]>();

  constructor(
    private readonly passage: Passage,
    declarations: Declaration[],
  ) {
    const nameOf = ({ name }: Declaration): string => passage.at(name);
    const rangeOf = ({ packed }: Declaration): string => packed.map((range) => passage.copy(range)).join();
    const byName = groupBy(declarations, nameOf);
    const isAmbiguous = (own: Declaration): boolean =>
      (byName.get(nameOf(own)) ?? []).some((other) => rangeOf(other) !== rangeOf(own));
    const lists = [...groupBy(declarations, ({ type }) => type).values()].filter(
      (list) => list.some(({ unpacked }) => unpacked.length > 0) && !list.some(isAmbiguous),
    );
    for (const list of lists) this.renumber(list);
  }

  /** Makes the select of bits after a name, and after its indices, mean what it meant. */
  translate(name: string, { kind, first, second }: Select): void {
    const { passage } = this;
    const [left, right] = this.bounds.get(name) ?? [];
    if (right === undefined) return;
    const reach = kind.length === 2 ? `${kind === '+:' ? '-' : '+'} ($signed((${passage.copy(second)}) + 0) - 1)` : '';
    for (const bound of kind === ':' ? [first, second] : [first]) {
      const index = signedValue(passage.copy(bound));
      passage.replace(bound, `(${left} < ${right} ? ${right} - ${index} ${reach} : ${index} - ${right})`);
    }
  }

  private renumber(list: Declaration[]): void {
    const { passage } = this;
    const [range, ...more] = list[0].packed;
    if (range?.kind !== ':' || more.length > 0) return;
    const written = [range.first, range.second].map((bound) => passage.copy(bound).trim());
    if (written[1] === '0' && !written[0].startsWith('-')) return;
    if (list.some(({ name }) => passage.hasHiddenUses(passage.at(name)))) return;
    const [left, right] = written.map((bound) => `$signed((${bound} ) + 0)`);
    for (const { name } of list) this.bounds.set(passage.at(name), [left, right]);
    passage.replace(range.first, `(${left} < ${right} ? ${right} - ${left} : ${left} - ${right})`);
    passage.replace(range.second, '0');
  }
}
