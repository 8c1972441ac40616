import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { call, limen, scratch } from '../support/tools.js';

const SUM = '.model m\n.inputs a b c\n.outputs y\n.names a b c y\n100 1\n010 1\n001 1\n111 1\n';
const flowOf = (energies: string) =>
  '{ format: 1, designs: [a.blif], architectures: [fptla], options: { effort: fast, optimize: false },' +
  ` parameters: { routing.fcIn: [0.5, 1], device.cell.clockEnergyFj: [${energies}] } }`;

/** An entry that is written again gets another inode. */
const entriesIn = (folder: string) => readdirSync(folder).map((name) => `${name} ${statSync(join(folder, name)).ino}`);

test('a sweep gives the same bytes with and without the store, and a later one only prices again', () => {
  const folder = scratch({ 'a.blif': SUM, 'flow.yaml': flowOf('10, 20'), 'later.yaml': flowOf('30') });
  const results = (out: string, ...words: string[]) => {
    expect(limen(['sweep', 'flow.yaml', '--out', out, ...words], folder).status).toBe(0);
    const bitstreams = readdirSync(join(folder, out, 'jobs')).filter((name) => name.endsWith('.bit'));
    return ['results.json', ...bitstreams.map((name) => `jobs/${name}`)].map((name) =>
      readFileSync(join(folder, out, name), 'latin1'),
    );
  };
  expect(results('shared', '--workers', '2')).toEqual(results('alone', '--workers', '1', '--no-store'));
  expect(existsSync(join(folder, 'alone/stages'))).toBe(false);
  const entries = entriesIn(join(folder, 'shared/stages'));
  const countOf = (stage: string) => entries.filter((name) => name.startsWith(stage)).length;
  expect(['map', 'place', 'route'].map(countOf)).toEqual([1, 2, 2]);

  const later = limen(['sweep', 'later.yaml', '--out', 'later', '--store', 'shared/stages'], folder);
  const words = ['run', 'a.blif', '--arch', 'fptla', '--effort', 'fast', '--no-optimize', '--no-pictures'];
  const single = limen([...words, '--store', 'shared/stages'], folder);
  expect([later.stdout, single.stdout]).toEqual([
    expect.stringContaining('Ran 2 of'),
    expect.stringContaining('proved'),
  ]);
  expect(entriesIn(join(folder, 'shared/stages'))).toEqual(entries);
});

test('an edited plug-in gets none of the stages from before, and a program that loads one gets no store', () => {
  const program = `import { loadPlugins, loadTarget, readDesign, run } from ${JSON.stringify(resolve('dist/index.js'))};
    await loadPlugins('plugin.mjs');
    const { design } = await readDesign('a.blif');
    const options = { effort: 'fast', optimize: false, stopAfter: 'map', store: 'unused' };
    const own = loadTarget('lut4', { 'cell.family': 'mine', 'device.family': 'mine' });
    console.log((await run(design, own, options)).warnings.join());`;
  const plugin = `import { loadTarget, z } from 'limen';
    import './helper.mjs';
    const { cell } = loadTarget('lut4');
    export default { name: 'mine', parameters: { inputs: z.number() }, figures: z.looseObject({}), create: () => cell };`;
  const folder = scratch({ 'a.blif': SUM, 'plugin.mjs': plugin, 'helper.mjs': '', 'main.mjs': program });
  const mappings = () => {
    const family = ['--plugin', 'plugin.mjs', '--set', 'cell.family=mine', '--set', 'device.family=mine'];
    const quick = ['--no-optimize', '--stop-after', 'map', '--no-pictures'];
    limen(['run', 'a.blif', '--arch', 'lut4', ...family, ...quick, '--store', 's'], folder);
    return readdirSync(join(folder, 's')).filter((name) => name.startsWith('map')).length;
  };
  const before = [mappings(), mappings()];
  writeFileSync(join(folder, 'helper.mjs'), '// edited');
  expect([...before, mappings()]).toEqual([1, 1, 2]);
  expect(call(process.execPath, ['main.mjs'], folder)).toContain('no stages are stored');
  expect(existsSync(join(folder, 'unused'))).toBe(false);
});
