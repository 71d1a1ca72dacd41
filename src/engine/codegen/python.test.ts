import { expect, test } from 'vitest';
import { assign, columnReference, comment, construct, literal } from './python';

test('text becomes a literal on one line, whatever it holds', () => {
  expect(literal('say "hi"')).toBe(`'say "hi"'`);
  expect(literal(`"it's"\n\\\u2028\0\ud800é😀`)).toBe(
    String.raw`"\"it's\"\n\\\u2028\u0000\ud800é😀"`,
  );
  expect(literal(new Map([['__proto__', [null, true, -Infinity]]]))).toBe(
    '{"__proto__": [None, True, float("-inf")]}',
  );
  expect(comment('a\nimport os\rb')).toBe('# a import os b');
});

test('a name is quoted where Spark would parse it', () => {
  expect(['a b', 'a.b', 'a`b', '*'].map(columnReference)).toEqual([
    'a b',
    '`a.b`',
    '`a``b`',
    '`*`',
  ]);
});

test('a long call breaks at its brackets', () => {
  const name = 'x'.repeat(40);
  expect(
    assign('stage', construct('Stage', { first: name, left: undefined, second: [name] })),
  ).toBe(`stage = Stage(\n    first="${name}",\n    second=["${name}"],\n)`);
});
