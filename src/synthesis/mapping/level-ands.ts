import { Aig, isInverted, type Literal, type Logic, nodeOf, translate } from '../../logic/aig.js';

/** Builds every tree of ANDs again so that its latest operands come last, as ABC's `balance` does. */
export function withLevelledAnds(logic: Logic): Logic {
  const source = logic.aig;
  const isInner = innerNodes(logic);
  const aig = new Aig(source.inputCount);
  const literals = [0, ...aig.inputs()];
  const levels = literals.map(() => 0);
  const latestFirst = (one: Literal, other: Literal): number =>
    levels[nodeOf(other)] - levels[nodeOf(one)] || other - one;
  for (let node = source.inputCount + 1; node < source.nodeCount; node++) {
    literals.push(0);
    if (isInner[node]) continue;
    const operands = new Set(operandsOf(source, node, isInner).map((operand) => translate(literals, operand)));
    const waiting = [...operands];
    while (waiting.length > 1) {
      waiting.sort(latestFirst);
      const [later, earlier] = waiting.splice(-2);
      const both = aig.and(later, earlier);
      levels[nodeOf(both)] ??= levels[nodeOf(later)] + 1;
      waiting.push(both);
    }
    literals[node] = waiting[0];
  }
  return { aig, roots: logic.roots.map((root) => translate(literals, root)) };
}

/** The ANDs that only one other AND reads, and not inverted. */
function innerNodes({ aig, roots }: Logic): Uint8Array {
  const readers = new Int32Array(aig.nodeCount);
  const isInner = new Uint8Array(aig.nodeCount);
  for (const fanin of aig.fanins.subarray(2 * (aig.inputCount + 1), 2 * aig.nodeCount)) {
    const node = nodeOf(fanin);
    readers[node]++;
    isInner[node] = Number(aig.isAnd(node) && readers[node] === 1 && !isInverted(fanin));
  }
  for (const root of roots) isInner[nodeOf(root)] = 0;
  return isInner;
}

function operandsOf(aig: Aig, top: number, isInner: Uint8Array): Literal[] {
  const operands: Literal[] = [];
  const tree = [top];
  for (const node of tree) {
    for (const fanin of [aig.fanin(node, 0), aig.fanin(node, 1)]) {
      if (isInner[nodeOf(fanin)]) tree.push(nodeOf(fanin));
      else operands.push(fanin);
    }
  }
  return operands;
}
