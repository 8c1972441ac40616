import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadTarget } from '../../src/cells/target.js';
import { simulateCell, wireCell } from '../../src/flow/spice.js';
import { parseFunction } from '../../src/formats/function.js';
import { call, limen, scratch, testWith } from '../support/tools.js';

const wire = (arch: string, text: string) =>
  [wireCell(parseFunction(text).table, loadTarget(arch)), loadTarget(arch)] as const;

test.each([
  ['fptla', '[2,-1,1;1]'],
  ['lut4', 'a !b'],
  ['ple3', 'x y + y !z + x !z'],
  ['rtlg', 'a | b c'],
  ['ktg', 'a !c | b c'],
])('%s gives %s', async (arch, text) => {
  const { report } = await simulateCell(...wire(arch, text));
  expect([report.observed, report.delayPs > 10, report.energyFj > 1]).toEqual([report.expected, true, true]);
});

test.each([
  ['andXor', '00010110'],
  ['xorNor', '01101000'],
  ['bufInv', '0110'],
  ['mux', '01010011'],
  ['buf', '01'],
])('the MOBILE gate %s gives %s', async (part, observed) => {
  expect((await simulateCell(...wire('ple3', '0'), { part })).report).toMatchObject({ observed, passed: true });
});

test('a wrong control bit, and gross mismatch, show in the truth table', async () => {
  const [wired, target] = wire('rtlg', 'a b');
  expect((await simulateCell({ ...wired, control: wire('rtlg', 'a | b')[0].control }, target)).report).toMatchObject({
    observed: '0111',
    passed: false,
  });
  expect(
    (await simulateCell(...wire('ple3', '0'), { part: 'andXor', trials: 5, mismatch: 20 })).report.mismatch
      ?.failureRate,
  ).toBeGreaterThan(0);
});

testWith('ngspice')("the deck gives the same delay in Debian's ngspice, and the device that it writes loads", () => {
  const folder = scratch({ '.spiceinit': 'set num_threads=1\n' });
  const report = JSON.parse(
    limen(['spice', 'a', '--arch', 'fptla', '--out', '.', '--write-device', 'device.yaml', '--json'], folder).stdout,
  );
  // The second pattern raises the output, after the clock edge at 2.82 ns.
  writeFileSync(
    `${folder}/cell.cir`,
    readFileSync(`${folder}/cell.cir`, 'utf8').replace(
      '.end',
      '.measure tran risen when v(out)=0.6 rise=last\n.measure tran fallen when v(out)=0.6 fall=last\n.end',
    ),
  );
  const log = call('ngspice', ['-b', 'cell.cir'], folder);
  const delays = [
    ['risen', 2820],
    ['fallen', 1620],
  ].map(([name, edge]) => 1e12 * Number(new RegExp(`${name}\\s*=\\s*(\\S+)`).exec(log)![1]) - Number(edge));
  expect(Math.max(...delays) / report.delayPs).toBeCloseTo(1, 1);
  // The routing is left to the process.
  expect(loadTarget('fptla', { device: `${folder}/device.yaml` }).device.routing).toEqual(
    loadTarget('fptla').device.routing,
  );
});
