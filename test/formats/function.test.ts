import { expect, test } from 'vitest';
import { parseFunction } from '../../src/formats/function.js';

test.each(['a | b & c', 'a + b c', "!(a' (~b || c'))", '0xea', '[2,1,1;2]', '< 2, 1, 1 ; 2 >'])(
  '%s is a + bc',
  (text) => {
    const { names, table } = parseFunction(text);
    expect([names, table.toString()]).toEqual([['a', 'b', 'c'], '0xea']);
  },
);

test('variables are in natural order', () => expect(parseFunction('x10 ^ x2').names).toEqual(['x2', 'x10']));

test.each([
  ['a &', /a name at the end/],
  ['(a', /"\)"/],
  ['a $ b', /an operator at column 3/],
  ['0x123', /1, 2, 4, 8/],
  ['[1,2]', /weights and a threshold/],
  ['a b c d e f g h i j k l m n o p', /at most 15/],
])('%s is refused', (text, message) => expect(() => parseFunction(text)).toThrow(message));
