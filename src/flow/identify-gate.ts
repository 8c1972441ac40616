import { countBits, range } from '../base/arrays.js';
import type { NamedFunction } from '../formats/function.js';
import { formatComponents } from '../threshold/components.js';
import { Identifier, type IdentifyOptions } from '../threshold/identify.js';
import type { Refusal } from '../threshold/integer.js';

export type GateReport =
  | {
      found: true;
      inputs: string[];
      /** Unit transistors: for an integer gate without products, the sum of |w| and |T|. */
      cost: number;
      /** False if no cheaper gate has been ruled out. */
      minimal: boolean;
      inequality: string;
      /** Only for an integer gate without products. */
      weights?: number[];
      threshold?: number;
      /** A component without inputs is a part of the threshold. */
      components: { inputs: string[]; numerator: number; denominator: number }[];
    }
  | { found: false; undecided: boolean; reason: string };

let identifier: Promise<Identifier> | undefined;

/** The cheapest single gate for a function, or the reason that there is none. */
export async function identifyGate(
  { names, table }: NamedFunction,
  options: IdentifyOptions = {},
): Promise<GateReport> {
  identifier ??= Identifier.load();
  const result = (await identifier).identify(table, options);
  if ('refusal' in result) {
    return {
      found: false,
      undecided: result.refusal.kind === 'undecided',
      reason: explain(result.refusal, names, options),
    };
  }
  const { components, cost, minimal } = result;
  const weightOn = (mask: number): number => components.find(({ inputs }) => inputs === mask)?.numerator ?? 0;
  const isPlain = components.every(({ inputs, denominator }) => denominator === 1 && countBits(inputs) <= 1);
  return {
    found: true,
    inputs: names,
    cost,
    minimal,
    inequality: formatComponents(components, names, options.deviation === undefined ? '>=' : '>'),
    ...(isPlain && { weights: range(names.length).map((variable) => weightOn(1 << variable)), threshold: weightOn(0) }),
    components: components.map((component) => ({
      ...component,
      inputs: names.filter((_, variable) => (component.inputs >> variable) & 1),
    })),
  };
}

function explain(refusal: Refusal, names: string[], { order = 1, deviation }: IdentifyOptions): string {
  switch (refusal.kind) {
    case 'binate':
      return `it is binate: raising ${names[refusal.variable]} can both raise and lower it`;
    case 'incomparable': {
      const [first, second] = refusal.variables;
      return `neither ${names[first]} nor ${names[second]} can be the heavier: each does what the other cannot`;
    }
    case 'inseparable': {
      const products = order > 1 ? ` with products of up to ${order} inputs` : '';
      const spread = deviation ? ` under a deviation of ${Number((100 * deviation).toFixed(2))}%` : '';
      return `its inequalities have no solution${products}${spread}`;
    }
    case 'undecided':
      return 'the integer program found neither a gate nor a proof that there is none; --seconds gives it longer';
  }
}
