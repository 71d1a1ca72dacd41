import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeTable } from '../../../test/support/tables';
import { sortRowIndices } from './sort';

const compareBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

test('agrees with a plain stable sort, by UTF-8 bytes and with missing values at either end', () => {
  const row = fc.tuple(
    fc.constantFrom(null, 'a', 'B', 'é', '\uff5e', '😀', ''),
    fc.constantFrom(null, -Infinity, -1.5, 0, 2, Infinity),
    fc.constantFrom(null, '9007199254740993', '9007199254740992', '-4'),
  );
  const comparers = [
    compareBytes,
    (a, b) => (a === b ? 0 : a - b),
    (a, b) => Number(BigInt(a) - BigInt(b)),
  ];
  const property = fc.property(
    fc.array(row, { maxLength: 200, size: 'max' }),
    fc.boolean(),
    fc.boolean(),
    (rows, descending, missingFirst) => {
      const cells = {
        a: rows.map((r) => r[0]),
        b: rows.map((r) => r[1]),
        c: rows.map((r) => r[2]),
      };
      const { columns } = makeTable(cells, { a: 'text', b: 'number', c: 'integer' });
      const compare = (key, a, b) => {
        if (a === null || b === null)
          return (Number(a === null) - Number(b === null)) * (missingFirst ? -1 : 1);
        return comparers[key](a, b) * (descending ? -1 : 1);
      };
      const expected = [...rows.keys()].sort(
        (i, j) =>
          [0, 1, 2].map((key) => compare(key, rows[i][key], rows[j][key])).find(Boolean) ?? 0,
      );
      expect([
        ...sortRowIndices(
          rows.length,
          columns.map((data) => ({ data, descending, missingFirst })),
        ),
      ]).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});
