import { fail } from '../../problems';
import { shared } from '../../table/buffers';
import type { ScalarData } from '../../table/columns';
import { DISCRETE_TYPES, fieldOf, findColumn } from '../../table/schema';
import { takeColumnRows, takeRows } from '../../table/select-rows';
import type { Column, Field, Selection, Table } from '../../table/types';
import { defineNode, TABLE } from '../definition';
import { param } from '../params';
import { choiceInBrief } from '../summaries';
import { joinedFields, joinKeys } from './join-columns';
import { matchedRows, type Pairs } from './join-rows';
import { missingData, stacked } from './stack';
import { widened } from './widen';

/** Like `takeRows`, but the row just past the end is a row of missing values. */
function rowsOrMissing(table: Table, rows: Selection): Table {
  if (!rows.includes(table.rowCount)) return takeRows(table, rows);
  const columns = table.columns.map((column): Column => {
    if (column.type === 'vector') {
      const message = `Rows without a match would have no vector "${column.name}".`;
      fail('missing-values', `${message} Join first, then encode and assemble.`);
    }
    return { ...fieldOf(column), ...stacked([column, missingData(column.type, 1)]) };
  });
  return takeRows({ columns, rowCount: table.rowCount + 1 }, rows);
}

function keyOfEitherSide(
  left: ScalarData,
  right: ScalarData,
  pairs: Pairs,
  leftCount: number,
): ScalarData {
  const rows = shared(Uint32Array, pairs.left.length);
  pairs.left.forEach((row, i) => (rows[i] = row < leftCount ? row : leftCount + pairs.right[i]));
  return takeColumnRows(stacked([left, right]), rows);
}

export const join = defineNode({
  type: 'join',
  category: 'clean',
  title: 'Join',
  help: 'Pairs the rows of two tables that have equal keys, in the order of the left table. A missing key matches nothing.',
  inputs: [
    { name: 'left', kind: 'table' },
    { name: 'right', kind: 'table' },
  ],
  outputs: [TABLE],
  params: {
    on: param.columns({ label: 'Match on', help: 'The key columns.', types: DISCRETE_TYPES }),
    how: param
      .choice({
        label: 'Keep',
        help: 'Which rows the result has. Semi and anti add no columns.',
        options: {
          inner: 'Matching rows (inner)',
          left: 'All left rows (left)',
          right: 'All right rows (right)',
          full: 'All rows of both (full)',
          semi: 'Left rows with a match (semi)',
          anti: 'Left rows without a match (anti)',
        },
      })
      .default('inner'),
    rightOn: param
      .textList({
        label: 'Keys of the right table',
        help: 'Their names, in the same order, where they differ.',
      })
      .optional(),
  },
  summary: ({ on, how }) => `${how[0].toUpperCase()}${how.slice(1)} join on ${choiceInBrief(on)}`,

  infer(params, context) {
    const left = context.inputs.table('left');
    const right = context.inputs.table('right');
    const columns = joinedFields(params, left, right, context).map(({ field }) => field);
    return { tables: { table: { columns, label: left.label, open: left.open || right.open } } };
  },

  async run(params, context) {
    const left = context.inputs.table('left');
    const right = context.inputs.table('right');
    const keys = joinKeys(params, left, right);
    const leftKeys: ScalarData[] = [];
    const rightKeys: ScalarData[] = [];
    for (const key of keys) {
      leftKeys.push(
        await widened(findColumn(left, key.left) as Field & ScalarData, key.type, context),
      );
      rightKeys.push(
        await widened(findColumn(right, key.right) as Field & ScalarData, key.type, context),
      );
    }
    const pairs = await matchedRows(leftKeys, rightKeys, params.how, context);
    const fromLeft = rowsOrMissing(left, pairs.left);
    if (params.how === 'semi' || params.how === 'anti') return { tables: { table: fromLeft } };
    const fromRight = rowsOrMissing(right, pairs.right);
    const columns = joinedFields(params, left, right, context).map(({ field, ...names }) => {
      const key =
        names.right === undefined ? -1 : keys.findIndex((pair) => pair.left === names.left);
      const data =
        key >= 0
          ? keyOfEitherSide(leftKeys[key], rightKeys[key], pairs, left.rowCount)
          : findColumn(names.left === undefined ? fromRight : fromLeft, names.right ?? field.name);
      return { ...data, ...field } as Column;
    });
    return { tables: { table: { ...fromLeft, label: left.label, columns } } };
  },
});
