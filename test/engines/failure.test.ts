import { afterEach, expect, test, vi } from 'vitest';
import { EngineError } from '../../src/engines/failure.js';
import { loadGlpk, loadHighs } from '../../src/engines/integer-program.js';
import { loadSat } from '../../src/engines/sat.js';
import { loadSpice } from '../../src/engines/spice.js';
import { hybridize } from '../../src/flow/hybridize.js';
import { identifyGate } from '../../src/flow/identify-gate.js';
import { readDesign } from '../../src/flow/read.js';
import { parseFunction } from '../../src/formats/function.js';
import { parseBlif } from '../../src/formats/netlists/blif-reader.js';
import { scratchFile } from '../support/tools.js';

const { broken, trap } = vi.hoisted(() => ({
  broken: new Map<string, () => unknown>(),
  trap: () => {
    throw new RangeError('memory access out of bounds');
  },
}));
afterEach(() => broken.clear());

vi.mock('glpk.js/node', async (load) => {
  const glpk = await (await load<typeof import('glpk.js/node')>()).default();
  const solve: typeof glpk.solve = (...given) => (broken.get('GLPK')?.() as never) ?? glpk.solve(...given);
  return { default: () => ({ ...glpk, solve }) };
});
vi.mock('highs', async (load) => {
  const highs = await (await load<{ default: typeof import('highs').default.default }>()).default();
  const createModel: typeof highs.createModel = (...given) => {
    const getModelStatus = broken.get('HiGHS');
    if (!getModelStatus) return highs.createModel(...given);
    const nothing = () => undefined;
    const getObjectiveValue = () => Infinity;
    return { options: { set: nothing }, run: nothing, dispose: nothing, getModelStatus, getObjectiveValue } as never;
  };
  return { default: () => ({ constants: highs.constants, createModel }) };
});
vi.mock('@yowasp/yosys', () => ({ Exit: class extends Error {}, runYosys: trap }));
vi.mock('eecircuit-engine', () => ({
  Simulation: class {
    start = () => Promise.resolve();
    setNetList = () => undefined;
    runSim = () => Promise.resolve({ dataType: 'real', data: [] });
    getError = () => ['malloc: out of memory'];
  },
}));

const [GLPK_UNDEFINED, HIGHS_SOLVE_ERROR, HIGHS_TIME_LIMIT] = [1, 4, 13];
const IMPOSSIBLE = { variables: [{ cost: 1 }], constraints: [{ terms: [[0, 1]] as [number, number][], upper: -1 }] };

test('both solvers still find a program infeasible', async () => {
  expect((await loadGlpk())(IMPOSSIBLE, 10).status).toBe('infeasible');
  expect((await loadHighs())(IMPOSSIBLE, 10).status).toBe('infeasible');
});

test.each([trap, () => ({ result: { status: GLPK_UNDEFINED } })])(
  'GLPK failing is not "no such gate"',
  async (fail) => {
    broken.set('GLPK', fail);
    const wanted = parseFunction('[15,13,11,9,8,7,6,5,4,3,3,2,2,1,1;45]');
    await expect(identifyGate(wanted)).rejects.toThrow('GLPK stopped without an answer');
  },
);

test.each([trap, () => HIGHS_SOLVE_ERROR])('HiGHS failing is not a lack of time', async (fail) => {
  broken.set('HiGHS', fail);
  await expect(identifyGate(parseFunction('a^b'), { order: 2 })).rejects.toThrow('HiGHS stopped without an answer');
});

test('when time does run out, the known gate is the answer', async () => {
  broken.set('HiGHS', () => HIGHS_TIME_LIMIT);
  const gate = await identifyGate(parseFunction('a&(b|c|d)'), { deviation: 0.0002 });
  expect(gate).toMatchObject({ cost: 19, minimal: false });
  expect(await identifyGate(parseFunction('a^b'), { order: 2 })).toMatchObject({ undecided: true });
});

test('a trap in Yosys is not bad input, and one in ABC is not infeasible', async () => {
  await expect(readDesign(scratchFile('m.v', 'module m(); endmodule'))).rejects.toThrow(EngineError);
  const { design } = parseBlif('.model m\n.inputs a\n.outputs q\n.latch d q 0\n.names a q d\n10 1\n', 'm.blif');
  await expect(hybridize(design, { effort: 'fast' })).rejects.toThrow('ABC stopped without an answer');
});

test('ngspice out of memory gives no traces', async () => {
  await expect((await loadSpice()).run('')).rejects.toThrow('ngspice stopped without an answer: malloc');
});

test.each([Infinity, 2 ** 32])('a budget of %d conflicts does not stop CaDiCaL at once', async (conflicts) => {
  const solver = (await loadSat())();
  for (let signs = 0; signs < 32; signs++) {
    solver.addClause([1, 2, 3, 4, 5].map((variable) => ((signs >> (variable - 1)) & 1 ? variable : -variable)));
  }
  expect(solver.solve({ assumptions: [], conflicts })).toBe('unsatisfiable');
  solver.dispose();
  expect(() => solver.solve({ assumptions: [], conflicts })).toThrow('CaDiCaL stopped without an answer');
});
