import { param } from '../../kit/params';
import { classLevels, labelName } from '../../recipe/model/training-set';
import type { ScalarData } from '../../table/columns';
import type { Levels } from '../../table/levels';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { Field, Schema, Table } from '../../table/types';

export const labelParam = param
  .column({
    label: 'Classes',
    help: 'The column to balance. Default: the left side of a formula upstream.',
    types: DISCRETE_TYPES,
  })
  .optional();

export function findLabelField(schema: Schema, label: string | undefined): Field {
  return findColumn(schema, labelName(schema, label), { param: 'label', types: DISCRETE_TYPES });
}

export function getClasses(table: Table, label: string | undefined): Levels {
  return classLevels(findLabelField(table, label) as Field & ScalarData);
}
