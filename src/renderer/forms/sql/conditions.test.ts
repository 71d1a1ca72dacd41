import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkExpression } from '../../../engine/sql/expressions/check';
import { formatConditions, listBlanks, parseConditions, TESTS } from './conditions';

const columns = [
  { name: 'age', type: 'integer' },
  { name: 'end', type: 'date' },
  { name: 'say "hi" #?', type: 'text' },
  { name: 'größe', type: 'number' },
  { name: '1st', type: 'boolean' },
];
const VALUES = {
  integer: ['-3', '18'],
  number: ['1.5e3'],
  date: ['2024-01-31'],
  boolean: [''],
  text: ["it's", '007', 'a AND b', '$& ?'],
};

test('whatever is built is a valid condition, and reads back the same', () => {
  const row = fc.constantFrom(...columns).chain(({ name, type }) =>
    fc
      .tuple(
        fc.constantFrom(...TESTS.filter(({ types }) => types.includes(type))),
        fc.constantFrom(...VALUES[type]),
      )
      .map(([{ sql }, value]) => ({
        column: name,
        test: sql,
        values: listBlanks(sql).map((blank) => (blank === '?' ? value : `${value}, ${value}`)),
      })),
  );
  const built = fc.record({
    join: fc.constantFrom('AND', 'OR'),
    rows: fc.array(row, { minLength: 2 }),
  });
  const property = fc.property(built, (conditions) => {
    const text = formatConditions(conditions, columns);
    expect(checkExpression(text, { columns }).type).toBe('boolean');
    expect(parseConditions(text, columns)).toEqual(conditions);
  });
  fc.assert(property, { seed: 3 });
});

test('reads other spellings, and leaves out a row without its value', () => {
  const conditions = parseConditions('age!=3 or `größe` is null', columns);
  conditions.rows.push({ column: 'age', test: '# BETWEEN ? AND ?', values: ['1', ''] });
  expect(formatConditions(conditions, columns)).toBe('age <> 3 OR größe IS NULL');
});

test.each([
  'age > 1 AND age < 5 OR age = 9',
  'age > 1 + 1',
  'age > größe',
  'age > 1 AND',
  'age > 1 -- adults',
  `"say ""hi"" #?" IN ('a, b')`,
  `"say ""hi"" #?" = ''`,
])('leaves %s to the text', (text) => {
  expect(parseConditions(text, columns)).toBeUndefined();
});
