import { reuseAsyncStage, type StageInputs, type StageStore } from '../stages/stage-store.js';
import type { Alternatives } from './alternatives.js';
import type { BuiltCells } from './build-cells.js';

/** The same alternatives, each stored under its place among them. They are built only as far as one is missing. */
export async function storedAlternatives(
  stages: StageStore | undefined,
  inputs: () => StageInputs,
  build: () => Promise<Alternatives>,
): Promise<Alternatives> {
  if (!stages) return build();
  async function* all(): AsyncGenerator<BuiltCells, undefined> {
    const { first, others } = await build();
    yield first;
    yield* others;
  }
  const source = all();
  let taken = 0;
  const builtAt = async (place: number): Promise<BuiltCells | undefined> => {
    for (; taken < place; taken++) await source.next();
    taken++;
    return (await source.next()).value;
  };
  const at = (place: number): Promise<BuiltCells | undefined> => {
    const own = (): StageInputs => {
      const { cells, data } = inputs();
      return { cells, data: [data, place] };
    };
    return reuseAsyncStage(stages, 'pipeline', own, () => builtAt(place));
  };
  async function* others(): AsyncGenerator<BuiltCells> {
    for (let place = 1; ; place++) {
      const built = await at(place);
      if (!built) return;
      yield built;
    }
  }
  return { first: (await at(0)) as BuiltCells, others: others() };
}
