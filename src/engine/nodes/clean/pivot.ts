import { TableColumnsSplit } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail, silentReporter, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { construct } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { allocateShared, checkTableBytes, copyToShared } from '../../table/buffers';
import { buildTextData } from '../../table/cells';
import type { ScalarData } from '../../table/columns';
import { computeLevels, recode } from '../../table/levels';
import { withGroupedOrigins } from '../../table/origins';
import { DISCRETE_TYPES, findColumn, matchesType, type ColumnChoice } from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import { concatColumns, createMissingColumn } from '../../table/stack';
import type { Column, ColumnType, Field, Schema, Selection, TextData } from '../../table/types';
import { fillMissing } from './fill-missing';
import {
  buildMeasureSql,
  chooseGroupKeys,
  createFunctionParam,
  inferMeasureField,
  measureGroups,
  withMeasureLineage,
  type Measure,
} from './measures';

// The Python helper states it too.
const MISSING_NAME = '(missing)';

interface Pivot {
  by: ColumnChoice;
  column: string;
  value?: string;
  function?: Measure['function'];
}

function getMeasure({ value, function: statistic }: Pivot): Measure {
  return { function: statistic ?? (value === undefined ? 'count' : 'sum'), column: value };
}

/** A rule leaves out the two columns that are pivoted. */
function chooseKeys<T extends Field>(schema: { columns: T[] }, { by, column, value }: Pivot): T[] {
  const keys = chooseGroupKeys(schema, by);
  if (!Array.isArray(by)) return keys.filter(({ name }) => name !== column && name !== value);
  if (by.includes(column))
    fail('bad-parameter', `"${column}" cannot give both the rows and the columns.`, {
      param: 'by',
    });
  return keys;
}

/** Each row's column name, and the names in the order of their values. */
function labelRows(column: ScalarData): { data: TextData; labels: string[] } {
  const levels = computeLevels(column);
  const names = levels.values.map((value) => (value === '' ? '(empty)' : String(value)));
  if (levels.missing > 0) names.push(MISSING_NAME);
  const distinct = buildTextData(names);
  const codes = recode(levels.codes, distinct.codes, distinct.codes[names.length - 1]);
  return { data: { ...distinct, codes }, labels: [...new Set(names)] };
}

function checkWidth(column: string, count: number): void {
  if (count <= LIMITS.pivotColumns) return;
  const size = `${pluralize(count, 'column')}, and the limit is ${pluralize(LIMITS.pivotColumns, 'column')}`;
  fail('too-many-columns', `"${column}" would give ${size}. Choose a column with fewer values.`, {
    param: 'column',
  });
}

/** A value that is also the name of a key gets the column's name before it. */
function nameColumns(
  labels: string[],
  keys: Field[],
  column: string,
  reporter: Reporter,
): string[] {
  const keyNames = new Set(keys.map(({ name }) => name));
  const taken = new Set([...keyNames, ...labels]);
  return labels.map((label) => {
    if (!keyNames.has(label)) return label;
    let name = label;
    while (taken.has(name)) name = `${column}_${name}`;
    taken.add(name);
    reporter.note(
      'renamed-column',
      `"${label}" is already a column, so that value's column is "${name}".`,
    );
    return name;
  });
}

function reportUnlisted(
  listed: string[],
  found: string[],
  column: string,
  reporter: Reporter,
): void {
  const wanted = new Set(listed);
  const others = found.filter((label) => !wanted.has(label));
  if (others.length === 0) return;
  const message = `Values of "${column}" that are not listed are left out: ${formatNames(others)}.`;
  reporter.note('unmatched-values', message, { param: 'values' });
}

/** Numbers the runs of equal keys among these sorted rows. */
function numberGroups(keys: Column[], rows: Selection): Uint32Array {
  const codes = keys.map((key) => computeLevels(takeColumnRows(key, rows) as ScalarData).codes);
  const groups = new Uint32Array(rows.length);
  for (let i = 1; i < rows.length; i++)
    groups[i] = groups[i - 1] + Number(codes.some((key) => key[i] !== key[i - 1]));
  return groups;
}

function createField(name: string, type: ColumnType, params: Pivot, schema: Schema): Field {
  return withMeasureLineage({ name, type }, getMeasure(params), schema, 'pivot');
}

export const pivot = defineNode({
  type: 'pivot',
  category: 'clean',
  title: 'Pivot',
  help: 'Makes a table wide: one row for each group, sorted, and one column for each value of a column, in order.',
  icon: TableColumnsSplit,
  keywords: ['pivot table', 'pivot_wider', 'spread', 'unstack', 'reshape', 'wide'],
  inputs: [TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    by: param
      .columns({
        label: 'Rows',
        help: 'The columns to group by. With none, the result has one row.',
        types: DISCRETE_TYPES,
      })
      .default([]),
    column: param.column({
      label: 'Columns from',
      help: `Its values name the new columns. Missing values go under "${MISSING_NAME}".`,
      types: DISCRETE_TYPES,
    }),
    value: param
      .column({
        label: 'Values from',
        help: 'Default: the rows are counted. With one, they are summed unless a function is chosen.',
        types: DISCRETE_TYPES,
      })
      .optional(),
    function: createFunctionParam().optional(),
    zeros: param
      .boolean({
        label: 'Fill empty cells with 0',
        help: 'Otherwise a cell without values is missing.',
      })
      .default(false),
    values: param
      .textList({
        label: 'Only these values',
        help: 'Fixes the new columns and their order, whatever the data holds.',
        advanced: true,
      })
      .optional(),
  },
  testParams: { column: 'kind', value: 'x', values: ['a', 'b'] },
  summary: (params) =>
    `${getMeasure(params).function} of ${params.value ?? 'rows'} for each ${params.column}`,

  infer(params, context) {
    const schema = context.inputs.table();
    findColumn(schema, params.column, { param: 'column', types: DISCRETE_TYPES });
    const keys = chooseKeys(schema, params).map(({ name, type, lineage }) => ({
      name,
      type,
      lineage,
    }));
    const measure = getMeasure(params);
    const { type } = inferMeasureField(measure, schema, 'value');
    if (params.zeros && !matchesType(type, ['integer', 'number']))
      fail('bad-parameter', `The cells are ${type}, so they cannot be filled with 0.`, {
        param: 'zeros',
      });
    const detected = { function: measure.function };
    const listed = [...new Set(params.values)];
    if (listed.length === 0)
      return { detected, tables: { table: { columns: keys, open: true, pivotType: type } } };
    checkWidth(params.column, listed.length);
    const made = nameColumns(listed, keys, params.column, context).map((name) =>
      createField(name, type, params, schema),
    );
    return { detected, tables: { table: { columns: [...keys, ...made] } } };
  },

  async run(params, context) {
    const table = context.inputs.table();
    const keys = chooseKeys(table, params);
    const found = labelRows(findColumn(table, params.column) as ScalarData);
    const labels = params.values?.length ? [...new Set(params.values)] : found.labels;
    checkWidth(params.column, labels.length);
    reportUnlisted(labels, found.labels, params.column, context);

    const heading = { ...found.data, name: params.column };
    const { firstRows, values } = await measureGroups(
      table,
      [...keys, heading],
      [getMeasure(params)],
      context.signal,
    );
    const groups = numberGroups(keys, firstRows);
    const starts = copyToShared(
      Uint32Array,
      firstRows.filter((_, i) => groups[i] !== groups[i - 1]),
    );
    const rowCount = starts.length;
    checkTableBytes(rowCount * labels.length * 8, 'The pivoted table');

    // Each new column selects from the measured cells. One more cell at their end is empty.
    const [measured] = values;
    const padded = concatColumns([measured, createMissingColumn(measured.type, 1)]);
    const cells = params.zeros ? fillMissing(padded, 0) : padded;
    const picks = new Map(
      labels.map((label) => [label, allocateShared(Uint32Array, rowCount).fill(firstRows.length)]),
    );
    firstRows.forEach((row, i) => {
      const pick = picks.get(found.labels[found.data.codes[row]]);
      if (pick) pick[groups[i]] = i;
    });
    // For listed values, `infer` has already reported any new names.
    const names = nameColumns(
      labels,
      keys,
      params.column,
      params.values?.length ? silentReporter : context,
    );
    const columns: Column[] = [
      ...keys.map((key) => ({ ...takeColumnRows(key, starts), role: undefined })),
      ...[...picks.values()].map((rows, i) => ({
        ...createField(names[i], cells.type, params, table),
        ...takeColumnRows(cells, rows),
      })),
    ];
    const by = keys.map(({ name }) => name);
    return { tables: { table: withGroupedOrigins({ columns, rowCount }, table, by, starts) } };
  },

  spark: {
    table(params, { inputs }) {
      const table = inputs.table();
      const { column, value, values, zeros } = params;
      const named = {
        by: chooseKeys(table, params).map(({ name }) => name),
        column,
        measure: buildMeasureSql(
          getMeasure(params),
          value === undefined ? undefined : findColumn(table, value),
        ),
        limit: LIMITS.pivotColumns,
        values: values?.length ? [...new Set(values)] : undefined,
        zeros: zeros || undefined,
      };
      return construct('pivot_table', named, table.variable);
    },
  },
});
