import { circuit, type Context, geometricMean, runDesign, type Suite } from './harness.js';
import { atMost, beside, Table } from './table.js';

const CIRCUITS = ['9symml', 'alu4', 'apex6', 'apex7', 'cc', 'count', 'dalu', 'des', 'rot', 'z4ml'];

/** Zheng (2008), Table 3.2, in the order of `CIRCUITS`. */
const PUBLISHED = {
  ple3: {
    elements: [111, 381, 369, 107, 39, 56, 585, 1925, 300, 16],
    levels: [7, 16, 8, 8, 3, 10, 16, 9, 12, 3],
    folded: [43, 61, 102, 27, 18, 19, 114, 522, 97, 8],
  },
  ple4: {
    elements: [78, 287, 238, 82, 31, 37, 398, 1534, 240, 11],
    levels: [6, 12, 6, 5, 2, 6, 11, 6, 8, 3],
    folded: [31, 70, 95, 32, 21, 7, 79, 556, 91, 6],
  },
};
type Element = keyof typeof PUBLISHED;

/** Our elements over the thesis's. */
const MOST_ELEMENTS: Record<Element, number> = { ple3: 0.75, ple4: 0.8 };

/**
 * PLE3 cells, buffers included, of a plain cut mapper with optimal balancing; and the most that ours should be of it.
 */
const PLAIN_MAPPER = [152, 802, 964, 344, 67, 249, 896, 3290, 1377, 15];
const MOST_OF_PLAIN = 0.8;

/** The short suite leaves out circuits with more PLE3 elements than this in the thesis. */
const SMALL_ELEMENTS = 300;

interface Figures {
  elements: number;
  levels: number;
  withBuffers: number;
  folded: number;
  interval: number;
  foldedAreaShare: number;
}

function ourFigures(file: string, arch: Element): Figures {
  const logic = runDesign(file, arch, '--set', 'mapping.countBuffers=false', '--stop-after', 'map').report;
  const fixed = runDesign(file, arch, '--no-pictures').report;
  const dynamic = runDesign(file, `${arch}-dynamic`, '--no-pictures').report;
  return {
    elements: logic.cells.logic,
    levels: logic.depth,
    withBuffers: fixed.cells.total,
    folded: dynamic.cells.widest ?? NaN,
    interval: dynamic.pipeline.interval,
    foldedAreaShare: (dynamic.areaUm2 ?? NaN) / (fixed.areaUm2 ?? NaN),
  };
}

function besideZheng(context: Context, arch: Element, mostElements: number): Table {
  const { elements, levels, folded } = PUBLISHED[arch];
  const table = new Table(`\`${arch}\` and \`${arch}-dynamic\`, with the published figures in brackets`, [
    'Circuit',
    'Elements',
    'Levels',
    'Folded elements',
    'Elements with buffers',
    'Folded interval, cycles',
    'Area, folded over static',
    { terminalOnly: "With buffers, over a plain mapper's" },
  ]);
  const wanted = [...CIRCUITS.keys()].filter((index) => PUBLISHED.ple3.elements[index] <= mostElements);
  const results = wanted.map((index) => {
    const ours = ourFigures(circuit(context, `mcnc/${CIRCUITS[index]}`), arch);
    table.row(
      CIRCUITS[index],
      beside(ours.elements, elements[index]),
      beside(ours.levels, levels[index]),
      beside(ours.folded, folded[index]),
      ours.withBuffers,
      ours.interval,
      ours.foldedAreaShare,
    );
    return { ours, index };
  });
  const ratio = (key: keyof Figures, theirs: number[]): number =>
    geometricMean(results, ({ ours, index }) => ours[key] / theirs[index]);
  table.row(
    'Mean ratio',
    atMost(ratio('elements', elements), MOST_ELEMENTS[arch]),
    atMost(ratio('levels', levels), 1),
    ratio('folded', folded),
    '',
    '',
    geometricMean(results, ({ ours }) => ours.foldedAreaShare),
    arch === 'ple3' ? atMost(ratio('withBuffers', PLAIN_MAPPER), MOST_OF_PLAIN) : '',
  );
  return table;
}

function suiteUpTo(mostElements: number): Suite {
  return (context) => [besideZheng(context, 'ple3', mostElements), besideZheng(context, 'ple4', mostElements)];
}

export const ple = suiteUpTo(SMALL_ELEMENTS);
export const pleAll = suiteUpTo(Infinity);
