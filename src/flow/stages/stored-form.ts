// The result of a stage as bytes, and back.
import { deserialize, serialize } from 'node:v8';
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { Grid } from '../../fabric/grid.js';
import { TruthTable } from '../../logic/truth-table.js';

/** What stands for the two classes that results hold. V8 would drop their prototypes. */
type StandIn =
  | { storedAs: 'table'; variables: number; words: number[] }
  | { storedAs: 'grid'; width: number; height: number; padsPerTile: number };

export function toStoredForm(result: unknown): Uint8Array {
  const standIns = new Map<string, StandIn>();
  const plain = converted(result, (item): object | undefined => {
    if (item instanceof Grid) {
      return { storedAs: 'grid', width: item.width, height: item.height, padsPerTile: item.padsPerTile };
    }
    if (!(item instanceof TruthTable)) return ArrayBuffer.isView(item) ? item : undefined;
    const words = Array.from(item.words);
    const key = `${item.variables} ${words.join()}`;
    if (!standIns.has(key)) standIns.set(key, { storedAs: 'table', variables: item.variables, words });
    return standIns.get(key);
  });
  return deflateRawSync(serialize(plain), { level: constants.Z_BEST_SPEED });
}

export function fromStoredForm(bytes: Uint8Array): unknown {
  const instances = new Map<object, object>();
  return converted(deserialize(inflateRawSync(bytes)), (item) => {
    // These come as views of one buffer.
    if (ArrayBuffer.isView(item)) return (item as Int32Array).slice();
    if (!('storedAs' in item)) return undefined;
    if (!instances.has(item)) instances.set(item, instanceFor(item as StandIn));
    return instances.get(item);
  });
}

function instanceFor(standIn: StandIn): object {
  return standIn.storedAs === 'grid'
    ? new Grid(standIn, standIn.padsPerTile)
    : new TruthTable(standIn.variables, Int32Array.from(standIn.words));
}

/** A copy of lists and plain objects, with what `replace` gives in place of any object that it knows. */
function converted(value: unknown, replace: (item: object) => object | undefined): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => converted(item, replace));
  const replacement = replace(value);
  if (replacement) return replacement;
  const { name } = value.constructor;
  if (name !== 'Object') throw new Error(`the result of a stage holds a ${name}, which has no stored form`);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, converted(item, replace)]));
}
