import { SquareFunction } from 'lucide';
import type { Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { construct } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { checkExpression } from '../../sql/expressions/check';
import { evaluate } from '../../sql/expressions/evaluate';
import { sparkExpression } from '../../sql/expressions/spark';
import { countMissing, getColumnLength } from '../../table/columns';
import { findColumn } from '../../table/schema';
import type { ColumnData, ColumnType } from '../../table/types';
import { restoreFittedType } from './as-fitted';
import { expressionParam, shortenSql } from './expression-param';

interface Derivation {
  name: string;
  expression: string;
  inputTypes: ColumnType[];
}

function noteNewMissingValues(
  name: string,
  result: ColumnData,
  inputs: ColumnData[],
  reporter: Reporter,
): void {
  const gaps = new Uint8Array(getColumnLength(result));
  if (countMissing(result, gaps) === 0) return;
  const known = new Uint8Array(gaps.length);
  for (const input of inputs) countMissing(input, known);
  const isNew = gaps.map((gap, row) => gap & ~known[row]);
  const count = isNew.reduce((sum, mark) => sum + mark, 0);
  if (count === 0) return;
  reporter.note(
    'new-missing-values',
    `"${name}" is missing in ${pluralize(count, 'row')} with no missing input, first in row ` +
      `${isNew.indexOf(1) + 1}. Division by zero, overflow, a failed cast or a CASE without ELSE can cause this.`,
  );
}

export const derive = defineStep({
  type: 'derive',
  category: 'clean',
  title: 'Derive column',
  help: 'Computes a column from the others in each row. A model repeats it on new rows.',
  icon: SquareFunction,
  keywords: ['calculate', 'compute', 'mutate', 'withcolumn', 'expression'],
  learns: false,
  params: {
    name: param.text({ label: 'Column name', help: 'A column that exists is replaced in place.' }),
    expression: expressionParam({
      label: 'Expression',
      help: `SQL, such as price / carat. Text goes in 'single quotes', names with spaces in "double quotes".`,
    }),
  },
  summary: ({ name, expression }) => `${name} = ${shortenSql(expression)}`,

  plan({ name, expression }, schema) {
    const { type, columns } = checkExpression(expression, schema, 'expression');
    return [{ name, type, inputs: columns }];
  },

  fit({ name, expression }, table, [{ inputs }]) {
    const inputTypes = inputs.map((input) => findColumn(table, input).type);
    return { states: [{ name, expression, inputTypes }] };
  },

  async apply({ name, expression, inputTypes }: Derivation, inputs, context) {
    const columns = inputs.map((column, i) => restoreFittedType(column, inputTypes[i]));
    const table = { columns, rowCount: context.rowCount };
    const result = await evaluate(checkExpression(expression, table), table, context.signal);
    noteNewMissingValues(name, result, inputs, context);
    return result;
  },

  spark: {
    stage({ name, expression }, { inputs }) {
      const columns = new Map([[name, sparkExpression(expression, inputs.table())]]);
      return { transformer: construct('WithColumns', { columns }) };
    },
    report: ({ name, expression }, { made }) => ({
      states: [{ name, expression, inputTypes: made[0].inputs.map(({ type }) => type) }],
    }),
    savedStep({ name, inputs, state }) {
      const sql = sparkExpression((state as unknown as Derivation).expression, { columns: inputs });
      return construct('WithColumns', { columns: new Map([[name, sql]]) });
    },
  },
});
