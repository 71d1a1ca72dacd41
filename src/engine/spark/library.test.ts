import { expect, test } from 'vitest';
import { assign, construct } from '../codegen/python';
import { isWorkingColumn } from '../codegen/working-columns';
import { getLibrary, Library, PACKAGE_FILES } from './library';
import { findNames } from './python-syntax';
import { Variables } from './variables';

const link = (source, library = getLibrary()) => library.link(findNames(source).uses);

test.each([
  ['a = f(b, key=c)  # d\nprint(a, "e", g.h)', 'b c f g print'],
  ['def f(a: A, b=c, *d, **e) -> R:\n    g, (h, i) = a\n    return b, d, e, g, h, i, j', 'A R c j'],
  ['x = [a for a, b in c if b] + [a]', 'a c'],
  ['f(a for a in b)\nc = lambda d, e=g: d + e + h', 'b f g h'],
  ['class A(B):\n    c = d\n    def e(self):\n        return c', 'B c d'],
  [
    '@a\ndef f():\n    import b.c\n    with d as e:\n        if g := e:\n            b.h[i] = g',
    'a d i',
  ],
  [`x = f"{a!r} b {c(d):,}" + f'{e}'`, 'a c d e'],
])('the names that %j needs from outside are %s', (source, names) => {
  expect([...findNames(source).uses].sort().join(' ')).toBe(names);
});

test('a script gets only the helpers that it uses, each after those that it calls', () => {
  const { imports, helpers } = link('a = drop_duplicate_rows(1, ["random_split"])  # Scorer');
  expect(helpers).toMatch(/def quote_name[^]*def drop_duplicate_rows/);
  expect(helpers).not.toMatch(/def random_split|class Scorer/);
  expect(imports).toBe(
    'import math\n\nfrom pyspark.sql import Column, DataFrame, Window, functions as F',
  );
});

test('a definition keeps its own comment and decorator, and a local name pulls in no helper', () => {
  const f = 'def f(g):\n    return g';
  const g = '# About g.\n@cache\ndef g():\n    return f';
  const library = new Library({ 'p/a.py': `from functools import cache\n\n${f}\n\n\n${g}\n` });
  expect(link('f()', library)).toEqual({ imports: '', helpers: f });
  expect(link('g()', library).helpers).toBe(`${f}\n\n\n${g}`);
});

test('a run imports from the package', () => {
  expect(getLibrary().writeImports(['GapFiller', 'np', 'table'])).toBe(
    'from kindling_spark.helpers.columns import GapFiller\n\nimport numpy as np',
  );
});

test('a missing definition, a missing import and a name with two meanings are errors', () => {
  const f = 'def f():\n    return g()\n';
  const linkF = (files) => () => link('f()', new Library(files));
  expect(linkF({})).toThrow('this node uses "f"');
  expect(linkF({ 'p/a.py': f, 'p/b.py': 'g = 1' })).toThrow('p.a uses "g"');
  expect(linkF({ 'p/a.py': `from .b import g\n${f}`, 'p/b.py': '' })).toThrow('p.a uses "g"');
  expect(linkF({ 'p/a.py': f, 'p/b.py': f })).toThrow('different things in p.a and p.b');
});

test('every helper can be linked, and uses only reserved names for its working columns', () => {
  const { helpers } = getLibrary().link(getLibrary().names);
  const definitions = /^(def|class) \w+/gm;
  const all = Object.values(PACKAGE_FILES).join('\n');
  expect(helpers.match(definitions).sort()).toEqual(all.match(definitions).sort());
  const columns = [...helpers.matchAll(/"(_[a-z]+)(\{)?/g)].map(
    ([, name, n]) => name + (n ? 1 : ''),
  );
  expect(columns).toContain('_row');
  expect(columns.filter((name) => !isWorkingColumn(name))).toEqual([]);
});

test('variables hide no keyword, built-in, helper or each other', () => {
  const variables = new Variables();
  const ids = ['class', 'sum', 'as text', 'Größe-1', 'gro e 1', '2nd', '模型'];
  expect(ids.map((id) => variables.get(id).text)).toEqual([
    'class_node',
    'sum_node',
    'as_text_node',
    'gro_e_1',
    'gro_e_1_2',
    'node_2nd',
    'node',
  ]);
});

test('very wide code and awkward text are parsed like any other', () => {
  const names = Array.from({ length: 2000 }, (_, i) => `{x} "é😀' \\ #${i}\n`);
  const stages = names.slice(0, 500).map((name) => construct('Inner', { name, size: -1e-7 }));
  const types = new Map(names.map((name) => [name, 'double']));
  const source = assign('a', construct('Outer', { names, types, stages, sql: names.join() }));
  expect([...findNames(`${source}\nb = a.fit(c)`).uses]).toEqual(['Outer', 'Inner', 'c']);
});
