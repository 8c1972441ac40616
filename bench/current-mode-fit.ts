import { sum } from '../src/base/arrays.js';
import { leastSquares } from '../src/base/least-squares.js';
import type { Suite } from './harness.js';
import { percent, Table } from './table.js';

/**
 * Mozaffari et al. (2018), for each function in its integer and its rational form: transistors; power and delay in
 * Table X; area, power and delay in Table XI.
 */
const FUNCTIONS = [
  [
    [11, 1.98, 98, 10.5, 4.4, 167],
    [7, 1.4, 66, 6.25, 1.98, 129],
  ],
  [
    [29, 3.73, 113, 16.8, 5.9, 196],
    [14, 1.98, 87, 8.25, 1.94, 160],
  ],
  [
    [15, 2.8, 142, 13.1, 9.32, 169],
    [10, 1.74, 105, 6.8, 3.63, 133],
  ],
  [
    [39, 4.25, 158, 20, 8.44, 326],
    [22, 2.12, 122, 11.4, 2.95, 270],
  ],
  [
    [43, 4.08, 129, 23.8, 11.81, 470],
    [16, 1.92, 103, 9.1, 5.07, 399],
  ],
  [
    [19, 3.21, 118, 13, 9.21, 283],
    [11, 1.93, 87, 6.9, 4.32, 223],
  ],
  [
    [39, 3.3, 183, 18.4, 9.16, 351],
    [24, 2.15, 143, 11.4, 4.67, 284],
  ],
  [
    [23, 3.76, 114, 13.8, 8.25, 490],
    [11, 1.88, 80, 6.9, 3.05, 357],
  ],
  [
    [21, 3.67, 173, 12.9, 9.79, 275],
    [12, 1.83, 130, 7.1, 3.91, 223],
  ],
  [
    [19, 3.21, 151, 12.5, 8.8, 415],
    [11, 1.8, 96, 6.9, 4.05, 298],
  ],
  [
    [21, 4.37, 163, 12.9, 8.45, 317],
    [12, 1.53, 112, 7.1, 2.45, 253],
  ],
];

const COLUMNS = ['Power before layout, uW', 'Delay before layout, ps', 'Area, um2', 'Power, uW', 'Delay, ps'];

/** The least-squares line of a column against the transistor count. */
export function fitLine(column: number, functions = FUNCTIONS): { base: number; perTransistor: number } {
  const observations = functions.flat().map((point) => ({ terms: [1, point[0]], value: point[column + 1] }));
  const [base, perTransistor] = leastSquares(observations);
  return { base, perTransistor };
}

/** The relative error on each gate, when both forms of its function are left out of the fit. */
export function publishedFitErrors(figure: string): number[] {
  const column = COLUMNS.indexOf(figure);
  return FUNCTIONS.flatMap((forms, index) => {
    const { base, perTransistor } = fitLine(column, FUNCTIONS.toSpliced(index, 1));
    return forms.map((point) => Math.abs((base + perTransistor * point[0]) / point[column + 1] - 1));
  });
}

export const currentModeFit: Suite = () => {
  const table = new Table('The fitted lines for the published gates (weights fixed at fabrication), and their errors', [
    'Figure',
    'Base',
    'Per transistor',
    'Mean error',
    'Worst error',
  ]);
  for (const [column, name] of COLUMNS.entries()) {
    const { base, perTransistor } = fitLine(column);
    const errors = publishedFitErrors(name);
    table.row(name, base, perTransistor, percent(sum(errors) / errors.length), percent(Math.max(...errors)));
  }
  return [table];
};
