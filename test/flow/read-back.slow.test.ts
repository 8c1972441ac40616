import { afterEach, describe, expect, test, vi } from 'vitest';
import { hybridizeToFiles } from '../../src/flow/hybrid-files.js';
import { synthesizeFile } from '../../src/flow/synthesize.js';
import { parseBlif } from '../../src/formats/netlists/blif-reader.js';
import { parseThreshold } from '../../src/formats/netlists/th.js';
import { multiplier, truthRows } from '../support/designs.js';

type Fault = (text: string) => string;

const { faults, faulty } = vi.hoisted(() => {
  const faults = new Map<string, Fault>();
  const faulty = async (load: () => Promise<unknown>, writer: string) => {
    const module = (await load()) as Record<string, (...given: unknown[]) => string>;
    const write = (...given: unknown[]) => (faults.get(writer) ?? String)(module[writer](...given));
    return { ...module, [writer]: write };
  };
  return { faults, faulty };
});
vi.mock('../../src/formats/netlists/th.js', (load) => faulty(load, 'writeThreshold'));
vi.mock('../../src/formats/netlists/blif-writer.js', (load) => faulty(load, 'writeBlif'));
vi.mock('../../src/formats/verilog/writer.js', (load) => faulty(load, 'writeVerilog'));
vi.mock('../../src/hybrid/writers/structural.js', (load) => faulty(load, 'writeStructural'));
afterEach(() => faults.clear());

const QUICK = { optimize: false, effort: 'fast' } as const;
const { design: falling } = parseBlif(
  `.model m\n.inputs clk a b\n.outputs y z\n.latch d r fe clk 1\n.latch r s fe clk 0
.latch a unread fe clk 0
.names a b s d\n11- 1\n--0 1\n.names r a y\n10 1\n.names s z\n1 1\n`,
  'm.blif',
);
const replacing =
  (old: string | RegExp, text: string): Fault =>
  (written) =>
    written.replace(old, text);

describe('synth', () => {
  test.each([
    ['out.th', ['initial-values-ignored']],
    ['out.blif', undefined],
    ['out.v', undefined],
  ])('%s is proved under names that it cannot spell, and says what it loses', async (file, kinds) => {
    const design = {
      ...falling,
      inputs: ['a b', 'a_b'],
      outputs: falling.outputs.map((output, index) => ({ ...output, name: ['1é#', 'clk'][index] })),
      registers: falling.registers.map((register, index) => ({ ...register, name: ['z z', 'clk', 'unread'][index] })),
    };
    const { report, text } = await synthesizeFile(design, file, QUICK);
    expect(report.verified).toBe('proved');
    expect(report.qualifications?.map(({ kind }) => kind)).toEqual(kinds);
    expect(text).toMatch(/a_b_1\W+(input \\)?a_b\s/);
  });

  test.each<[string, string, string, Fault]>([
    ['a weight', 'out.th', 'writeThreshold', replacing(/^1 1$/m, '-1 0')],
    ['a cut', 'out.th', 'writeThreshold', (text) => text.slice(0, text.lastIndexOf('.threshold'))],
    ['a cube', 'out.blif', 'writeBlif', replacing(/^1 1$/m, '0 1')],
    ['swapped names', 'out.blif', 'writeBlif', (text) => text.replace(/\b[ab]\b/g, (old) => (old === 'a' ? 'b' : 'a'))],
    ['the edge', 'out.blif', 'writeBlif', replacing(/ fe NIL/g, '')],
    ['a lost 0', 'out.blif', 'writeBlif', replacing('NIL 0', 'NIL 3')],
    ['an operator', 'out.v', 'writeVerilog', replacing('&', '|')],
    ['the edge', 'out.v', 'writeVerilog', replacing(/negedge/g, 'posedge')],
    ['a lost 1', 'out.v', 'writeVerilog', replacing("= 1'b1;", ';')],
  ])('a fault in %s withholds %s', async (_, file, writer, fault) => {
    faults.set(writer, fault);
    await expect(synthesizeFile(falling, file, QUICK)).rejects.toThrow(`${file} failed its proof, and is withheld`);
  });

  test('an approximate file is proved against the approximate network', async () => {
    const approximate = () => synthesizeFile(multiplier(3), 'out.th', { ...QUICK, errorRate: 0.2 });
    expect((await approximate()).report).toMatchObject({ verified: 'approximate', approximation: { proved: true } });
    faults.set('writeThreshold', replacing(/^1 1$/m, '-1 0'));
    await expect(approximate()).rejects.toThrow('withheld');
  });

  test.each(['out.th', 'out.blif'])('weights just under the limit are exact in %s', async (file) => {
    const heavy = 2 ** 48;
    const inner = `.threshold a b c g\n${heavy + 1} ${heavy} -1 ${2 * heavy + 1}`;
    const gates = `${inner}\n.threshold g c y\n${heavy} 3 ${heavy}`;
    const { design } = parseThreshold(`.model m\n.input a b c\n.output y\n${gates}\n`, 'm.th');
    const { text } = await synthesizeFile(design, file, { passes: ['collapse', 'rewire', 'extract', 'phases'] });
    const read = (file === 'out.th' ? parseThreshold(text, file) : parseBlif(text, file)).design;
    expect(truthRows(read)).toEqual(['00010000']);
  });
});

describe('hybridize', () => {
  const hybridize = () => hybridizeToFiles(falling, { effort: 'fast', cycles: 8 });
  /** The hybrid is written first, and the baseline second. */
  const onCall = (wanted: number, fault: Fault): Fault => {
    let calls = 0;
    return (text) => (++calls === wanted ? fault(text) : text);
  };

  test('the falling edge is in every netlist, the constraints and the report', async () => {
    const { report, files } = await hybridize();
    expect(report).toMatchObject({ verified: 'proved', clockEdge: 'falling' });
    expect(files.get('hybrid.blif')).toContain(' fe ');
    expect(files.get('hybrid.sdc')?.match(/_delay -clock clk -clock_fall/g)).toHaveLength(3);
  });

  test.each<[string, string, string, Fault]>([
    ['a pin', 'hybrid.v', 'writeStructural', onCall(1, replacing(/\(\\a \)/g, '(\\b )'))],
    ['a pin', 'baseline.v', 'writeStructural', onCall(2, replacing(/\(\\a \)/g, '(\\b )'))],
    ['the clock', 'hybrid.v', 'writeStructural', replacing(/(CL?K )\(clk_inverted\)/g, '$1(clk)')],
    ['an initial value', 'hybrid.v', 'writeStructural', replacing('`LIMEN_STARTS_HIGH ', '')],
    ['a cube', 'hybrid.blif', 'writeBlif', replacing(/1 1\n\.end/, '0 1\n.end')],
  ])('a fault in %s withholds %s', async (_, file, writer, fault) => {
    faults.set(writer, fault);
    await expect(hybridize()).rejects.toThrow(`${file} failed its proof, and is withheld`);
  });
});
