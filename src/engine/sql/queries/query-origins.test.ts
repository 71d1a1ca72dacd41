import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { countSharedRows } from '../../table/row-ids';
import { takeRows } from '../../table/select-rows';

const table = makeTable({ k: ['a', 'a', 'b', 'b'], x: [1, 2, 3, 4] });
const lookup = makeTable({ k: ['a', 'b'], size: [7, 8] });
const firstTwo = takeRows(table, Uint32Array.from([0, 1]));

test.each([
  ['FROM t1 ORDER BY x DESC', 2],
  ['SELECT x AS renamed FROM t1 WHERE x > 1', 1],
  ['SELECT * REPLACE (k || k AS k) FROM t1', 2],
  ['SELECT * RENAME (x AS y) FROM t1', 2],
  ['SELECT * EXCLUDE (t1.k), x + 1 FROM t1', 2],
  ['FROM t2 JOIN t1 USING (k)', 2],
  ['FROM t1 UNION ALL FROM t1 WHERE x = 1', 3],
  ['FROM t1 UNION ALL BY NAME FROM t2', 2],
  ['FROM t1 EXCEPT FROM t1 WHERE x = 1', 1],
  ['SELECT x, unnest([1, 2]) AS copy FROM t1', 4],
  ['SELECT x, list_sum(list_transform([1, 2], n -> n * x)) AS y FROM t1', 2],
  ['SELECT x FROM t1, LATERAL (SELECT x + 1 AS y), (VALUES (1)) v(n), range(1)', 2],
  ['SELECT x FROM t1 WHERE k IN (SELECT k FROM t2) QUALIFY row_number() OVER (ORDER BY x) > 1', 1],
  // These make new rows, or copy too little to tell which row it was.
  ['SELECT k FROM t1', 0],
  ['SELECT k, max(x) AS x FROM t1 GROUP BY k', 0],
  ["FROM t1 PIVOT (sum(x) FOR k IN ('a', 'b'))", 0],
  ['WITH RECURSIVE r(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM r WHERE x < 3) FROM r', 0],
])('%s gives %d of the first two rows', async (query, expected) => {
  const { table: result } = await runNode('sql', { query }, { tables: [table, lookup] });
  expect(countSharedRows(result, firstTwo)).toBe(expected);
});
