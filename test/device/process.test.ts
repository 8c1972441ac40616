import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { timeArray } from '../../src/analysis/cost/critical-path.js';
import { loadTarget, type Target } from '../../src/cells/target.js';
import { hardwareOf } from '../../src/device/hardware.js';
import { parseBitstream, serializeBitstream } from '../../src/fabric/bitstream.js';
import { Fabric } from '../../src/fabric/fabric.js';
import { readArray } from '../../src/flow/read.js';
import { scratchFile } from '../support/tools.js';

const measured = (value: number) => `{ value: ${value}, source: published, note: mine }`;
const fixedOf = (target: Target) => JSON.parse(JSON.stringify(hardwareOf(target).fixed));
const metalOf = (target: Target) => hardwareOf(target).process.wire.capacitanceFfPerUm.value;

function stored(target: Target) {
  const fabric = new Fabric(target, { width: 1, height: 1, channelWidth: 2, contexts: 1 });
  const pipeline = { latency: 0, interval: 1, warmup: 0 };
  const bits = new Uint8Array(fabric.bitCount);
  const bytes = serializeBitstream({ design: 'd', fabric, inputs: [], outputs: [], pipeline, registers: [], bits });
  return parseBitstream(bytes).fabric.target;
}

test('a shipped device fixes nothing, and still shows every released figure', () => {
  const target = loadTarget('lut4');
  const released = loadTarget('lut4', { device: 'test/samples/format-1/devices/lut-65nm.yaml' });
  expect(fixedOf(target)).toEqual({});
  for (const section of ['routing', 'memory', 'clock'] as const) {
    expect(Object.keys(target.device[section])).toEqual(Object.keys(released.device[section]));
    expect(fixedOf(released)[section]).toEqual(released.device[section]);
  }
});

test.each(['routing.wireDelayPs', 'device.routing.wireDelayPs', 'device.routing.wireDelayPs.value'])(
  '%s fixes that figure alone, through reloading and storing',
  (key) => {
    const target = loadTarget('fptla', { [key]: 62 });
    for (const copy of [target, stored(target), loadTarget(target, { 'process.wire.capacitanceFfPerUm': 0.3 })]) {
      expect(fixedOf(copy)).toEqual({ routing: { wireDelayPs: expect.objectContaining({ value: 62 }) } });
    }
  },
);

test('a figure that is set to its typical value is fixed too, as is one that a program changes', () => {
  const plain = loadTarget('lut4');
  const { value } = plain.device.routing.wireDelayPs;
  expect(fixedOf(loadTarget('lut4', { 'routing.wireDelayPs': value })).routing.wireDelayPs.value).toBe(value);
  plain.device.memory.bitAreaUm2.value = 3;
  expect(fixedOf(plain).memory.bitAreaUm2.value).toBe(3);
  expect(fixedOf(loadTarget('lut4'))).toEqual({});
});

test('a changed process stays with its target, whatever else changes', () => {
  const target = loadTarget('lut4', { 'process.wire.capacitanceFfPerUm': 0.3 });
  const rebuilt = loadTarget({ name: 'mine', device: target.device, cell: target.architecture.cell });
  for (const copy of [target, rebuilt, stored(target), loadTarget(target, { device: 'lut-65nm' })]) {
    expect([metalOf(copy), fixedOf(copy)]).toEqual([0.3, {}]);
  }
  const other = loadTarget(target, { process: 'rram-routing-65nm' });
  expect([hardwareOf(other).process.name, metalOf(other), fixedOf(other)]).toEqual(['rram-routing-65nm', 0.26, {}]);
});

test('files extend each other from their own folders, and a figure is replaced whole', () => {
  const base = scratchFile(
    'base.yaml',
    `format: 1\nname: base\nextends: cmos-65nm\nwire:\n  capacitanceFfPerUm: ${measured(0.2)}\n`,
  );
  const process = scratchFile(
    'p.yaml',
    `format: 1\nname: p\nnodeNm: 45\nextends: ${join('..', basename(dirname(base)), 'base.yaml')}\n`,
  );
  const device = scratchFile('d.yaml', `format: 1\nname: d\nextends: lut-65nm\ncell:\n  delayPs: ${measured(100)}\n`);
  const architecture = `format: 1\nname: a\ndevice: ${device}\nprocess: ${process}\ncell: { family: lut, inputs: 4 }\n`;
  const target = loadTarget(scratchFile('a.yaml', architecture));
  const shipped = loadTarget('lut4').device;
  expect(target.device).toMatchObject({ name: 'd', description: '', process: shipped.process });
  expect(target.device.cell).toEqual({ ...shipped.cell, delayPs: { value: 100, source: 'published', note: 'mine' } });
  expect(target.device.fabricProcess).toMatchObject({ name: 'p', nodeNm: 45, driver: shipped.fabricProcess!.driver });
  expect(target.device.fabricProcess!.wire.capacitanceFfPerUm).toEqual({
    value: 0.2,
    source: 'published',
    note: 'mine',
  });
});

test.each([
  ['device', 'name: d\nextends: lut-56nm', /f.yaml:3: .*did you mean "lut-65nm"/],
  ['device', 'name: d\nextends: f.yaml', /f.yaml:3: .*in a circle/],
  ['device', 'name: d\nextends: [lut-65nm]', /f.yaml:3: "extends": expected one/],
  ['device', 'name: d\nextends: cmos-65nm', /f.yaml:3: .*a process, not a device/],
  ['device', 'extends: lut-65nm', /f.yaml:\d: "name" is missing/],
  ['device', 'name: d\nextends: lut-65nm\ncell:\n  delayPs: { value: 5 }', /f.yaml:5: "cell.delayPs.source"/],
  ['device', 'name: d\nextends: lut-65nm\nrouting:\n  wireDelay: 5', /f.yaml:5: unknown key "routing.wireDelay"/],
  ['process', 'name: p\nextends: cmos-65nm\nwires: {}', /f.yaml:4: unknown key "wires".*"wire"/],
  ['process', 'name: p\nextends: cmos-65nm\nsupply: { leastV: 0.2 }', /f.yaml:4: .*thresholdV must lie below/],
  ['process', `name: p\nextends: cmos-65nm\nwire:\n  capacitanceFfPerUm: ${measured(2e-16)}`, /f.yaml:5: .*write 0.2/],
  ['process', 'name: p\nfamily: lut', /f.yaml: this is a device, not a process/],
])('a mistake in a %s is named with its line: %j', (key, text, message) => {
  expect(() => loadTarget('lut4', { [key]: scratchFile('f.yaml', `format: 1\n${text}\n`) })).toThrow(message);
});

test('a mistake that is inherited is named in the file that has it', () => {
  const text = readFileSync('devices/processes/cmos-65nm.yaml', 'utf8').replace('nodeNm: 65', 'nodeNm: -1');
  const own = scratchFile('own.yaml', `format: 1\nname: own\nextends: ${scratchFile('base.yaml', text)}\n`);
  expect(() => loadTarget('lut4', { process: own })).toThrow(/base.yaml:4: "nodeNm"/);
});

test.each([
  [{ supplyV: 0.3 }, /--set supplyV: .*from 0.6 to 1.3 V, and not for 0.3 V/],
  [{ 'process.wire.capacitance': 1 }, /--set process.wire.capacitance: unknown key/],
  [{ process: 'lut-65nm' }, /a device, not a process/],
])('%j is refused', (overrides, message) => expect(() => loadTarget('lut4', overrides)).toThrow(message));

test.each(
  Object.entries({ fptla: 604, ktg: 539.78, lut4: 1515, 'lut6-long-wires': 887.8, ple3: 3056, 'ple4-dynamic': 2560 }),
)('the stored %s.bit keeps the period that its release gave it', (name, periodPs) =>
  expect(timeArray(readArray(`test/samples/format-1/${name}.bit`)).periodPs).toBeCloseTo(periodPs),
);

test('the stored process still loads', () => {
  expect(metalOf(loadTarget('lut4', { process: 'test/samples/format-1/process.yaml' }))).toBe(0.26);
});
