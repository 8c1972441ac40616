import { expect, test } from 'vitest';
import { parseChip } from '../../src/fabric/chip.js';
import { parsePins } from '../../src/formats/pins.js';
import { vectorRows } from '../../src/formats/vectors.js';

const vectors = (text: string, inputs = ['a', 'b']) => [...vectorRows(text, 'v.csv', inputs)];

test.each(['#N/A', '#VALUE!', '#REF!', '#DIV/0!', '#NAME?', '#NUM!', '#NV', '#WERT!', '#¡VALOR!', '####'])(
  '%s is no comment',
  (value) => {
    const refusal = (file: string) => `${file}:2: "${value}" is a spreadsheet's error value`;
    for (const row of [value, `${value},1`, `"${value}";1`, `1\t${value}`]) {
      expect(() => vectors(`0,1\r\n${row}\r\n1,1\r\n`)).toThrow(refusal('v.csv'));
    }
    expect(() => parsePins(`a,1\n${value},2\n`, 'p.csv')).toThrow(refusal('p.csv'));
    expect(() => parseChip(`size 2x2\nX1Y1 ${value}\n`, 'c.txt')).toThrow(refusal('c.txt'));
  },
);

test.each(['#', '#1,1', '# N/A', '#NOTE!', '#NVM test', '#### reset ####', '#'.repeat(40), '####\n# reset\n####'])(
  '%j is a comment',
  (comment) => expect(vectors(`0,1\n${comment}\n1,1 # not #N/A\n`).join(' ')).toBe('0,1 1,1'),
);

test('names may hold blanks', () => {
  for (const header of ['in b,in a', '"in b" "in a"']) {
    expect(vectors(`${header}\n0,1\n`, ['in a', 'in b'])).toEqual([[1, 0]]);
  }
  expect(vectors('in a in b\n01\n', ['in a', 'in b'])).toEqual([[0, 1]]);
  expect(parsePins('"in a" 3\n', 'p.txt')).toMatchObject([{ name: 'in a', pad: 3 }]);
});
