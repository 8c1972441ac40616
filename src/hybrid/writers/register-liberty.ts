import { maximum, range } from '../../base/arrays.js';
import {
  dataPinGroup,
  flipFlopGroup,
  inputPinGroup,
  libertyFile,
  outputPinGroup,
  timingGroup,
} from '../../formats/liberty/writer.js';
import { constantLookup, type DataPin, mapLookup, type Pin } from '../../logic/cell-library.js';
import { delayedClock, type RegisterCells } from '../registers/register-cells.js';
import { registerData } from '../registers/register-data.js';
import { type RegisterVariant, registerVariants } from './register-variants.js';

/** The most that scan adds to any PNAND, as a share of the plain flip-flop's setup and output delay. */
function greatestScanDelay(): number {
  const added = [...registerData().pnands.values()].flatMap(({ caseDelays, scanCaseDelays }) =>
    scanCaseDelays.map((delay, index) => delay - caseDelays[index]),
  );
  return maximum(added);
}

/** The transistors of scan, preset and clear, as a share of the plain flip-flop's. */
function addedShare({ cell, scan, presetClear }: RegisterVariant): number {
  const { transistors } = registerData();
  const forPresetClear = cell.kind === 'pnand' ? transistors.pnandPresetClear : transistors.kvffPresetClear;
  return ((scan ? transistors.scan : 0) + (presetClear ? forPresetClear : 0)) / transistors.plain;
}

/**
 * For `1 <= count <= literals.length`. Splitting in halves takes hundreds of literals where a sum of products takes
 * hundreds of thousands.
 */
function atLeast(count: number, literals: string[]): string {
  if (literals.length === 1) return literals[0];
  if (count === 1 || count === literals.length) return `(${literals.join(count === 1 ? '|' : '&')})`;
  const first = literals.slice(0, literals.length >> 1);
  const second = literals.slice(literals.length >> 1);
  const shares = range(Math.min(count, first.length) + 1).filter((share) => count - share <= second.length);
  const terms = shares.map((share) => [
    ...(share > 0 ? [atLeast(share, first)] : []),
    ...(share < count ? [atLeast(count - share, second)] : []),
  ]);
  return `(${terms.map((factors) => (factors.length > 1 ? `(${factors.join('&')})` : factors[0])).join('|')})`;
}

/** Liberty has no unknown value, so a tie gives 0 here. */
function nextState({ cell, scan }: RegisterVariant): string {
  const size = cell.inputs.length / 2;
  const votes = cell.inputs.map(({ name }, index) => (index < size ? `!${name}` : name));
  const data = cell.kind === 'pnand' ? atLeast(size + 1, votes) : 'D';
  return scan ? `(TE&TI)|(!TE&${data})` : data;
}

function laterSetup(pin: DataPin, extraPs: number): DataPin {
  const table = mapLookup(pin.setupPs[0], (setup) => setup + extraPs);
  return { ...pin, setupPs: [table, table] };
}

/** `flipFlopGroup` times Q from the clock alone; further arcs go at the head of its pin. */
function withOutputArcs(cellGroup: string, arcs: string[]): string {
  return cellGroup.replace(
    /^ *function : "IQ";\n/m,
    (line) => line + arcs.map((arc) => `${arc.replace(/^/gm, '    ')}\n`).join(''),
  );
}

function variantGroup(variant: RegisterVariant, cells: RegisterCells): string {
  const { name, cell, scan, presetClear } = variant;
  const scansOnEnable = scan && cell.kind === 'pnand';
  const multiplexerPs =
    scan && !scansOnEnable ? greatestScanDelay() * (cells.nominal.setupPs + cells.nominal.outputPs) : 0;
  const inputs = cell.inputs.map((pin) => laterSetup(pin, multiplexerPs));
  const clock = delayedClock(cell.clock, scan ? cells.scanDelayPs(cell) : 0);
  const enable: Pin = { ...clock, name: 'TE' };
  const control = (pin: string): string =>
    inputPinGroup({ name: pin, capacitanceFf: cells.plain.inputs[0].capacitanceFf, ownEnergyFj: constantLookup(0) });
  const scanPins = scansOnEnable
    ? [inputPinGroup(enable, ['clock : true;']), dataPinGroup({ ...inputs[0], name: 'TI' }, 'TE')]
    : ['TE', 'TI'].map((pin) => dataPinGroup({ ...inputs[0], name: pin }, 'CLK'));
  const completion: Pin = {
    ...clock,
    arcs: [{ ...clock.arcs[0], sense: 'positive' }],
    outputEnergyFj: constantLookup(0),
  };
  const added = addedShare(variant);
  const group = flipFlopGroup(
    {
      name,
      areaUm2: cell.areaUm2 + added * cells.plain.areaUm2,
      leakageNw: cell.leakageNw + added * cells.plain.leakageNw,
      output: 'Q',
      inputs,
      clock,
    },
    {
      nextState: nextState(variant),
      clockedOn: scansOnEnable ? 'CLK|TE' : 'CLK',
      ...(presetClear ? { preset: 'PRE&!CLR', clear: 'CLR' } : {}),
      pins: [
        ...(scan ? scanPins : []),
        ...(presetClear ? ['PRE', 'CLR'].map(control) : []),
        ...(cell.givesClock ? [outputPinGroup('CPO', 'CLK', [completion])] : []),
      ],
    },
  );
  const [arc] = clock.arcs;
  const furtherArcs = [
    ...(scansOnEnable ? [timingGroup('TE', arc, 'rising_edge')] : []),
    ...(presetClear
      ? [
          timingGroup('PRE', { ...arc, sense: 'positive' }, 'preset'),
          timingGroup('CLR', { ...arc, sense: 'negative' }, 'clear'),
        ]
      : []),
  ];
  return withOutputArcs(group, furtherArcs);
}

/** cells.lib: every KVFF and PNAND, in the variants of cells.v. */
export function writeRegisterLiberty(cells: RegisterCells, supplyV: number): string {
  const comment = ['Estimates, not characterised cells.', ...registerData().assumptions].join('\n');
  return libertyFile(
    'limen_registers',
    supplyV,
    registerVariants(cells).map((variant) => variantGroup(variant, cells)),
    comment,
  );
}
