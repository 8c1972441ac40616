// Prints the `gates` section of devices/rtd-hfet.yaml: for each MOBILE gate, the least total RTD area that gives its
// function with a margin. Run with `npx tsx scripts/derive-rtd-areas.ts [margin]`. No stack of three gives AND/XOR a
// margin of 20%.
import { GATE_KINDS } from '../src/cells/mobile/gates.js';
import { type Constraint, type IntegerProgram, loadGlpk } from '../src/engines/integer-program.js';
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
/** More than any difference of areas, so that it lifts a constraint that is switched off. */
const SLACK = 10 * LARGEST;
const SOLVER_SECONDS = 600;

type GateKind = (typeof GATE_KINDS)[keyof typeof GATE_KINDS];

/**
 * The areas of one stack as an integer program. Each element has a variable for its own RTD, and one for the RTD that
 * each input switches in. Element 0 stands below the output.
 */
class StackProgram implements IntegerProgram {
  readonly variables: IntegerProgram['variables'] = [];
  readonly constraints: Constraint[] = [];
  /** For each element, the variables of its areas. */
  readonly elements: number[][];

  constructor({ inputs, logic }: GateKind) {
    // Above the output, two elements are needed for anything but a threshold function.
    const elementCount = inputs === 1 ? 2 : 3;
    this.elements = range(elementCount).map(() =>
      range(inputs + 1).map((term) => this.addVariable(1, term === 0 ? LEAST_STACKED : 0, LARGEST)),
    );
    for (const area of this.elements.flat()) this.requireAbsentOrLargeEnough(area);
    for (const row of range(2 ** inputs)) {
      const values = range(inputs).map((input) => (row >> input) & 1);
      const [first, second, third] = values;
      if (logic(first, second, third) & 1) this.requireHigh(values);
      else this.requireLow(values);
    }
  }

  private addVariable(cost: number, lower: number, upper: number): number {
    this.variables.push({ cost, lower, upper });
    return this.variables.length - 1;
  }

  private addSwitch(): number {
    return this.addVariable(0, 0, 1);
  }

  private requireAbsentOrLargeEnough(area: number): void {
    const present = this.addSwitch();
    const areaLess = (bound: number): Constraint['terms'] => [
      [area, 1],
      [present, -bound],
    ];
    this.constraints.push({ terms: areaLess(LEAST_BRANCH), lower: 0 }, { terms: areaLess(LARGEST), upper: 0 });
  }

  /** By how much one element's effective area exceeds another's and its margin, under these input values. */
  private lead(larger: number[], smaller: number[], values: number[]): Constraint['terms'] {
    const conducting = (element: number[], factor: number): Constraint['terms'] =>
      element.filter((_, term) => term === 0 || values[term - 1] === 1).map((area) => [area, factor]);
    return [...conducting(larger, 1), ...conducting(smaller, -1 - margin)];
  }

  /** The element below switches first, so it is smaller than all above. */
  private requireHigh(values: number[]): void {
    const [below, ...above] = this.elements;
    for (const element of above) this.constraints.push({ terms: this.lead(element, below, values), lower: 0 });
  }

  /** At least one element above is smaller than the one below. */
  private requireLow(values: number[]): void {
    const [below, ...above] = this.elements;
    const switchesFirst = above.map(() => this.addSwitch());
    for (const [index, element] of above.entries()) {
      const terms = this.lead(below, element, values);
      this.constraints.push({ terms: [...terms, [switchesFirst[index], -SLACK]], lower: -SLACK });
    }
    this.constraints.push({ terms: switchesFirst.map((variable) => [variable, 1]), lower: 1 });
  }
}

const solve = await loadGlpk();
for (const [name, kind] of Object.entries(GATE_KINDS)) {
  const program = new StackProgram(kind);
  const solution = solve(program, SOLVER_SECONDS);
  if (solution.status !== 'optimal') throw new Error(`${name}: ${solution.status}`);
  const [below, ...above] = program.elements.map(
    (areas) => `[${areas.map((area) => solution.values[area] / STEPS).join(', ')}]`,
  );
  console.log(`    ${name}: { above: [${above.join(', ')}], below: [${below}] }`);
}
