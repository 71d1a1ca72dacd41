import { Database } from 'lucide';
import { z } from 'zod';
import { CONNECTION_NAME, CONNECTION_NAME_RULE } from '../../../shared/connections';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { Selection } from '../../databases/session';
import { checkSelect } from '../../databases/statement';
import { defineNode, TABLE } from '../../kit/definition';
import { param, withControl } from '../../kit/params';

/** The node's `view`. While it runs, its partial result is the number of rows so far. */
export interface DatabaseView {
  readAt: number;
}

function checkSelection({ table, query }: Selection): void {
  if (table === undefined && query === undefined)
    fail('bad-parameter', 'Choose a table, or write a query.', { param: 'table', isUnset: true });
  if (table !== undefined && query !== undefined)
    fail('bad-parameter', 'Give a table or a query, not both.', { param: 'query' });
  if (query !== undefined) checkSelect(query);
}

export const database = defineNode({
  type: 'database',
  category: 'io',
  title: 'Database',
  help: 'Reads a table or a query from PostgreSQL, MySQL or MariaDB, and changes nothing there.',
  icon: Database,
  keywords: ['postgres', 'postgresql', 'mysql', 'mariadb', 'sql', 'server', 'jdbc', 'connect'],
  inputs: [],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  connects: true,
  params: {
    connection: withControl(
      z.string().regex(CONNECTION_NAME, `expected a name of ${CONNECTION_NAME_RULE}`),
      { label: 'Connection', help: 'The pipeline holds only its name.' },
      { kind: 'text' },
    ),
    table: param.text({ label: 'Table', help: 'A table or a view.' }).optional(),
    query: withControl(
      z.string().min(1).max(LIMITS.expressionLength),
      { label: 'Query', help: 'One SELECT in the database’s own SQL, instead of a table.' },
      { kind: 'query' },
    ).optional(),
    revision: param
      .text({ label: 'Revision', help: 'A window changes it to read again.', internal: true })
      .optional(),
  },

  summary: ({ connection, table, query }) =>
    (table ?? query) ? `${table ?? 'A query'} from ${connection}` : connection,

  // Checking connects to nothing, so the columns are known only after a preview or a run.
  infer(params) {
    checkSelection(params);
    return {};
  },

  async run(params, context) {
    checkSelection(params);
    const { readDatabase } = await import('./database-reading');
    const view: DatabaseView = { readAt: Date.now() };
    const table = await readDatabase(params, {
      ...context,
      onRows(count) {
        context.checkCancelled();
        context.progress(0, count);
      },
    });
    return { tables: { table }, view, headline: pluralize(table.rowCount, 'row') };
  },

  spark: {
    async infer(params, context) {
      checkSelection(params);
      return (await import('./database-reading')).inferJdbcRead(params, context);
    },
    async statements({ connection }, context) {
      return (await import('./database-reading')).buildJdbcStatements(connection, context);
    },
  },
});
