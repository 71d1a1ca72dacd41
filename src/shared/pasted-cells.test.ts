import { expect, test } from 'vitest';
import { findSizeFault, parseCopiedCells } from './pasted-cells';

test.each([
  [
    'a\tb\r\n1\t\r\n',
    [
      ['a', 'b'],
      ['1', ''],
    ],
  ],
  ['a\n\nb\n', [['a'], [''], ['b']]],
  [
    'a\tb\n1',
    [
      ['a', 'b'],
      ['1', ''],
    ],
  ],
  ['"two\r\nlines"\t"say ""hi"""\n', [['two\nlines', 'say "hi"']]],
  [
    '"quoted"\t5" disk\n"open\tx\n',
    [
      ['"quoted"', '5" disk'],
      ['"open', 'x'],
    ],
  ],
  [
    'tea\t1\n"\t2\n"\t3\n',
    [
      ['tea', '1'],
      ['"', '2'],
      ['"', '3'],
    ],
  ],
])('reads the copied cells %j', (text, rows) => {
  expect(parseCopiedCells(text)).toEqual(rows);
});

test('names the limit that is passed', () => {
  expect(findSizeFault(parseCopiedCells('1\t2\n'.repeat(10_000)))).toBeUndefined();
  expect(findSizeFault(parseCopiedCells('1\t2\n'.repeat(10_001)))).toContain('20,002 cells');
  expect(findSizeFault(parseCopiedCells(`"${'x'.repeat(1_900_000)}`))).toContain('characters');
});
