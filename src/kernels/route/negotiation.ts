// One sweep over the nets of a context. The host says what timing asks of each link, and sets the pressure.
import { none, Numbers } from '../memory';
import { isShared, lengthOf, occupy, occupyTree, sharesAny } from './congestion';
import { nets, restoreRoute, saveRoute } from './nets';
import { extend, extendFastest, holdTree, releaseTree } from './search';
import { Net, Sink, UNREACHED } from './trees';

/** The criticality of a link that a gentler search could not keep within its budget. */
const URGENT: f32 = 0.95;
/** A larger net takes long to route afresh, and seldom comes out shorter. */
const MOST_SINKS_SHORTENED = 12;

/** What pruning finds of a tree's node: at or behind a shared node, clear of them, or needed by a sink that stays. */
const DOOMED = -2;
const CLEAN = -1;
const KEPT = 0;

/** For each link, as `Demands` has them. */
let criticalities = none<Numbers<f32>>();
let budgetsPs = none<Numbers<f64>>();
let rippedAbovePs = none<Numbers<f64>>();

/** The sinks of the net in hand that have no pin. */
let missing = none<Numbers<Sink>>();
let missingCount = 0;
/** For each twig of its tree, the state that pruning finds; and then, if it is kept, its new index. */
let fates = none<Numbers<i32>>();
let fateRoom = 0;

export function setDemands(critical: Numbers<f32>, budgets: Numbers<f64>, ripped: Numbers<f64>, mostSinks: i32): void {
  criticalities = critical;
  budgetsPs = budgets;
  rippedAbovePs = ripped;
  missing = Numbers.of<Sink>(mostSinks);
}

/** Reroutes the sinks that share a node with another net, or are ripped. Returns false if one cannot be reached. */
export function sweep(first: i32, end: i32): bool {
  for (let index = first; index < end; index++) {
    const net = nets[index];
    if (!needsWork(net)) continue;
    prune(net);
    if (connect(net, false)) continue;
    // The branches that stayed may hold the only fast way, and have come to it by a slow one.
    strip(net);
    if (!connect(net, true)) return false;
  }
  return true;
}

/** Routes each small net afresh, and keeps the new tree if it is shorter, within its budgets and shares no node. */
export function shorten(first: i32, end: i32): void {
  for (let index = first; index < end; index++) {
    const net = nets[index];
    if (net.sinkCount > MOST_SINKS_SHORTENED) continue;
    saveRoute(net);
    strip(net);
    const isBetter = connect(net, false) && lengthOf(net.tree) < lengthOf(net.saved) && !sharesAny(net.tree);
    if (!isBetter) restoreRoute(net);
  }
}

function isRipped(net: Net, sink: Sink): bool {
  return sink.end === UNREACHED || net.tree.twigs[sink.end].delayPs > rippedAbovePs[sink.link];
}

function needsWork(net: Net): bool {
  for (let index = 0; index < net.sinkCount; index++) if (isRipped(net, net.sinks[index])) return true;
  return sharesAny(net.tree);
}

/** Returns whether every missing sink was reached, within its budget unless it `mayBeLate`. */
function connect(net: Net, mayBeLate: bool): bool {
  const tree = net.tree;
  sortMissing();
  holdTree(tree);
  let isReached: bool = true;
  for (let index = 0; index < missingCount && isReached; index++) {
    const sink = missing[index];
    const budgetPs = budgetsPs[sink.link];
    const before = tree.length;
    isReached =
      extend(sink, criticalities[sink.link], budgetPs) ||
      (budgetPs < Infinity && extend(sink, URGENT, budgetPs)) ||
      (mayBeLate && extendFastest(sink));
    if (isReached) sink.end = tree.length - 1;
    occupyTree(tree, before, 1);
  }
  releaseTree();
  return isReached;
}

/** The most critical first, by Shell's sort. */
function sortMissing(): void {
  for (let gap = missingCount; gap > 1;) {
    gap = gap / 3 + 1;
    for (let next = gap; next < missingCount; next++) {
      const sink = missing[next];
      let place = next;
      for (; place >= gap && criticalities[missing[place - gap].link] < criticalities[sink.link]; place -= gap) {
        missing[place] = missing[place - gap];
      }
      missing[place] = sink;
    }
  }
}

function addMissing(sink: Sink): void {
  sink.end = UNREACHED;
  missing[missingCount] = sink;
  missingCount++;
}

function strip(net: Net): void {
  occupyTree(net.tree, 1, -1);
  net.tree.length = 1;
  missingCount = 0;
  for (let index = 0; index < net.sinkCount; index++) addMissing(net.sinks[index]);
}

/** Keeps the branches that lead cleanly to a sink. */
function prune(net: Net): void {
  const twigs = net.tree.twigs;
  const length = net.tree.length;
  if (length > fateRoom) {
    fateRoom = 2 * length;
    fates = Numbers.of<i32>(fateRoom);
  }
  fates[0] = KEPT;
  for (let index = 1; index < length; index++) {
    fates[index] = fates[twigs[index].parent] === DOOMED || isShared(twigs[index].node) ? DOOMED : CLEAN;
  }
  missingCount = 0;
  for (let index = 0; index < net.sinkCount; index++) {
    const sink = net.sinks[index];
    if (isRipped(net, sink) || fates[sink.end] === DOOMED) addMissing(sink);
    else for (let step = sink.end; fates[step] !== KEPT; step = twigs[step].parent) fates[step] = KEPT;
  }
  compact(net);
}

/** Frees the nodes that are not `KEPT`, and closes the gaps in the tree. */
function compact(net: Net): void {
  const twigs = net.tree.twigs;
  let kept = 1;
  for (let index = 1; index < net.tree.length; index++) {
    const twig = twigs[index];
    if (fates[index] !== KEPT) {
      occupy(twig.node, -1);
      continue;
    }
    fates[index] = kept;
    twigs[kept].node = twig.node;
    twigs[kept].parent = fates[twig.parent];
    twigs[kept].delayPs = twig.delayPs;
    kept++;
  }
  net.tree.length = kept;
  for (let index = 0; index < net.sinkCount; index++) {
    const sink = net.sinks[index];
    if (sink.end !== UNREACHED) sink.end = fates[sink.end];
  }
}
