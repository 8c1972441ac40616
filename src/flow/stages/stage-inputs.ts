// What each stage's key is made of. Every view takes a whole value and leaves named parts out, so that a new field
// counts until someone shows that it need not.
import type { ArrayDelays } from '../../analysis/cost/delays.js';
import type { ArrayStimulus } from '../../analysis/simulation/frames.js';
import { blankFigures } from '../../cells/figures.js';
import type { Target } from '../../cells/target.js';
import { tileOf } from '../../cells/tile.js';
import { hardwareOf } from '../../device/hardware.js';
import { isSection } from '../../device/overrides.js';
import { isQuantity } from '../../device/quantity.js';
import type { DecodedArray } from '../../fabric/decode.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import type { Design } from '../../logic/design.js';
import { cachedByTable } from '../../logic/table-cache.js';
import { slotChoices } from '../../physical/pack/slot-choices.js';
import { phaseClockOf } from '../../physical/phase-timing.js';
import type { PhysicalProblem } from '../../physical/problem.js';
import type { StageInputs } from './stage-store.js';

/** Units are in the names. These are those of energy and power, on which no delay or area of the fabric depends. */
const ENERGY_FIGURE = /(Fj|Nw|NwPerUm2|Uw)$|^(energy|leakage)Exponent$/;

/** The keys of an architecture that only name things. What they name counts by its content. */
const NAMES = ['name', 'description', 'warnings', 'device', 'process'];

function without(fields: object, keys: readonly string[]): object {
  return Object.fromEntries(Object.entries(fields).filter(([key]) => !keys.includes(key)));
}

/** The values of a section's figures without their sources, and without those of energy. Nothing if none is left. */
function withoutEnergies(entry: unknown): unknown {
  if (isQuantity(entry)) return entry.value;
  if (Array.isArray(entry)) return entry.map(withoutEnergies);
  if (!isSection(entry)) return entry;
  const fields = Object.entries(entry)
    .filter(([key]) => !ENERGY_FIGURE.test(key))
    .map(([key, inner]): [string, unknown] => [key, withoutEnergies(inner)])
    .filter(([, inner]) => inner !== undefined);
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

/** Only a run that does not optimise looks at the gates as they were written. */
export function designData(design: Design, optimize = true): object {
  return { ...design, asWritten: optimize ? undefined : design.asWritten?.() };
}

function onTile(target: Target, data: object): StageInputs {
  const tile = tileOf(target);
  const wiring = {
    ...tile,
    kinds: tile.kinds.map((kind) => without(kind, ['type', 'device'])),
    slots: tile.slots.map((slot) => without(slot, ['type'])),
  };
  return { cells: tile.kinds.map(({ type }) => type), data: [wiring, data] };
}

/** For the stages before packing, which know the tile and the clocking but no figure and no wire. */
export function logicInputs(target: Target, data: object): StageInputs {
  return onTile(target, [without(target.architecture, [...NAMES, 'supplyV', 'routing', 'pads']), data]);
}

/** For packing and placement, which know the fabric only by the typical delays in their problem. */
export function problemInputs(problem: PhysicalProblem, target: Target, data: object): StageInputs {
  const hardware = hardwareOf(target);
  const tile = tileOf(target);
  // The timer, the matches and the choices follow from these and the netlist.
  const { kinds, figures } = slotChoices(distinctCells(problem.netlist), tile, hardware);
  const cells = withoutEnergies([kinds, figures, tile.kinds.map((kind) => blankFigures(kind, hardware))]);
  const clock = phaseClockOf(target.architecture, hardware);
  return onTile(target, [without(problem, ['timer', 'matches', 'choices']), cells, clock, data]);
}

/** For routing, which builds the fabric at widths of its own choice. */
export function routingInputs(problem: PhysicalProblem, target: Target, data: object): StageInputs {
  return problemInputs(problem, target, [fabricData(target), data]);
}

/** For the simulation that counts changes. Delays matter to it, since they shape the glitches. */
export function activityInputs({ bitstream }: DecodedArray, stimulus: ArrayStimulus, delays: ArrayDelays): StageInputs {
  const { target, shape } = bitstream.fabric;
  const timing = withoutEnergies([delays.electrical.pitchUm, delays.cells, delays.rewriting]);
  return onTile(target, [without(bitstream, ['fabric']), shape, fabricData(target), timing, stimulus]);
}

function fabricData(target: Target): object {
  const hardware = hardwareOf(target);
  // The cells count by the figures that their families work out, whatever the device calls them.
  const fabric = without({ ...hardware, process: without(hardware.process, NAMES) }, ['cell', 'slots']);
  return [without(target.architecture, [...NAMES, 'pipelining', 'mapping']), withoutEnergies(fabric)];
}

function distinctCells({ cells }: CellNetlist): CellNetlist['cells'] {
  const formsOf = cachedByTable(() => new Set<boolean>());
  return cells.filter(({ table, registered }) => !formsOf(table).has(registered) && formsOf(table).add(registered));
}
