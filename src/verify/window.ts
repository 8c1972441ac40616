import { type Aig, isInverted, type Literal, nodeOf, wordOf } from '../logic/aig.js';
import { variableWord, wordCount } from '../logic/truth-table.js';

/** Every row of a cut's leaves is tried, which takes 32 words at this size. */
const MOST_LEAVES = 10;
/** The frontier may grow past that on the way to a narrower cut, within these bounds. */
const WIDEST_FRONTIER = 20;
const MOST_NODES = 120;

/**
 * Whether two literals are the same function of a small cut below them. "No" proves nothing; "yes" saves a SAT call.
 */
export function equalInWindow(aig: Aig, first: Literal, second: Literal): boolean {
  const { leaves, inner } = windowBelow(aig, first, second);
  return inner.length > 0 && agreeOnAllRows(aig, leaves, inner, [first, second]);
}

/** The deepest cut found that has few enough leaves, and the nodes above it in topological order. */
function windowBelow(aig: Aig, first: Literal, second: Literal): { leaves: number[]; inner: number[] } {
  // Expanding the newest node first keeps the inner nodes in reverse topological order.
  const frontier = [nodeOf(first), nodeOf(second)].sort((left, right) => left - right);
  const inner: number[] = [];
  let leaves: number[] = [];
  let innerCount = 0;
  while (inner.length < MOST_NODES && frontier.length <= WIDEST_FRONTIER && aig.isAnd(frontier[frontier.length - 1])) {
    const node = frontier.pop() as number;
    inner.push(node);
    for (let side = 0; side < 2; side++) {
      const fanin = aig.faninNode(node, side);
      let position = frontier.length;
      while (position > 0 && frontier[position - 1] > fanin) position--;
      if (frontier[position - 1] !== fanin) frontier.splice(position, 0, fanin);
    }
    if (frontier.length <= MOST_LEAVES) {
      leaves = [...frontier];
      innerCount = inner.length;
    }
  }
  return { leaves, inner: inner.slice(0, innerCount).reverse() };
}

function agreeOnAllRows(aig: Aig, leaves: number[], inner: number[], [first, second]: [Literal, Literal]): boolean {
  const nodes = [...leaves, ...inner];
  const slots = new Map(nodes.map((node, slot) => [node, slot]));
  const local = (literal: Literal): Literal => 2 * (slots.get(nodeOf(literal)) as number) + Number(isInverted(literal));
  const program = inner.flatMap((node) => [local(aig.fanin(node, 0)), local(aig.fanin(node, 1))]);
  const left = local(first);
  const right = local(second);
  const values = new Int32Array(nodes.length);
  const valueOf = (literal: Literal): number => wordOf(values, literal);
  for (let word = 0; word < wordCount(leaves.length); word++) {
    for (let leaf = 0; leaf < leaves.length; leaf++) values[leaf] = leaves[leaf] === 0 ? 0 : variableWord(leaf, word);
    for (let step = 0; step < inner.length; step++) {
      values[leaves.length + step] = valueOf(program[2 * step]) & valueOf(program[2 * step + 1]);
    }
    if (valueOf(left) !== valueOf(right)) return false;
  }
  return true;
}
