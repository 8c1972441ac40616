import { describe, expect, test } from 'vitest';
import { combinations, maximum, range, sum } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { loadTarget } from '../../../src/cells/target.js';
import { loadSat } from '../../../src/engines/sat.js';
import { writeBlif } from '../../../src/formats/netlists/blif-writer.js';
import type { CellNetlist } from '../../../src/logic/cell-netlist.js';
import { clockedNetlist } from '../../../src/logic/clocked-netlist.js';
import { depthOf, type Netlist, tidy } from '../../../src/logic/netlist.js';
import { retime, RETIMING_PRICES } from '../../../src/synthesis/pipelining/retime.js';
import { retimeNetlist } from '../../../src/synthesis/pipelining/retime-netlist.js';
import { pipelineInStages, usefulRetimings } from '../../../src/synthesis/pipelining/stages.js';
import { type TimingGraph, timingGraphOf } from '../../../src/synthesis/pipelining/timing-graph.js';
import { verifyEquivalence } from '../../../src/verify/equivalence.js';
import { proveByInduction } from '../../../src/verify/induction.js';
import { liftArray } from '../../../src/verify/lift.js';
import { deriveWarmup } from '../../../src/verify/warmup.js';
import { blif } from '../../support/designs.js';
import { awkwardBlif, KINDS } from '../../support/proofs/designs.js';
import { mismatches, parseCircuit } from '../../support/proofs/reference.js';

const engine = await loadSat();
const tools = { library: loadTarget('lut4', { 'cell.inputs': 3 }).cell, engine };
const netlistOf = (text: string) => tidy(blif(text).asWritten!()!);
const DESIGNS = 300;

/** Where an array differs from its source, by a simulator that shares no code with Limen. */
function wrongResults(text: string, cells: CellNetlist, random: Random) {
  const source = parseCircuit(text);
  const stimulus = range(16).map(() => Object.fromEntries(source.inputs.map((name) => [name, random.word()])));
  const numbered = { ...cells, cells: cells.cells.map((cell) => ({ ...cell, name: undefined })) };
  const array = parseCircuit(writeBlif(clockedNetlist(numbered).netlist));
  return mismatches(source, array, cells.pipeline, stimulus).filter(({ isExcusable }) => !isExcusable);
}

/** The proof without its model checker, which is the one that scales. */
function isProvedByInduction(text: string, cells: CellNetlist) {
  const design = blif(text);
  const lifted = liftArray(cells);
  if ('imbalance' in lifted) return false;
  const warmup = deriveWarmup([
    { given: design, design },
    { given: cells, ...lifted },
  ]);
  return proveByInduction([design, lifted.design], warmup, engine, { conflicts: 10_000 }) === 'proved';
}

function retimings(netlist: Netlist) {
  const staged = [2, 3].map((stages) => pipelineInStages(netlist, stages, tools));
  expect(staged.map((each) => each.netlist.pipeline.latency)).toEqual([1, 2]);
  return [...staged, ...usefulRetimings(netlist, tools).flatMap((build) => build() ?? [])];
}

test('retimed designs start and run as their sources do, keep their levels, and are proved', async () => {
  const seen = new Set<string>();
  for (const seed of range(DESIGNS)) {
    const random = new Random(seed);
    const text = awkwardBlif(KINDS[seed % KINDS.length], random);
    for (const { netlist: cells, levels } of retimings(netlistOf(text))) {
      expect(wrongResults(text, cells, random), `seed ${seed}`).toEqual([]);
      expect(depthOf(clockedNetlist(cells).netlist), `seed ${seed}`).toBeLessThanOrEqual(levels);
      if (!isProvedByInduction(text, cells)) {
        // Logic that only seems to read a register can hide from the induction that a warm-up is needless.
        expect(cells.pipeline.warmup, `seed ${seed}`).toBeGreaterThan(0);
        expect((await verifyEquivalence(blif(text), cells)).result).toBe('equivalent');
      }
      if (cells.pipeline.warmup > 0) seen.add('warm-up');
      if (cells.cells.some(({ name }) => name === 'start')) seen.add('gated');
      if (cells.taps.some(({ cycle }) => cycle < 0)) seen.add('forwards');
      if (cells.taps.some(({ cycle }) => cycle > 0)) seen.add('backwards');
      if (cells.taps.some(({ signal }) => signal < cells.inputs.length)) seen.add('on an input');
    }
  }
  expect([...seen].sort()).toEqual(['backwards', 'forwards', 'gated', 'on an input', 'warm-up']);
});

test('no wrong initial value is proved, whatever the taps claim', () => {
  let caught = 0;
  for (const seed of range(100)) {
    const random = new Random(seed, 1);
    const text = awkwardBlif(seed % 2 ? 'looped' : 'pipeline', random);
    const flipOne = <Item extends { initial?: number }>(items: Item[]) => {
      const chosen = random.below(items.length || 1);
      return items.map((item, index) => (index === chosen ? { ...item, initial: item.initial ? 0 : 1 } : item));
    };
    for (const { netlist } of retimings(netlistOf(text))) {
      const cells = flipOne(netlist.cells);
      for (const faulty of [
        { ...netlist, cells },
        { ...netlist, cells, taps: flipOne(netlist.taps) },
      ]) {
        if (wrongResults(text, faulty, random).length === 0) continue;
        expect(isProvedByInduction(text, faulty), `seed ${seed}`).toBe(false);
        caught++;
      }
    }
  }
  expect(caught).toBeGreaterThan(50);
});

/** The price of some shifts, worked out register by register; Infinity if they are not allowed. */
function priceOf({ inputCount, gates, outputs }: TimingGraph, shifts: number[], latency: number, levels: number) {
  const wires = [
    ...gates.flatMap(({ fanins }, gate) => fanins.map((wire) => ({ ...wire, shift: shifts[inputCount + gate] }))),
    ...outputs.map((wire) => ({ ...wire, shift: latency })),
  ].map(({ source, lag, shift }) => ({ source, registers: lag + shift - shifts[source] }));
  if (wires.some(({ registers }) => registers < 0)) return Infinity;
  const levelOf = (signal: number): number => {
    if (signal < inputCount) return 0;
    const direct = gates[signal - inputCount].fanins.filter(
      ({ source, lag }) => lag + shifts[signal] === shifts[source],
    );
    return 1 + maximum(direct.map(({ source }) => levelOf(source)));
  };
  if (shifts.some((_, signal) => levelOf(signal) > levels)) return Infinity;
  const prices = shifts.map((_, signal) => {
    const counts = wires.filter(({ source }) => source === signal).map(({ registers }) => registers);
    const inOwnTile = Number(signal >= inputCount && !counts.includes(0));
    return RETIMING_PRICES.register * maximum(counts) + RETIMING_PRICES.tile * (maximum(counts) - inOwnTile);
  });
  return sum(prices);
}

test('the retiming is the cheapest of all, and exists whenever one does', () => {
  let compared = 0;
  for (const seed of range(200)) {
    const graph = timingGraphOf(netlistOf(awkwardBlif(KINDS[seed % KINDS.length], new Random(seed))), new Set());
    if (graph.gates.length < 2 || graph.gates.length > 4) continue;
    const choices = graph.gates.map(({ fanins }) => (fanins.length > 0 ? [-3, -2, -1, 0, 1, 2, 3] : [0, 1, 2, 3]));
    const all = combinations(Object.fromEntries(choices.entries())).map((shifts) => [
      ...range(graph.inputCount).fill(0),
      ...Object.values(shifts),
    ]);
    const limits = { levels: 1 + (seed % 2), latency: seed % 3 === 0 ? 1 : 0 };
    const price = (shifts: number[]) => priceOf(graph, shifts, limits.latency, limits.levels);
    const found = retime(graph, limits);
    if (found?.shifts.some((shift) => Math.abs(shift) > 3)) continue;
    expect(found ? price([...found.shifts]) : Infinity, `seed ${seed}`).toBe(Math.min(...all.map(price)));
    compared++;
  }
  expect(compared).toBeGreaterThan(30);
});

describe('a register', () => {
  const XOR = '10 1\n01 1';

  test('on each input moves into the logic, and takes no tile of its own', async () => {
    const text = `.model m\n.inputs a b c\n.outputs y\n.latch a p 1\n.latch b q 0\n.latch c r 1\n.names p q n\n${XOR}\n.names n r y\n11 1\n`;
    const cells = retimeNetlist(netlistOf(text), { levels: 2 }, tools)!;
    expect(cells.cells).toMatchObject([{ registered: false }, { registered: true, initial: 1 }]);
    expect((await verifyEquivalence(blif(text), cells)).result).toBe('equivalent');
    const other = blif(text.replace('q 0', 'q 1'));
    const lying = { ...cells, taps: cells.taps.map((tap) => ({ ...tap, initial: 1 as const })) };
    expect(liftArray(lying)).toHaveProperty('imbalance');
    expect((await verifyEquivalence(other, lying)).result).toBe('different');
  });

  test('whose initial value no past explains is gated, within a gate that has room', () => {
    // The two registers start at 1, but their gates are never 1 together.
    const text = `.model m\n.inputs a b c\n.outputs p q\n.names a b n\n${XOR}\n.names n c m\n${XOR}\n.names m n x\n11 1\n.names m n y\n00 1\n.latch x p 1\n.latch y q 1\n`;
    const cells = retimeNetlist(netlistOf(text), { levels: 2, latency: 0 }, tools)!;
    expect(wrongResults(text, cells, new Random(1))).toEqual([]);
    expect(cells.cells.filter(({ fanins }) => fanins.length === 0)).toHaveLength(1);
    expect(cells.cells.filter(({ fanins }) => fanins.length === 3)).toHaveLength(1);
  });

  test('in a long delay line, all of whose stages are read, is still proved', () => {
    const lines = range(40).flatMap((stage) => [
      `.latch q${stage} q${stage + 1} ${stage % 2}`,
      `.names s${stage} q${stage + 1} s${stage + 1}\n${XOR}`,
    ]);
    const text = `.model m\n.inputs q0 s0\n.outputs s40\n${lines.join('\n')}\n`;
    expect(isProvedByInduction(text, retimeNetlist(netlistOf(text), { levels: 1 }, tools)!)).toBe(true);
  });
});
