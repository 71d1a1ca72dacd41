import { Funnel } from 'lucide';
import { fail } from '../../../shared/problems';
import { method } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { reportKeptRows } from '../../kit/spark-steps';
import { checkExpression, type Expression } from '../../sql/expressions/check';
import { evaluate } from '../../sql/expressions/evaluate';
import { sparkExpression } from '../../sql/expressions/spark';
import { rowsWhere } from '../../table/select-rows';
import type { NumericData, Schema } from '../../table/types';
import { expressionParam, shortenSql } from './expression-param';
import { keepRows } from './kept-rows';

function parseCondition(where: string, schema: Schema): Expression {
  const condition = checkExpression(where, schema, 'where');
  if (condition.type === 'boolean') return condition;
  const message = `A filter needs true or false, but this gives ${condition.type}. Compare it with a value.`;
  return fail('bad-expression', message, { param: 'where', span: condition.tree.span });
}

export const filter = defineNode({
  type: 'filter',
  category: 'clean',
  title: 'Filter rows',
  help: 'Keeps the rows for which a condition is true.',
  icon: Funnel,
  keywords: ['where', 'rows', 'subset'],
  inputs: [TABLE],
  outputs: [TABLE],
  inFolds: 'both',
  learns: false,
  params: {
    where: expressionParam({
      label: 'Keep rows where',
      help: 'A comparison with a missing value is not true, so that row is removed.',
      condition: true,
    }),
  },
  summary: ({ where }) => shortenSql(where),

  infer({ where }, { inputs }) {
    parseCondition(where, inputs.table());
    return { tables: { table: inputs.table() } };
  },

  async run({ where }, context) {
    const table = context.inputs.table();
    const { values } = (await evaluate(
      parseCondition(where, table),
      table,
      context.signal,
    )) as NumericData;
    const rows = rowsWhere(table.rowCount, (row) => values[row] === 1);
    return keepRows(table, rows, context);
  },

  spark: {
    table: ({ where }, { inputs }) =>
      method(inputs.table().variable, 'where', sparkExpression(where, inputs.table())),
    report: reportKeptRows,
  },
});
