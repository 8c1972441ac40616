export interface Ordering {
  /** The nodes reached, each after its fan-ins. Incomplete if there is a cycle. */
  order: number[];
  cycle?: number[];
}

const UNSEEN = 0;
const OPEN = 1;
const DONE = 2;

/** Depth-first topological order of what `roots` depend on, without recursion. */
export function topologicalOrder(
  nodeCount: number,
  roots: Iterable<number>,
  faninsOf: (node: number) => ArrayLike<number>,
): Ordering {
  const state = new Uint8Array(nodeCount);
  const order: number[] = [];
  const stack: { node: number; fanins: ArrayLike<number>; next: number }[] = [];
  const open = (node: number): void => {
    state[node] = OPEN;
    stack.push({ node, fanins: faninsOf(node), next: 0 });
  };
  for (const root of roots) {
    if (state[root] === UNSEEN) open(root);
    while (stack.length > 0) {
      const frame = stack[stack.length - 1];
      if (frame.next === frame.fanins.length) {
        state[frame.node] = DONE;
        order.push(frame.node);
        stack.pop();
        continue;
      }
      const fanin = frame.fanins[frame.next++];
      if (state[fanin] === UNSEEN) open(fanin);
      else if (state[fanin] === OPEN) {
        const path = stack.map(({ node }) => node);
        return { order, cycle: path.slice(path.indexOf(fanin)) };
      }
    }
  }
  return { order };
}

/** Which nodes `roots` depend on, cycles or not. */
export function reachable(
  nodeCount: number,
  roots: Iterable<number>,
  faninsOf: (node: number) => Iterable<number>,
): Uint8Array {
  const seen = new Uint8Array(nodeCount);
  const pending = [...roots];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (seen[node]) continue;
    seen[node] = 1;
    for (const fanin of faninsOf(node)) pending.push(fanin);
  }
  return seen;
}

/** The strongly connected components that the roots reach, each after those that it reads (Tarjan, 1972). */
export function stronglyConnected(
  nodeCount: number,
  roots: Iterable<number>,
  sourcesOf: (node: number) => readonly number[],
): number[][] {
  const CLOSED = 2 ** 30;
  const lowest = new Int32Array(nodeCount);
  const open: number[] = [];
  const path: { node: number; height: number; sources: readonly number[]; next: number }[] = [];
  const components: number[][] = [];
  const enter = (node: number): void => {
    open.push(node);
    lowest[node] = open.length;
    path.push({ node, height: open.length, sources: sourcesOf(node), next: 0 });
  };
  for (const root of roots) {
    if (lowest[root] === 0) enter(root);
    while (path.length > 0) {
      const frame = path[path.length - 1];
      if (frame.next < frame.sources.length) {
        const source = frame.sources[frame.next];
        if (lowest[source] === 0) enter(source);
        else lowest[frame.node] = Math.min(lowest[frame.node], lowest[frame.sources[frame.next++]]);
        continue;
      }
      path.pop();
      if (lowest[frame.node] < frame.height) continue;
      const component = open.splice(frame.height - 1);
      for (const member of component) lowest[member] = CLOSED;
      components.push(component);
    }
  }
  return components;
}
