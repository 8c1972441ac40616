import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import type { Comparison } from '../../src/experiments/comparison.js';
import { limen, scratch } from '../support/tools.js';

const AND = '.model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n';
const XOR = '.model m\n.inputs a b\n.outputs y\n.names a b y\n10 1\n01 1\n';
const flowOf = (design: string) =>
  `{ format: 1, designs: [${design}], architectures: [lut4, fptla], options: { effort: fast, optimize: false,` +
  ' stopAfter: map } }';
const text = (folder: string, file: string) => readFileSync(join(folder, file), 'utf8');
const rowsIn = (folder: string, out = 'o') => (JSON.parse(text(folder, `${out}/results.json`)) as Comparison).rows;

/** Runs a sweep with an sbatch of the given body, in which `task N` runs a task in its own folder as Slurm would. */
function submit(folder: string, body: string, ...words: string[]) {
  const script = `#!/bin/bash
while [[ $1 == --* ]]; do [[ $1 == --chdir=* ]] && logs=\${1#*=}; shift; done
command=("$@")
task() { (cd "$logs" && SLURM_ARRAY_TASK_ID=$1 sh "\${command[@]}" >> "7_$1.log" 2>&1); }
${body}
`;
  writeFileSync(join(folder, 'sbatch'), script, { mode: 0o755 });
  const command = [resolve('dist/cli/main.js'), 'sweep', 'flow.yaml', '--slurm', '--out', 'o', ...words];
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}` };
  return spawnSync(process.execPath, command, { cwd: folder, env, encoding: 'utf8' });
}

test('a design that is edited during a sweep, and changed back, is built as it was planned', () => {
  const program = `
    import { writeFileSync } from 'node:fs';
    import { sweep } from ${JSON.stringify(pathToFileURL(resolve('dist/index.js')).href)};
    const onProgress = ({ stage }) => stage.includes('jobs') && writeFileSync('a.blif', ${JSON.stringify(XOR)});
    const { rows } = await sweep('flow.yaml', { out: 'o', workers: 1, onProgress });
    const edited = await sweep('flow.yaml', { workers: 1 });
    console.log(JSON.stringify([rows, edited.rows].map((each) => each[1].cells.logic)));`;
  const folder = scratch({ 'a.blif': AND, 'flow.yaml': flowOf('a.blif'), 'main.mjs': program });
  const { stdout } = spawnSync(process.execPath, ['main.mjs'], { cwd: folder, encoding: 'utf8' });
  // An AND is one threshold gate, and an XOR is not.
  const [planned, edited] = JSON.parse(stdout) as number[];
  expect([planned, edited > 1]).toEqual([1, true]);
  writeFileSync(join(folder, 'a.blif'), AND);
  expect(limen(['sweep', 'flow.yaml', '--out', 'o'], folder).stdout).toContain('Ran 0 of 2');
});

test("tasks get the submitter's design, and it is read again only when a file would answer differently", () => {
  const folder = scratch({ 'op.vh': '`define OP &\n', 'flow.yaml': flowOf('rtl/gate.v') });
  mkdirSync(join(folder, 'rtl'));
  const verilog = `module core(input a, b, output y); assign y = a \`OP b; endmodule
    module gate(input a, b, output y); core inner(a, b, y); endmodule
    module spare(input a, output y); assign y = a; endmodule`;
  writeFileSync(join(folder, 'rtl/gate.v'), `\`include "op.vh"\n${verilog}`);
  const edit = 'cp op.vh kept; echo "\\`define OP ^" > op.vh; echo 7; task 1; task 1; cp kept op.vh';
  expect(submit(folder, edit, '--shards', '1')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('o/slurm/7_1.log'),
  });
  // The second try stands for a requeued task.
  expect(text(folder, 'o/slurm/7_1.log')).toMatch(/Ran 2 of[^]*Ran 0 of/);
  const first = rowsIn(folder);
  expect(first[1]).toMatchObject({ cells: { logic: 1 }, warnings: [expect.stringContaining('top module')] });

  // Each reading of the design is stored anew.
  const stored = readdirSync(join(folder, 'o/jobs')).filter((name) => name.endsWith('.design'));
  const readAt = () => statSync(join(folder, 'o/jobs', stored[0])).mtimeMs;
  const firstReadAt = readAt();
  expect(limen(['sweep', 'flow.yaml', '--out', 'o'], folder).stdout).toContain('Ran 0 of 2');
  expect([readAt(), rowsIn(folder)]).toEqual([firstReadAt, first]);

  // A new file beside the design hides the include.
  writeFileSync(join(folder, 'rtl/op.vh'), '`define OP ^\n');
  expect(limen(['sweep', 'flow.yaml', '--out', 'o'], folder).stdout).toContain('Ran 2 of 2');
  expect(readAt()).toBeGreaterThan(firstReadAt);
  expect(rowsIn(folder)[1]).not.toMatchObject({ cells: { logic: 1 } });
});

const PLUGIN = {
  'plugin.mjs': "import './first.mjs';\nexport default { name: 'mine', create() {} };\n",
  'first.mjs': "import './second.cjs';\n",
  'second.cjs': "require('./third.json');\n",
  'third.json': '1',
  'a.blif': AND,
  'flow.yaml': flowOf('a.blif').replace('lut4, ', ''),
};

test('the key covers all that a plug-in imports', () => {
  const folder = scratch(PLUGIN);
  const keyNow = (): string => {
    const words = ['sweep', 'flow.yaml', '--out', 'o', '--plugin', 'plugin.mjs', '--shard', '2/2', '--json'];
    return (JSON.parse(limen(words, folder).stdout) as Comparison).rows[0].job;
  };
  const keys = [keyNow(), keyNow()];
  for (const file of ['first.mjs', 'second.cjs', 'third.json'] as const) {
    writeFileSync(join(folder, file), `${PLUGIN[file]}2`);
    keys.push(keyNow());
  }
  expect([keys[0], new Set(keys).size]).toEqual([keys[1], 4]);
});

test('a task refuses a plug-in whose import was edited, even if it is changed back', () => {
  const folder = scratch(PLUGIN);
  const edit = 'echo 7; echo 2 > third.json; task 1; status=$?; printf 1 > third.json; exit $status';
  expect(submit(folder, edit, '--plugin', 'plugin.mjs').status).toBe(3);
  expect(rowsIn(folder)).toMatchObject([{ status: 'crashed', reason: expect.stringContaining('has changed since') }]);
  expect(submit(folder, 'echo 7; task 1', '--plugin', 'plugin.mjs').status).toBe(0);
  expect(rowsIn(folder)).toMatchObject([{ status: 'done' }]);
});

test("sbatch's error and status are never dropped, and a failed task's rows say why", () => {
  const folder = scratch({ 'a.blif': AND, 'flow.yaml': flowOf('a.blif') });
  expect(submit(folder, 'echo Welcome; echo "no such partition" >&2; exit 1')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/status 1.*no such partition/),
  });
  const killed = 'echo 7; task 1; echo "out of memory" > "$logs/7_2.log"; echo "lost touch" >&2; exit 9';
  expect(submit(folder, killed)).toMatchObject({ status: 3, stderr: expect.stringContaining('status 9: lost touch') });
  expect(rowsIn(folder)).toMatchObject([
    { status: 'done' },
    { status: 'crashed', reason: expect.stringMatching(/o\/slurm\/7_2.log.*out of memory/) },
  ]);
  expect(submit(folder, 'echo 8')).toMatchObject({ status: 3, stderr: expect.stringContaining('left no log') });
});

test('a design that cannot be read is a row with its reason', () => {
  const folder = scratch({ 'a.blif': AND, 'bad.bench': 'nonsense', 'flow.yaml': flowOf('a.blif, bad.bench') });
  expect(limen(['sweep', 'flow.yaml', '--out', 'o', '--timeout', '60'], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Left out of every mean: bad,'),
  });
  expect(rowsIn(folder).slice(2)).toMatchObject(
    Array(2).fill({ status: 'bad-input', effort: 'fast', reason: expect.stringContaining('bad.bench:1') }),
  );
});

test('a 5-LUT is never called plain lut4', () => {
  const folder = scratch({ 'a.blif': AND });
  const settings = ['--set', 'cell.inputs=5', '--effort', 'fast', '--activity', '0.5', '--out', 'o'];
  const compared = limen(['compare', 'a.blif', '--arch', 'fptla,lut4', '--baseline', 'lut4', ...settings], folder);
  const drawn = text(folder, 'o/report.html');
  const expected = { overrides: { 'cell.inputs': 5 }, effort: 'fast', options: { activity: 0.5 } };
  expect(rowsIn(folder)[1]).toMatchObject({ ...expected, configuration: 'lut4', label: 'lut4 cell.inputs=5' });
  expect(text(folder, 'o/results.csv')).toContain(',lut4 cell.inputs=5,5,,fast,0.5,');
  const reported = limen(['report', 'o/results.json', '--baseline', 'lut4 cell.inputs=5'], folder);
  const ran = limen(['run', 'a.blif', '--arch', 'lut4', ...settings], folder);
  expect(JSON.parse(text(folder, 'o/report.json'))).toMatchObject(expected);
  for (const shown of [compared.stdout, drawn, reported.stdout, ran.stdout, text(folder, 'o/report.html')]) {
    expect(shown).not.toMatch(/lut4(?!(-unpipelined|-pipelined)? cell.inputs=5)/);
    expect(shown).toContain('effort fast, activity=0.5');
  }
});
