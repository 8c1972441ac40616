import { reuseAsyncStage, type StageInputs, type StageStore } from '../stages/stage-store.js';
import { type Alternatives, hasNone } from './alternatives.js';
import type { BuiltCells } from './build-cells.js';

/** One of the alternatives. Knowing that it is the last spares building them all again to find no next one. */
interface Step {
  built: BuiltCells;
  isLast?: boolean;
}

/** The same alternatives, each stored under its place among them. They are built only as far as one is missing. */
export async function storedAlternatives(
  stages: StageStore | undefined,
  inputs: () => StageInputs,
  build: () => Promise<Alternatives>,
): Promise<Alternatives> {
  if (!stages) return build();
  const source = stepsOf(build);
  let taken = 0;
  const buildAt = async (place: number): Promise<Step | undefined> => {
    for (; taken < place; taken++) await source.next();
    taken++;
    return (await source.next()).value;
  };
  const { cells, data } = inputs();
  const stepAt = (place: number): Promise<Step | undefined> =>
    reuseAsyncStage(
      stages,
      'pipeline',
      () => ({ cells, data: [data, place] }),
      () => buildAt(place),
    );
  async function* others(): AsyncGenerator<BuiltCells> {
    for (let place = 1; ; place++) {
      const step = await stepAt(place);
      if (!step) return;
      yield step.built;
    }
  }
  const { built, isLast } = (await stepAt(0)) as Step;
  return { first: built, others: isLast ? [] : others() };
}

async function* stepsOf(build: () => Promise<Alternatives>): AsyncGenerator<Step, undefined> {
  const { first, others } = await build();
  yield { built: first, isLast: hasNone(others) };
  for await (const built of others) yield { built };
}
