import { Blend } from 'lucide';
import { fail } from '../../../shared/problems';
import { call, construct, sqlName } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { SQL_TYPES } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { allocateShared } from '../../table/buffers';
import type { ScalarData } from '../../table/columns';
import { withJoinedOrigins } from '../../table/origins';
import { DISCRETE_TYPES, findColumn, toField } from '../../table/schema';
import { takeColumnRows, takeRows } from '../../table/select-rows';
import { concatColumns, createMissingColumn } from '../../table/stack';
import type { Column, ColumnType, Field, Selection, Table } from '../../table/types';
import { joinFields, resolveJoinKeys, type JoinKey } from './join-columns';
import { adviseOnMatches, describeMatches, matchRows, type Pairs } from './join-rows';
import { widen } from './widen';

/** Like `takeRows`, but the row just past the end is a row of missing values. */
function takeRowsOrMissing(table: Table, rows: Selection): Table {
  if (!rows.includes(table.rowCount)) return takeRows(table, rows);
  const columns = table.columns.map((column): Column => {
    if (column.type === 'vector') {
      const message = `Rows without a match would have no vector "${column.name}".`;
      fail('missing-values', `${message} Join first, then encode and assemble.`);
    }
    return { ...toField(column), ...concatColumns([column, createMissingColumn(column.type, 1)]) };
  });
  return takeRows({ columns, rowCount: table.rowCount + 1 }, rows);
}

/** Whether the join only puts two sets of columns of the same rows side by side. */
function pairsSameRows(left: Table, right: Table, pairs: Pairs): boolean {
  const [own, other] = [left.rowIds, right.rowIds];
  if (!own || own.source !== other?.source) return false;
  return pairs.left.every((row, i) => {
    const match = pairs.right[i];
    if (row >= left.rowCount || match >= right.rowCount) return false;
    return (own.rows?.[row] ?? row) === (other.rows?.[match] ?? match);
  });
}

function coalesceKeys(
  left: ScalarData,
  right: ScalarData,
  pairs: Pairs,
  leftCount: number,
): ScalarData {
  const rows = allocateShared(Uint32Array, pairs.left.length);
  pairs.left.forEach((row, i) => (rows[i] = row < leftCount ? row : leftCount + pairs.right[i]));
  return takeColumnRows(concatColumns([left, right]), rows);
}

export const join = defineNode({
  type: 'join',
  category: 'clean',
  title: 'Join',
  help: 'Pairs the rows of two tables that have equal keys, in the order of the left table. A missing key matches nothing.',
  icon: Blend,
  keywords: ['merge', 'lookup', 'vlookup'],
  inputs: [
    { name: 'left', kind: 'table' },
    { name: 'right', kind: 'table' },
  ],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    on: param.columns({ label: 'Match on', help: 'The key columns.', types: DISCRETE_TYPES }),
    how: param
      .choice({
        label: 'Keep',
        help: 'Which rows the result has. Semi and anti add no columns.',
        aliases: {
          outer: 'full',
          full_outer: 'full',
          left_outer: 'left',
          right_outer: 'right',
          left_semi: 'semi',
          left_anti: 'anti',
        },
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
        help: 'Only needed if their names differ from the left keys. Use the same order.',
      })
      .optional(),
  },
  testParams: { on: ['kind'] },
  summary: ({ on, how }) => `${how[0].toUpperCase()}${how.slice(1)} join on ${summarizeChoice(on)}`,

  infer(params, context) {
    const left = context.inputs.table('left');
    const right = context.inputs.table('right');
    const columns = joinFields(params, left, right, context).map(({ field }) => field);
    return { tables: { table: { columns, label: left.label, open: left.open || right.open } } };
  },

  async run(params, context) {
    const left = context.inputs.table('left');
    const right = context.inputs.table('right');
    const keys = resolveJoinKeys(params, left, right);
    const leftKeys: ScalarData[] = [];
    const rightKeys: ScalarData[] = [];
    for (const key of keys) {
      leftKeys.push(
        await widen(findColumn(left, key.left) as Field & ScalarData, key.type, context),
      );
      rightKeys.push(
        await widen(findColumn(right, key.right) as Field & ScalarData, key.type, context),
      );
    }
    const pairs = await matchRows(leftKeys, rightKeys, params.how, context);
    const shown = describeMatches(pairs.matches, [left.rowCount, right.rowCount]);
    const fromLeft = takeRowsOrMissing(left, pairs.left);
    if (params.how === 'semi' || params.how === 'anti')
      return { ...shown, tables: { table: fromLeft } };
    const fromRight = takeRowsOrMissing(right, pairs.right);
    const fields = joinFields(params, left, right, context, pairsSameRows(left, right, pairs));
    const columns = fields.map(({ field, ...names }) => {
      const key =
        names.right === undefined ? -1 : keys.findIndex((pair) => pair.left === names.left);
      const data =
        key >= 0
          ? coalesceKeys(leftKeys[key], rightKeys[key], pairs, left.rowCount)
          : findColumn(names.left === undefined ? fromRight : fromLeft, names.right ?? field.name);
      return { ...data, ...field } as Column;
    });
    const table = withJoinedOrigins(
      { ...fromLeft, label: left.label, columns },
      { table: left, rows: pairs.left },
      { table: right, rows: pairs.right },
    );
    return { ...shown, tables: { table } };
  },

  spark: {
    table(params, context) {
      const [left, right] = [context.inputs.table('left'), context.inputs.table('right')];
      const keys = resolveJoinKeys(params, left, right);
      const isIndex = (key: JoinKey): boolean =>
        [findColumn(left, key.left), findColumn(right, key.right)].some(
          ({ type }) => type === 'index',
        );
      if (keys.some(isIndex))
        unsupported('On Spark an index cannot be a key. Join on the column that it came from.', {
          param: 'on',
        });
      const side = (alias: 'l' | 'r', name: string, type: ColumnType): string => {
        const own = findColumn(alias === 'l' ? left : right, name).type;
        return own === type || type === 'vector'
          ? `${alias}.${sqlName(name)}`
          : `CAST(${alias}.${sqlName(name)} AS ${SQL_TYPES[type]})`;
      };
      const columns = joinFields(params, left, right, context).map(({ field, ...names }) => {
        const sides = [
          ...(names.left === undefined ? [] : [side('l', names.left, field.type)]),
          ...(names.right === undefined ? [] : [side('r', names.right, field.type)]),
        ];
        if (sides.length > 1) return `coalesce(${sides.join(', ')}) AS ${sqlName(field.name)}`;
        return field.name === (names.left ?? names.right)
          ? sides[0]
          : `${sides[0]} AS ${sqlName(field.name)}`;
      });
      const on = keys
        .map((key) => `${side('l', key.left, key.type)} = ${side('r', key.right, key.type)}`)
        .join(' AND ');
      return construct(
        'ordered_join',
        { on, how: params.how, columns },
        left.variable,
        right.variable,
      );
    },
    async report(params, context) {
      const [left, right] = [context.inputs.table('left'), context.inputs.table('right')];
      const keys = resolveJoinKeys(params, left, right).map((key) => [key.left, key.right]);
      const matches = await context.ask<number[]>(
        call('count_key_matches', left.variable, right.variable, keys),
      );
      const sizes = [await context.rowCount(left), await context.rowCount(right)];
      if (params.how !== 'semi' && params.how !== 'anti')
        adviseOnMatches(matches, sizes, params.how, context);
      return describeMatches(matches, sizes);
    },
  },
});
