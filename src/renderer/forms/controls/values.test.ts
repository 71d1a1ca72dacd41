import fc from 'fast-check';
import { expect, it } from 'vitest';
import { joinList, parseNumber, parseScalar, splitList } from './values';

it('reads back any list of texts as it shows it', () => {
  const text = fc.string({ unit: fc.constantFrom('a', ' ', ',', '"', '\t', '\n') });
  const property = fc.property(fc.array(text), (items) => {
    expect(splitList(joinList(items))).toEqual(items);
  });
  fc.assert(property, { seed: 1 });
});

it('takes a row or a column pasted from a spreadsheet', () => {
  expect(splitList('age\tnet pay\r\nsex,\n')).toEqual(['age', 'net pay', 'sex']);
});

it('refuses what it could misread as a number', () => {
  for (const text of ['0,5', '1,200', '0x10', '1e999', ''])
    expect(parseNumber(text)).toBeTypeOf('string');
  expect(parseNumber('2.5', { integer: true })).toBe('It must be a whole number.');
  expect(parseNumber(' 1e-3 ', { min: 0, max: 1 })).toBe(0.001);
});

it('keeps a value as text unless it is the same as a number', () => {
  expect(['7', '007', '9007199254740993', 'true', 'True'].map(parseScalar)).toEqual([
    7,
    '007',
    '9007199254740993',
    true,
    'True',
  ]);
});
