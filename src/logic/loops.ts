import { topologicalOrder } from '../base/graph.js';
import { nodeOf } from './aig.js';
import type { Design } from './design.js';

/** What a node of the design is computed from, looking through registers. */
export function nodeSources({ aig, inputs, registers }: Design, node: number): number[] {
  if (aig.isAnd(node)) return [aig.faninNode(node, 0), aig.faninNode(node, 1)];
  return node > inputs.length ? [nodeOf(registers[node - 1 - inputs.length].next)] : [];
}

/** Whether a register that some output depends on feeds itself, through any number of others. */
export function designHasLoop(design: Design): boolean {
  if (design.registers.length === 0) return false;
  const roots = design.outputs.map(({ literal }) => nodeOf(literal));
  return topologicalOrder(design.aig.nodeCount, roots, (node) => nodeSources(design, node)).cycle !== undefined;
}
