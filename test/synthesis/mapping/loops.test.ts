import { expect, test } from 'vitest';
import { simulateVectors } from '../../../src/analysis/simulation/simulate.js';
import { type Bit, range } from '../../../src/base/arrays.js';
import { Random } from '../../../src/base/random.js';
import { loadSat } from '../../../src/engines/sat.js';
import type { CellNetlist } from '../../../src/logic/cell-netlist.js';
import { netlistToDesign } from '../../../src/logic/convert.js';
import type { Design } from '../../../src/logic/design.js';
import { movedRegisterFormula, movedRegisterName } from '../../../src/logic/moved-registers.js';
import { depthOf, type Netlist, tidy } from '../../../src/logic/netlist.js';
import { asStreams, interleaveNetlist } from '../../../src/logic/streams.js';
import { TruthTable } from '../../../src/logic/truth-table.js';
import type { GateLibrary } from '../../../src/synthesis/library.js';
import { withCriticalRegistersMoved } from '../../../src/synthesis/mapping/cross-registers.js';
import { mapDesign } from '../../../src/synthesis/mapping/mapper.js';
import { insertBuffers } from '../../../src/synthesis/pipelining/balance.js';
import { schedulePhases } from '../../../src/synthesis/pipelining/phase-schedule.js';
import { loopBound } from '../../../src/synthesis/pipelining/register-plan.js';
import { verifyEquivalence } from '../../../src/verify/equivalence.js';
import { followsByInduction } from '../../../src/verify/induction.js';
import { blif } from '../../support/designs.js';

const library: GateLibrary = { mostInputs: 3, cost: ({ variables }) => (variables <= 3 ? 1 : undefined) };
const engine = await loadSat();
const tools = { library, engine };
const xor = (first: string, second: string, result: string) => `.names ${first} ${second} ${result}\n10 1\n01 1\n`;
const map = (design: Design, throughRegisters: boolean) =>
  mapDesign(design, library, { countBuffers: true, effort: 'fast', throughRegisters });
const cellsOf = (netlist: Netlist, phases = 1) =>
  insertBuffers(netlist, schedulePhases(netlist, phases, { effort: 'fast', tools }));
const isProved = async (design: Design, cells: CellNetlist) =>
  (await verifyEquivalence(design, cells, { seconds: 1 })).result === 'equivalent';

function randomNetlist(seed: number): Netlist {
  const random = new Random(seed);
  const [first, gateCount] = [6, 12];
  const gates = range(gateCount).map((gate) => {
    const fanins = [...new Set([first + gate - 1 - random.below(3), random.below(first + gate), random.below(first)])];
    const rows = random.below(256);
    return { fanins, table: TruthTable.fromRows(fanins.length, (row) => (rows >> row) & 1) };
  });
  const next = () => (random.below(5) === 0 ? random.below(first) : first + random.below(gateCount));
  return tidy({
    name: 'n',
    inputs: ['a', 'b'],
    registers: range(4).map((index) => ({ name: `r${index}`, next: next(), initial: random.below(2) as Bit })),
    gates,
    outputs: [first + gateCount - 1, next()].map((signal, index) => ({ name: `o${index}`, signal })),
  });
}

test('retimed registers start right with any phases and streams, and never lengthen the interval', async () => {
  const random = new Random(1);
  const vectors = range(40).map(() => range(2).map(() => random.below(2) as Bit));
  const seen = { shorter: 0, caught: 0 };
  for (const seed of range(60)) {
    const netlist = interleaveNetlist(randomNetlist(seed), 1 + (seed % 4));
    const phases = 1 + (seed % 3);
    const { design } = netlistToDesign(netlist);
    const expected = simulateVectors(design, vectors);
    const cells = cellsOf(netlist, phases);
    expect(simulateVectors(cells, vectors)).toEqual(expected);
    expect(await isProved(design, cells)).toBe(true);
    const gated = schedulePhases(netlist, phases, { effort: 'fast' });
    expect(cells.pipeline.interval).toBeLessThanOrEqual(gated.interval);
    seen.shorter += Number(cells.pipeline.interval < gated.interval);

    const isRegister = (cell: number) => cells.taps.some(({ signal }) => signal === 2 + cell);
    const past = cells.cells.findIndex(({ initial }, cell) => initial === 1 && !isRegister(cell));
    if (past < 0) continue;
    const faulty = { ...cells, cells: cells.cells.with(past, { ...cells.cells[past], initial: 0 }) };
    if (simulateVectors(faulty, vectors).join() === expected.join()) continue;
    expect(await isProved(design, faulty)).toBe(false);
    seen.caught++;
  }
  expect(seen.shorter).toBeGreaterThan(3);
  expect(seen.caught).toBeGreaterThan(0);
});

test('a register whose initial value no past explains is gated', async () => {
  // The two registers always take opposite values, but both start at 0.
  const design = blif(
    `.model m\n.inputs a b c\n.outputs p q\n${xor('a', 'b', 's')}${xor('s', 'c', 't')}${xor('t', 'p', 'u')}` +
      '.names u v\n0 1\n.latch u p 0\n.latch v q 0\n',
  );
  const cells = cellsOf(tidy(design.asWritten!()!));
  expect(cells.cells.filter(({ fanins }) => fanins.length === 0)).toHaveLength(1);
  expect(cells.pipeline.interval).toBe(1);
  expect(await isProved(design, cells)).toBe(true);
});

test('logic before a loop is mapped so that the loop keeps one gate', async () => {
  const inputs = range(5).map((index) => `x${index}`);
  const chain = inputs.slice(1).map((input, index) => xor(index ? `s${index}` : 'x0', input, `s${index + 1}`));
  const design = blif(
    `.model m\n.inputs ${inputs.join(' ')} e\n.outputs r\n${chain.join('')}${xor('s4', 'r', 't')}` +
      '.names t e d\n11 1\n.latch d r 1\n',
  );
  const mapped = await map(design, true);
  expect([loopBound(mapped), depthOf(mapped)]).toEqual([1, 3]);
  expect(await isProved(design, cellsOf(mapped))).toBe(true);
});

/** Three registers that only one gate reads, which fills a cell. Across them, the whole loop fits one. */
const narrow = blif(
  `.model m\n.inputs a b\n.outputs h\n.names p q r h\n111 1\n${xor('h', 'a', 'u')}${xor('h', 'b', 'v')}` +
    '.names h a w\n00 0\n.latch u p 1\n.latch v q 1\n.latch w r 1\n',
);

test('mapping across registers shortens a loop, and is proved without model checking', async () => {
  expect(loopBound(await map(narrow, false))).toBe(2);
  const crossed = await map(narrow, true);
  expect(cellsOf(crossed).pipeline.interval).toBe(1);
  expect(followsByInduction(narrow, netlistToDesign(crossed).design, engine, {})).toBe(true);
  expect(await isProved(narrow, cellsOf(crossed))).toBe(true);
  expect(await isProved(narrow, asStreams(cellsOf(interleaveNetlist(crossed, 3)), 3))).toBe(true);
});

test("a moved register's name proves nothing that is false", async () => {
  const crossed = await map(narrow, true);
  const [register] = crossed.registers;
  const follows = (change: Partial<typeof register>) =>
    followsByInduction(
      narrow,
      netlistToDesign({ ...crossed, registers: [{ ...register, ...change }] }).design,
      engine,
      {},
    );
  expect(follows({})).toBe(true);
  expect(follows({ initial: register.initial ? 0 : 1 })).toBe(false);
  expect(follows({ next: 0 })).toBe(false);
  for (const name of ['moved ["0x8","p","q"]', 'moved ["0x80","p","q","z"]', 'moved [7]', 'moved [[]']) {
    expect(follows({ name })).toBe(false);
  }
});

test('names of moved registers nest, keep any text, and carry the turn of a stream', () => {
  const table = TruthTable.fromRows(2, (row) => row === 1);
  const name = movedRegisterName(table, [movedRegisterName(table, ['a[0]', '"]']), 'c']);
  const inner = { table, operands: ['a[0] (turn 1)', '"] (turn 1)'] };
  expect(movedRegisterFormula(`${name} (turn 1)`)).toEqual({ table, operands: [inner, 'c (turn 1)'] });
});

test('moving registers keeps the behaviour of random netlists', () => {
  const random = new Random(2);
  const vectors = range(40).map(() => range(2).map(() => random.below(2) as Bit));
  const behaviour = (netlist: Netlist) => simulateVectors(netlistToDesign(netlist).design, vectors);
  const pairs = range(100).flatMap((seed) => {
    const netlist = randomNetlist(seed);
    const moved = withCriticalRegistersMoved(netlist, 1);
    return moved ? [[netlist, moved]] : [];
  });
  expect(pairs.length).toBeGreaterThan(10);
  for (const [netlist, moved] of pairs) expect(behaviour(moved)).toEqual(behaviour(netlist));
});
