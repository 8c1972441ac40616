const CASE_WITH_UNKNOWN = /^(\s*case )(.*\d'[01xz-]*[xz].*)$/gm;
const CONSTANT = /(?<=^|[\s,])\d+'([01xz-]+)(?=$|[\s,])/g;
const WIRES = { x: '$unknown_item', z: '$floating_item' };

/**
 * Yosys takes an `x` or `z` in a case item for a wildcard when it looks for items that can never be reached, and drops
 * live ones. In RTLIL text, this turns each such bit into a wire, which it leaves alone. Nothing if there is none.
 */
export function shieldCaseItems(rtlil: string): string | undefined {
  if (rtlil.search(CASE_WITH_UNKNOWN) < 0) return undefined;
  const bitOf = (digit: string): string => (digit === 'x' || digit === 'z' ? WIRES[digit] : `1'${digit}`);
  const shield = (constant: string, digits: string): string => {
    if (!/[xz]/.test(digits)) return constant;
    // A constant that is all `x` is written with one digit.
    const bits = [...digits.padStart(parseInt(constant, 10), digits[0])];
    return `{ ${bits.map(bitOf).join(' ')} }`;
  };
  const shielded = rtlil.replace(
    CASE_WITH_UNKNOWN,
    (_, keyword: string, items: string) => keyword + items.replace(CONSTANT, shield),
  );
  return withConstantWires(shielded, WIRES);
}

/** Gives every module of RTLIL text a wire for each digit, which holds that digit. */
export function withConstantWires(rtlil: string, wires: Readonly<Record<string, string>>): string {
  const declarations = Object.entries(wires).map(([digit, wire]) => `  wire ${wire}\n  connect ${wire} 1'${digit}\n`);
  return rtlil.replace(/^module .*\n/gm, (heading) => heading + declarations.join(''));
}
