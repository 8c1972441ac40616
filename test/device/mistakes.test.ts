import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadTarget, resolveTarget } from '../../src/cells/target.js';
import { parseOverride, withEntry } from '../../src/device/overrides.js';
import { unlocated } from '../../src/device/yaml-file.js';
import { readFlow } from '../../src/experiments/flow-file.js';
import { blankFromHeader, headerOf } from '../../src/fabric/bitstream.js';
import { Fabric } from '../../src/fabric/fabric.js';
import { readBitstream } from '../../src/flow/read.js';
import { scratchFile } from '../support/tools.js';

const withSetting = (setting: string, arch = 'lut4') => loadTarget(arch, Object.fromEntries([parseOverride(setting)]));

test.each([
  [
    () => loadTarget('pnand-65nm'),
    'a device, not an architecture: use it as in "--arch fptla --set device=pnand-65nm"',
  ],
  [() => loadTarget('devices/lut-65nm.yaml'), '"--arch lut4 --set device=devices/lut-65nm.yaml"'],
  [() => withSetting('device=fptla'), 'an architecture, not a device: use it as in "--arch fptla"'],
  [() => withSetting('device=arch/lut6.yaml'), 'an architecture, not a device'],
  [() => loadTarget('zheng'), 'a flow, not an architecture: use it as in "limen sweep zheng"'],
  [() => withSetting('device=flows/zheng.yaml'), 'a flow, not a device'],
  [() => readFlow('arch/lut4.yaml'), 'an architecture, not a flow'],
  [() => readFlow('rtd-hfet'), 'a device, not a flow'],
])('a file of another kind is named as that (%#)', (load, message) => expect(load).toThrow(message));

test.each([
  ['routing.wireDelayPs=6e-11', 'for 6e-11 s write 60,'],
  ['device.cell.setupPs=-2.8e-11', 'write -28,'],
  ['routing.wireEnergyFj=9e-15', 'J write 9,'],
  ['memory.bitAreaUm2=1.17e-12', 'm2 write 1.17,'],
  ['device.cell.leakageNw=5.5e-9', 'W write 5.5,'],
  ['device.nodeNm=65e-9', 'm write 65,'],
  ['routing.wireDelayPs=60ps', '"routing.wireDelayPs" is a plain number of ps; for 60 ps write 60'],
  ['routing.wireDelayPs=0.06 ns', 'for 0.06 ns write 60'],
  ['memory.bitAreaUm2=1.2 µm²', 'write 1.2'],
  ['memory.bitAreaUm2=500000 nm2', 'write 0.5'],
  ['routing.wireDelayPs=3 fJ', 'convert 3 fJ and leave the unit out'],
  ['device.cell.extraInputEnergyFactor=2x', 'a plain number such as 1.5'],
])('--set %s is shown its right form', (setting, message) => expect(() => withSetting(setting)).toThrow(message));

test.each([
  ['60', /d.yaml:\d+: "routing.wireDelayPs": .*\{ value: 60, source: published, note: /],
  ['60 ps', /d.yaml:\d+: .*for 60 ps write 60/],
  ['{ value: 6e-11, source: assumed, note: 5 ps, range: [35, 110] }', /d.yaml:\d+: .*for 6e-11 s write 60/],
])('%s in a file is shown its right form', (figure, message) => {
  const text = `${readFileSync('devices/lut-65nm.yaml', 'utf8')}routing:\n  wireDelayPs: ${figure}\n`;
  expect(() => loadTarget('lut4', { device: scratchFile('d.yaml', text) })).toThrow(message);
});

test.each([0, 0.001])('a delay of %d ps is allowed', (value) =>
  expect(withSetting(`routing.wireDelayPs=${value}`).device.routing.wireDelayPs.value).toBe(value),
);

test('a figure that a bitstream holds is never refused', () => {
  const stored = readBitstream('test/samples/format-1/lut4.bit');
  const { architecture, device } = stored.fabric.target;
  const tiny = withEntry(device, ['routing', 'wireDelayPs'], 6e-11);
  const fabric = new Fabric(resolveTarget(unlocated(architecture), unlocated(tiny)), stored.fabric.shape);
  const { target } = blankFromHeader(headerOf({ ...stored, fabric }), { file: 'old.bit' }).fabric;
  expect(loadTarget(target, { 'routing.fcIn': 0.3 }).device.routing.wireDelayPs.value).toBe(6e-11);
  expect(() => loadTarget(target, { 'routing.inputDelayPs': 6e-11 })).toThrow(/inputDelayPs/);
});
