import { conditionsOf, measureStage } from '../src/analysis/spice/routing-stage.js';
import { defaultProcess } from '../src/device/hardware.js';
import { driverAreaUm2, sizedStage, stageFigures } from '../src/device/stage.js';
import { loadSpice } from '../src/engines/spice.js';
import type { Suite } from './harness.js';
import { atMost, beside, type Cell, Table } from './table.js';

/** The fit has none of these stages. */
const INPUTS = [2, 4, 8, 16, 32, 64];
const LOADS = [
  { lengthUm: 10, switches: 5 },
  { lengthUm: 35, switches: 14 },
  { lengthUm: 100, switches: 9 },
  { lengthUm: 400, switches: 48 },
];
const SUPPLIES_V = [0.7, 0.9, 1.05];
const MOST_ERROR_PERCENT = 10;

const errorPercent = (model: number, simulated: number): number => 100 * Math.abs(model / simulated - 1);
const worst = (errors: number[]): Cell => atMost(Math.max(...errors), MOST_ERROR_PERCENT);

async function heldOutTable(): Promise<Table> {
  const process = defaultProcess();
  const engine = await loadSpice();
  const table = new Table('The model against SPICE, each row over multiplexers of 2, 4, 8, 16, 32 and 64 inputs', [
    'Wire, um',
    'Switches on it',
    'Supply, V',
    'Delay in SPICE, ps',
    'Worst error of delay, %',
    'Energy in SPICE, fJ',
    'Worst error of energy, %',
  ]);
  const { nominalV } = process.supply;
  const cases = [
    ...LOADS.map((load) => ({ load, supplyV: nominalV })),
    ...SUPPLIES_V.map((supplyV) => ({ load: LOADS[1], supplyV })),
  ];
  for (const { load, supplyV } of cases) {
    const pairs = [];
    for (const inputs of INPUTS) {
      const stage = sizedStage(process, inputs, load);
      const spice = await measureStage(engine, stage, { ...conditionsOf(process), supplyV });
      pairs.push({ model: stageFigures(process, stage, supplyV), spice });
    }
    const span = (values: number[]): string => `${Math.min(...values).toFixed(0)} to ${Math.max(...values).toFixed(0)}`;
    table.row(
      load.lengthUm,
      load.switches,
      supplyV,
      span(pairs.map(({ spice }) => spice.delayPs)),
      worst(pairs.map(({ model, spice }) => errorPercent(model.delayPs, spice.delayPs))),
      span(pairs.map(({ spice }) => spice.energyFj)),
      worst(pairs.map(({ model, spice }) => errorPercent(model.energyFj, spice.energyFj))),
    );
  }
  return table;
}

/** VTR 8's `k4_N4_90nm.xml`. Areas are in its unit, the area of a minimum transistor. */
const K4 = {
  nodeNm: 90,
  wirePs: 62.44,
  pinPs: 80.45,
  logicUnits: 2229,
  /** The middle of what its golden results have, at channel widths of 22 to 32. */
  routingUnits: 1680,
  passUnits: 1.835,
  bufferUnits: 10.5,
  bitUnits: 4,
  /** Three wires and about one output reach a wire, which feeds three wires and about one pin. */
  wire: { inputs: 4, switches: 4 },
  /** A pin picks from 15% of the channel, and feeds the crossbars of 16 LUT inputs. */
  pin: { inputs: 4, switches: 16 },
};
/** The area of a minimum transistor, in squares of the node. */
const UNIT_SQUARES = 60;
const NM_PER_UM = 1000;

function vprTable(): Table {
  const process = defaultProcess();
  const scale = process.nodeNm / K4.nodeNm;
  const unitUm2 = UNIT_SQUARES * (process.nodeNm / NM_PER_UM) ** 2;
  const pitchUm = Math.sqrt(unitUm2 * (K4.logicUnits + K4.routingUnits));
  const wire = sizedStage(process, K4.wire.inputs, { lengthUm: pitchUm, switches: K4.wire.switches });
  const pin = sizedStage(process, K4.pin.inputs, { lengthUm: pitchUm / 2, switches: K4.pin.switches });
  const table = new Table(`The model on the tile of \`k4_N4_90nm\`, whose pitch is ${pitchUm.toFixed(0)} um at 65 nm`, [
    'Figure',
    "Limen (VPR's, scaled to 65 nm)",
    'Ratio',
  ]);
  const row = (figure: string, ours: number, theirs: number): void =>
    table.row(figure, beside(ours, theirs), ours / theirs);
  row('Delay of a wire, ps', stageFigures(process, wire).delayPs, scale * K4.wirePs);
  row('Delay of a pin, ps', stageFigures(process, pin).delayPs, scale * K4.pinPs);
  row("Area of a wire's driver, um2", driverAreaUm2(process, wire.driverSize), unitUm2 * K4.bufferUnits);
  row("Area of a multiplexer's input, um2", process.multiplexer.inputAreaUm2.value, unitUm2 * K4.passUnits);
  row('Area of a bit, um2', process.memory.bitAreaUm2.value, unitUm2 * K4.bitUnits);
  return table;
}

export const fabricModel: Suite = async () => [await heldOutTable(), vprTable()];
