import { expect, test } from 'vitest';
import { requirementsOf } from '../spark/library';
import { Variables } from '../spark/variables';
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

test('variables hide no keyword, built-in, helper or each other', () => {
  const variables = new Variables();
  const ids = ['class', 'sum', 'named', 'Größe-1', 'gro e 1', '2nd', '模型'];
  expect(ids.map((id) => variables.of(id).text)).toEqual([
    'class_node',
    'sum_node',
    'named_node',
    'gro_e_1',
    'gro_e_1_2',
    'node_2nd',
    'node',
  ]);
});

test('a script gets the helpers that it uses, each after its own, and none for a name in a string', () => {
  const { imports, helpers } = requirementsOf('a = first_of_equals(b, ["random_split"])  # Scorer');
  expect(helpers.indexOf('def quoted')).toBeLessThan(helpers.indexOf('def named'));
  expect(helpers).toContain('def first_of_equals');
  expect(helpers).not.toMatch(/def random_split|class Scorer/);
  expect(imports).toBe(
    'import math\n\nfrom pyspark.sql import Column, DataFrame, Window, functions as F',
  );
});
