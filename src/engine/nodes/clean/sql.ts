import { z } from 'zod';
import { inferQuery, runQuery } from '../../sql/query';
import { defineNode, TABLE } from '../definition';
import { withControl } from '../params';
import { sqlInBrief } from './expression-param';

export const sql = defineNode({
  type: 'sql',
  category: 'clean',
  title: 'SQL',
  help: 'Runs one SELECT over the linked tables. A model cannot repeat it on new rows.',
  inputs: [{ name: 'tables', kind: 'table', many: true }],
  outputs: [TABLE],
  params: {
    query: withControl(
      z.string(),
      {
        label: 'Query',
        help: 'In DuckDB’s SQL. Each table is named by the id of the node that gives it.',
      },
      { kind: 'query' },
    ),
  },
  summary: ({ query }) => sqlInBrief(query),

  async infer({ query }, context) {
    const links = context.inputs.tables();
    const { columns } = await inferQuery(query, links, context);
    return { tables: { table: { columns, open: links.some(({ value }) => value.open) } } };
  },

  run: async ({ query }, { inputs, signal }) => ({
    tables: { table: await runQuery(query, inputs.tables(), signal) },
  }),
});
