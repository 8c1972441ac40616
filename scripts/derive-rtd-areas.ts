// Prints the `gates` section of devices/rtd-hfet.yaml: for each MOBILE gate, the least total RTD area that gives its
// function with a margin. Run with `npx tsx scripts/derive-rtd-areas.ts [margin]`. No stack of three gives AND/XOR a
// margin of 20%.
import { GATE_KINDS } from '../src/cells/mobile/gates.js';
import { type Constraint, loadGlpk } from '../src/engines/integer-program.js';
import { range } from '../src/base/arrays.js';

const margin = Number(process.argv[2] ?? 0.1);
/**
 * Areas are whole tenths of the unit area. No RTD is smaller than half a unit, and none in the stack itself smaller
 * than one.
 */
const STEPS = 10;
const LEAST_BRANCH = 5;
const LEAST_STACKED = 10;
const LARGEST = 100;
const solve = await loadGlpk();

for (const [name, { inputs, logic }] of Object.entries(GATE_KINDS)) {
  // One element stands below the output. Above it, two are needed for anything but a threshold function.
  const elements = inputs === 1 ? 2 : 3;
  const areaCount = elements * (inputs + 1);
  const variables = range(areaCount).map((index) => ({
    cost: 1,
    lower: index % (inputs + 1) === 0 ? LEAST_STACKED : 0,
    upper: LARGEST,
  }));
  const addSwitch = (): number => variables.push({ cost: 0, lower: 0, upper: 1 }) - 1;
  const constraints: Constraint[] = range(areaCount).flatMap((area) => {
    const present = addSwitch();
    return [
      {
        terms: [
          [area, 1],
          [present, -LEAST_BRANCH],
        ],
        lower: 0,
      },
      {
        terms: [
          [area, 1],
          [present, -LARGEST],
        ],
        upper: 0,
      },
    ];
  });
  for (let row = 0; row < 2 ** inputs; row++) {
    const effective = (element: number, factor: number): Constraint['terms'] =>
      range(inputs + 1)
        .filter((term) => term === 0 || (row >> (term - 1)) & 1)
        .map((term) => [element * (inputs + 1) + term, factor]);
    const above = range(elements).slice(1);
    if (logic(...range(inputs).map((input) => (row >> input) & 1)) & 1) {
      for (const load of above) {
        constraints.push({ terms: [...effective(load, 1), ...effective(0, -1 - margin)], lower: 0 });
      }
    } else {
      const first = above.map(addSwitch);
      above.forEach((load, index) =>
        constraints.push({
          terms: [...effective(0, 1), ...effective(load, -1 - margin), [first[index], -10 * LARGEST]],
          lower: -10 * LARGEST,
        }),
      );
      constraints.push({ terms: first.map((variable) => [variable, 1]), lower: 1 });
    }
  }
  const solution = solve({ variables, constraints }, 600);
  if (solution.status !== 'optimal') throw new Error(`${name}: ${solution.status}`);
  const [below, ...above] = range(elements).map(
    (element) =>
      `[${solution.values
        .slice(element * (inputs + 1), (element + 1) * (inputs + 1))
        .map((steps) => steps / STEPS)
        .join(', ')}]`,
  );
  console.log(`    ${name}: { above: [${above.join(', ')}], below: [${below}] }`);
}
