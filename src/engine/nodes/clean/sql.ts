import { Database } from 'lucide';
import { z } from 'zod';
import { assign, call, literal, method, sqlName } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { withControl } from '../../kit/params';
import { inferQuery, runQuery } from '../../sql/queries/query';
import { sparkQuery } from '../../sql/queries/spark-query';
import type { Linked } from '../../table/types';
import { shortenSql } from './expression-param';

/** A query may call split.test just "split" if no other output of that node is linked. */
function nameLinksForQuery<T>(links: Linked<T>[], query: string): Linked<T>[] {
  const getNodeId = ({ from }: Linked<T>): string => from.split('.')[0];
  return links.map((link) => {
    const isAlone = links.every((other) => other === link || getNodeId(other) !== getNodeId(link));
    const isSpelledOut = query.toLowerCase().includes(`"${link.from.toLowerCase()}"`);
    return isAlone && !isSpelledOut ? { ...link, from: getNodeId(link) } : link;
  });
}

export const sql = defineNode({
  type: 'sql',
  category: 'clean',
  title: 'SQL',
  help: 'Runs one SELECT over the linked tables. A model cannot repeat it on new rows.',
  icon: Database,
  keywords: ['query', 'duckdb'],
  inputs: [{ name: 'tables', kind: 'table', many: true }],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    query: withControl(
      z.string(),
      {
        label: 'Query',
        help: 'In DuckDB’s SQL. Each table is named by the id of the node that it comes from.',
      },
      { kind: 'query' },
    ),
  },
  testParams: { query: 'SELECT kind, count(*) AS n FROM t1 GROUP BY kind ORDER BY kind' },
  summary: ({ query }) => shortenSql(query),

  async infer({ query }, context) {
    const links = nameLinksForQuery(context.inputs.tables(), query);
    const { columns } = await inferQuery(query, links, context);
    return { tables: { table: { columns, open: links.some(({ value }) => value.open) } } };
  },

  run: async ({ query }, { inputs, signal }) => ({
    tables: { table: await runQuery(query, nameLinksForQuery(inputs.tables(), query), signal) },
  }),

  spark: {
    async statements({ query }, { inputs, variable }) {
      const links = nameLinksForQuery(inputs.tables(), query);
      const views = links.map(({ from, value }) =>
        literal(method(value.variable, 'createOrReplaceTempView', sqlName(from))),
      );
      return [...views, assign(variable().text, call('spark.sql', await sparkQuery(query, links)))];
    },
  },
});
