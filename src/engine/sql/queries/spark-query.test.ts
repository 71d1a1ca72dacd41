import { expect, test } from 'vitest';
import { queryTables } from '../../../../test/support/queries';
import { toProblem } from '../../../shared/problems';
import { sparkQuery } from './spark-query';

const links = queryTables().map((value, i) => ({ from: `t${i + 1}`, value }));

test('spells out what Spark would take otherwise: case, order of nulls, names and types', async () => {
  const sql = await sparkQuery('SELECT SHOP, count(*) FROM T1 GROUP BY 1 ORDER BY shop', links);
  expect(sql.replace(/\s+/g, ' ')).toBe(
    'SELECT CAST(c0 AS STRING) AS `Shop`, CAST(c1 AS BIGINT) AS `count_star()` FROM ( ' +
      'SELECT `Shop`, count(*) FROM `t1` GROUP BY 1 ORDER BY `Shop` NULLS LAST ) AS result(c0, c1)',
  );
});

test.each([
  ['SELECT levenshtein(shop, town) FROM t2', 'levenshtein'],
  ['SELECT substr(shop, -1) FROM t1', 'substr with these arguments'],
  ['FROM t1 QUALIFY row_number() OVER (ORDER BY id) = 1', 'QUALIFY'],
  ['SELECT DISTINCT ON (shop) id FROM t1', 'DISTINCT ON'],
  ['FROM t1 NATURAL JOIN t2', 'NATURAL'],
  ['FROM t1 UNION BY NAME FROM t2', 'UNION BY NAME'],
  ['SELECT id FROM (FROM t1 JOIN t2 USING (shop))', 'USING'],
  ['WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 3) FROM n', 'recursive'],
])('names what it cannot translate in %s', async (query, construct) => {
  expect(await sparkQuery(query, links).catch(toProblem)).toMatchObject({
    code: 'not-on-spark',
    message: expect.stringContaining(construct),
  });
});
