import { against, circuit, geometricMean, heading, row, runDesign, type Suite } from './harness.js';

const CIRCUITS = ['9symml', 'alu4', 'apex6', 'apex7', 'cc', 'count', 'dalu', 'des', 'rot', 'z4ml'];

/** Zheng (2008), Table 3.2. */
const PUBLISHED = {
  ple3: {
    elements: [111, 381, 369, 107, 39, 56, 585, 1925, 300, 16],
    levels: [7, 16, 8, 8, 3, 10, 16, 9, 12, 3],
    folded: [43, 61, 102, 27, 18, 19, 114, 522, 97, 8],
    target: 0.75,
  },
  ple4: {
    elements: [78, 287, 238, 82, 31, 37, 398, 1534, 240, 11],
    levels: [6, 12, 6, 5, 2, 6, 11, 6, 8, 3],
    folded: [31, 70, 95, 32, 21, 7, 79, 556, 91, 6],
    target: 0.8,
  },
};

/** PLE3 cells, buffers included, of a plain cut mapper with optimal balancing. */
const PLAIN = [152, 802, 964, 344, 67, 249, 896, 3290, 1377, 15];

export const ple: Suite = (context) => {
  for (const [arch, { elements, levels, folded, target }] of Object.entries(PUBLISHED)) {
    heading(
      `${arch} beside Zheng (2008), Table 3.2`,
      'Circuit',
      'Elements, paper',
      'ours',
      'Levels, paper',
      'ours',
      'With buffers',
      'Folded, paper',
      'ours',
      'Interval',
      'Area, folded over static',
    );
    const ratios = CIRCUITS.map((name, index) => {
      const file = circuit(context, `mcnc/${name}`);
      const logic = runDesign(file, arch, '--set', 'mapping.countBuffers=false', '--stop-after', 'map').report;
      const [fixed, dynamic] = [arch, `${arch}-dynamic`].map(
        (target) => runDesign(file, target, '--no-pictures').report,
      );
      const area = (dynamic.areaUm2 ?? NaN) / (fixed.areaUm2 ?? NaN);
      row(
        name,
        elements[index],
        logic.cells.logic,
        levels[index],
        logic.depth,
        fixed.cells.total,
        folded[index],
        dynamic.cells.widest,
        dynamic.pipeline.interval,
        area,
      );
      return [
        logic.cells.logic / elements[index],
        logic.depth / levels[index],
        fixed.cells.total / PLAIN[index],
        (dynamic.cells.widest ?? NaN) / folded[index],
        area,
      ];
    });
    const mean = (column: number): number => geometricMean(ratios.map((values) => values[column]));
    row(
      'Ratio',
      '',
      against(mean(0), target),
      '',
      against(mean(1), 1),
      arch === 'ple3' ? `${against(mean(2), 0.8)} of a plain mapper's` : '',
      '',
      mean(3),
      '',
      mean(4),
    );
  }
};
