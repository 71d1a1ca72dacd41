import { fail, type Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { createSourceSeparator, LineageMerger } from '../../table/combined-lineage';
import { createStepLineage, getLineage } from '../../table/lineage';
import {
  chooseColumns,
  DISCRETE_TYPES,
  findColumn,
  getColumnNames,
  toField,
  type ColumnChoice,
} from '../../table/schema';
import { findWidestType } from '../../table/stack';
import type { ColumnType, Field, Schema } from '../../table/types';

export type JoinKind = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

export interface JoinParams {
  on: ColumnChoice;
  rightOn?: string[];
  how: JoinKind;
}

/** A pair of key columns, and the type in which they are compared. */
export interface JoinKey {
  left: string;
  right: string;
  type: ColumnType;
}

/** A column of the result, and its name in the table or tables that give its values. */
export interface JoinedField {
  field: Field;
  left?: string;
  right?: string;
}

export function keepsUnmatchedRight(how: JoinKind): boolean {
  return how === 'right' || how === 'full';
}

export function resolveJoinKeys(
  { on, rightOn }: JoinParams,
  left: Schema,
  right: Schema,
): JoinKey[] {
  const fields = chooseColumns(left, on, { param: 'on', types: DISCRETE_TYPES });
  if (fields.length === 0)
    fail('bad-parameter', 'Choose the columns to match rows by.', { param: 'on' });
  if (rightOn?.length && rightOn.length !== fields.length) {
    fail('bad-parameter', 'Name one key of the right table for each key of the left.', {
      param: 'rightOn',
    });
  }
  const param = rightOn?.length ? 'rightOn' : 'on';
  return fields.map((field, position) => {
    const other = findColumn(right, rightOn?.[position] ?? field.name, {
      param,
      types: DISCRETE_TYPES,
    });
    const type = findWidestType([field.type, other.type]);
    if (!type) {
      const sides = `"${field.name}" is ${field.type} on the left, but "${other.name}" is ${other.type} on the right.`;
      fail('wrong-type', `${sides} Change the type of one before joining.`, { param });
    }
    return { left: field.name, right: other.name, type: type === 'index' ? 'text' : type };
  });
}

/**
 * The left columns, then the right ones except the keys. A name that is taken gets `_right`.
 * `pairsSameRows`: both sides come from one source, and each row is paired with itself.
 */
export function joinFields(
  params: JoinParams,
  left: Schema,
  right: Schema,
  reporter: Reporter,
  pairsSameRows = false,
): JoinedField[] {
  const keys = resolveJoinKeys(params, left, right);
  const fields = left.columns.map(toField).map((field): JoinedField => {
    const key = keepsUnmatchedRight(params.how) && keys.find((pair) => pair.left === field.name);
    if (!key) return { field, left: field.name };
    const sides = [field, findColumn(right, key.right)].map(getLineage);
    const lineage =
      key.type === field.type
        ? field.lineage
        : new LineageMerger().merge({ ...field, type: key.type }, 'join', sides);
    return { field: { ...field, type: key.type, lineage }, left: key.left, right: key.right };
  });
  if (params.how === 'semi' || params.how === 'anti') return fields;

  const onLeft = new Set(getColumnNames(left));
  const taken = new Set([...onLeft, ...getColumnNames(right)]);
  const renamed: string[] = [];
  const others = left.columns.filter(({ name }) => !keys.some((key) => key.left === name));
  const separate = createSourceSeparator({ ...left, columns: others }, right, pairsSameRows);
  for (const column of right.columns) {
    if (keys.some((key) => key.right === column.name)) continue;
    const field = { ...toField(column), lineage: separate(getLineage(column)) };
    if (!onLeft.has(field.name)) {
      fields.push({ field, right: field.name });
      continue;
    }
    let name = `${field.name}_right`;
    for (let copy = 2; taken.has(name); copy++) name = `${field.name}_right_${copy}`;
    taken.add(name);
    renamed.push(name);
    const step = createStepLineage({ name, type: field.type }, 'rename', {}, [field.lineage]);
    const lineage = { ...step, isSuffixed: true };
    fields.push({ field: { ...field, name, lineage }, right: field.name });
  }
  if (renamed.length > 0) {
    reporter.note(
      'renamed-column',
      `Columns of the right table were renamed because the left table has the same names: ${formatNames(renamed)}.`,
    );
  }
  return fields;
}
