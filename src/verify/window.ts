import type { Aig, Literal } from '../logic/aig.js';
import { variableWord, wordCount } from '../logic/truth-table.js';

const MOST_LEAVES = 10;
const WIDEST_FRONTIER = 20;
const MOST_NODES = 120;

/**
 * Whether two literals are the same function of a small cut below them. "No" proves nothing; "yes" saves a SAT call.
 */
export function equalInWindow(aig: Aig, first: Literal, second: Literal): boolean {
  // Expanding the newest node first keeps the inner nodes in reverse topological order.
  const frontier = [first >> 1, second >> 1].sort((left, right) => left - right);
  const inner: number[] = [];
  let leaves: number[] = [];
  let innerCount = 0;
  while (inner.length < MOST_NODES && frontier.length <= WIDEST_FRONTIER && aig.isAnd(frontier[frontier.length - 1])) {
    const node = frontier.pop() as number;
    inner.push(node);
    for (let side = 0; side < 2; side++) {
      const fanin = aig.fanins[2 * node + side] >> 1;
      let position = frontier.length;
      while (position > 0 && frontier[position - 1] > fanin) position--;
      if (frontier[position - 1] !== fanin) frontier.splice(position, 0, fanin);
    }
    if (frontier.length <= MOST_LEAVES) [leaves, innerCount] = [[...frontier], inner.length];
  }
  if (innerCount === 0) return false;

  const nodes = [...leaves, ...inner.slice(0, innerCount).reverse()];
  const slots = new Map(nodes.map((node, slot) => [node, slot]));
  const local = (literal: Literal): Literal => 2 * (slots.get(literal >> 1) as number) + (literal & 1);
  const program = nodes
    .slice(leaves.length)
    .flatMap((node) => [local(aig.fanins[2 * node]), local(aig.fanins[2 * node + 1])]);
  const left = local(first);
  const right = local(second);
  const values = new Int32Array(nodes.length);
  const valueOf = (literal: Literal): number => values[literal >> 1] ^ -(literal & 1);
  for (let word = 0; word < wordCount(leaves.length); word++) {
    for (let leaf = 0; leaf < leaves.length; leaf++) values[leaf] = leaves[leaf] === 0 ? 0 : variableWord(leaf, word);
    for (let step = 0; step < innerCount; step++) {
      values[leaves.length + step] = valueOf(program[2 * step]) & valueOf(program[2 * step + 1]);
    }
    if (valueOf(left) !== valueOf(right)) return false;
  }
  return true;
}
