import { tableOf } from './tables';

/** The tables of `QUERIES`, as `runNode` names them: t1 and t2. */
export function queryTables() {
  const sales = tableOf(
    {
      id: [1, 2, 3, 4, 5, 6],
      Shop: ['a', 'b', 'a', null, 'c\\', 'a'],
      'net.`eur`': [1.005, 2.5, -3.5, null, 0, 7],
      day: ['2024-01-31', '2024-02-29', null, '2023-12-31', '2024-01-01', '2024-01-31'],
    },
    { day: 'date' },
  );
  return [sales, tableOf({ town: ['Ulm', 'Gent', 'Oslo'], Shop: ['a', 'b', 'z'] })];
}

const NET = '"net.`eur`"';

/** Queries that have a translation for Spark, each with a full order. */
export const QUERIES = [
  'FROM t1 ORDER BY shop, ID DESC',
  'SELECT * FROM t1 LEFT JOIN t2 USING (shop) ORDER BY id',
  'SELECT a.* EXCLUDE (day), B.town FROM t1 a FULL JOIN t2 b ON a.shop = b.shop ORDER BY id, town',
  'SELECT id FROM t1 ANTI JOIN t2 USING (shop) ORDER BY 1 LIMIT 1 OFFSET 1',
  `SELECT shop, count(*), count(DISTINCT day), sum(${NET}) AS Total, avg(id), median(id), stddev(id),
     count(*) FILTER (WHERE id > 2), quantile_cont(id, 0.25)
   FROM t1 GROUP BY shop HAVING count(*) > 0 ORDER BY total DESC`,
  'SELECT shop, max(day) FROM t1 GROUP BY ALL ORDER BY ALL',
  'SELECT shop, sum(id) AS n FROM t1 GROUP BY ROLLUP (shop) ORDER BY n, shop',
  `SELECT id / ${NET}, id % 4, -id * 1.5, round(${NET}, 2), round(${NET}), ${NET}::INT, floor(${NET}),
     log(id), id ^ 2, greatest(id, ${NET}), 1e3, 9007199254740993, TRUE FROM t1 ORDER BY id`,
  `SELECT upper(shop) || '''\\', concat(shop, id), shop LIKE '%\\', shop NOT ILIKE 'A', substr(shop, 2),
     coalesce(shop, '-'), shop IN ('a', 'b'), shop IS DISTINCT FROM 'a',
     CASE WHEN id BETWEEN 2 AND 3 THEN 'x' END FROM t1 ORDER BY id`,
  `SELECT year(day), dayofweek(day), isodow(day), extract(month FROM day), date_trunc('month', day),
     day + INTERVAL 1 MONTH, date_diff('day', DATE '2024-01-01', day) FROM t1 ORDER BY id`,
  `SELECT rank() OVER (PARTITION BY shop ORDER BY day), lag(id, 2, 0) OVER (ORDER BY id), count(*) OVER (),
     sum(id) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM t1 ORDER BY id`,
  `WITH big(n) AS (SELECT id FROM t1 WHERE id > (SELECT avg(id) FROM t1))
   SELECT id FROM t1 WHERE id NOT IN (SELECT n FROM big) AND EXISTS (FROM t2 WHERE t2.shop = t1.shop) ORDER BY id`,
  'SELECT DISTINCT shop FROM t1 UNION ALL SELECT shop FROM t2 ORDER BY shop NULLS FIRST',
  "SELECT town, v.k FROM t2, (VALUES (1, 'x'), (2, 'y')) v(k, w) ORDER BY 1, 2",
];
