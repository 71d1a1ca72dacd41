import { Sigma } from 'lucide';
import { fail } from '../../../shared/problems';
import {
  call,
  code,
  columnReference,
  literal,
  method,
  sqlName,
  statement,
} from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { summarizeChoice, summarizeNames } from '../../kit/summaries';
import { readColumns } from '../../sql/from-duckdb';
import { withLocked } from '../../sql/locked';
import { writeColumns } from '../../sql/to-duckdb';
import { copyToShared } from '../../table/buffers';
import { hashValue } from '../../table/hash';
import {
  createOpaqueLineage,
  getLineage,
  listAncestry,
  listInfluenceIds,
} from '../../table/lineage';
import { withGroupedOrigins } from '../../table/origins';
import {
  chooseColumns,
  DISCRETE_TYPES,
  findColumn,
  lookUpColumn,
  type ColumnChoice,
  type TypeFilter,
} from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import type { Column, ColumnType, Field, NumericData, Schema } from '../../table/types';

interface Statistic {
  label: string;
  types: TypeFilter[];
  gives(type: ColumnType): ColumnType;
  sql(column: string): string;
}

const ORDERED: TypeFilter[] = ['numeric', 'text', 'date', 'timestamp'];

function defineNumericStatistic(label: string, sql: Statistic['sql']): Statistic {
  return { label, types: ['numeric'], gives: () => 'number', sql: (x) => sql(`${x}::DOUBLE`) };
}

const STATISTICS = {
  count: {
    label: 'Count',
    types: DISCRETE_TYPES,
    gives: () => 'integer',
    sql: (x) => `count(${x})`,
  },
  distinct: {
    label: 'Count distinct',
    types: DISCRETE_TYPES,
    gives: () => 'integer',
    sql: (x) => `count(DISTINCT ${x})`,
  },
  sum: {
    label: 'Sum',
    types: ['numeric'],
    gives: (type) => (type === 'number' ? type : 'integer'),
    sql: (x) => `sum(${x})`,
  },
  mean: defineNumericStatistic('Mean', (x) => `avg(${x})`),
  min: { label: 'Minimum', types: ORDERED, gives: (type) => type, sql: (x) => `min(${x})` },
  max: { label: 'Maximum', types: ORDERED, gives: (type) => type, sql: (x) => `max(${x})` },
  // DuckDB raises an error where the variance is not finite.
  std: defineNumericStatistic(
    'Standard deviation',
    (x) => `CASE WHEN max(abs(${x})) < 1e145 THEN stddev_samp(${x}) FILTER (abs(${x}) < 1e145) END`,
  ),
  median: defineNumericStatistic('Median', (x) => `median(${x})`),
} satisfies Record<string, Statistic>;

export interface Measure {
  function: keyof typeof STATISTICS;
  column?: string;
  name?: string;
}

function nameMeasure({ function: statistic, column, name }: Measure): string {
  return name ?? (column === undefined ? statistic : `${statistic}_${column}`);
}

function inferMeasureField(measure: Measure, schema: Schema): Field {
  const { label, types, gives }: Statistic = STATISTICS[measure.function];
  const name = nameMeasure(measure);
  if (measure.column !== undefined) {
    return {
      name,
      type: gives(findColumn(schema, measure.column, { param: 'measures', types }).type),
    };
  }
  if (measure.function !== 'count') {
    fail('bad-parameter', `Choose a column for the measure "${label}".`, { param: 'measures' });
  }
  return { name, type: 'integer' };
}

function withMeasureLineage<T extends Field>(field: T, measure: Measure, schema: Schema): T {
  const { column } = measure;
  const rewrites = lookUpColumn(schema, field.name) && 'all';
  const measured = column === undefined ? undefined : findColumn(schema, column);
  const summarises = measured ? listInfluenceIds(measured) : [];
  // Fitted states are left out, as they are unknown before a run.
  const steps = (measured ? listAncestry(getLineage(measured)) : []).flatMap((lineage) =>
    lineage.kind === 'loaded' || lineage.step === 'rename' ? [] : [lineage.step],
  );
  const definition = hashValue([measure.function, steps]);
  return {
    ...field,
    lineage: { ...createOpaqueLineage(field, 'aggregate', rewrites), summarises, definition },
  };
}

function buildMeasureSql({ function: statistic }: Measure, field: Field | undefined): string {
  if (!field) return 'count(*)';
  const name = sqlName(field.name);
  if (statistic === 'distinct') return `count(DISTINCT ${name})`;
  const takesFlags = ['count', 'min', 'max'].includes(statistic);
  const value = `${statistic}(${field.type === 'boolean' && !takesFlags ? `CAST(${name} AS BIGINT)` : name})`;
  return field.type === 'number' && !takesFlags ? `nanvl(${value}, NULL)` : value;
}

function chooseGroupKeys<T extends Field>(schema: { columns: T[] }, by: ColumnChoice): T[] {
  return chooseColumns(schema, by, { param: 'by', types: DISCRETE_TYPES });
}

export const aggregate = defineNode({
  type: 'aggregate',
  category: 'clean',
  title: 'Aggregate',
  help: 'Gives one row for each group, sorted by the grouping columns. Measures ignore missing values.',
  icon: Sigma,
  keywords: ['group by', 'groupby', 'summarise', 'summarize'],
  inputs: [TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    by: param
      .columns({
        label: 'Group by',
        help: 'With none, the whole table is one group. Missing values form a group of their own.',
        types: DISCRETE_TYPES,
      })
      .default([]),
    measures: param
      .records(
        { label: 'Measures', help: 'What to compute for each group.' },
        {
          function: param.choice({
            label: 'Function',
            help: 'The standard deviation is that of a sample; the median is exact.',
            options: Object.fromEntries(
              Object.entries(STATISTICS).map(([name, { label }]) => [name, label]),
            ) as Record<Measure['function'], string>,
          }),
          column: param
            .column({
              label: 'Column',
              help: 'Count with no column counts the rows.',
              types: DISCRETE_TYPES,
            })
            .optional(),
          name: param.text({ label: 'Name', help: 'Default: FUNCTION_COLUMN.' }).optional(),
        },
      )
      .default([{ function: 'count' }]),
  },
  testParams: { by: ['kind'], measures: [{ function: 'mean', column: 'x', name: 'mean' }] },
  summary({ by, measures }) {
    const what = measures.length > 0 ? summarizeNames(measures.map(nameMeasure)) : 'Groups';
    return Array.isArray(by) && by.length === 0 ? what : `${what} by ${summarizeChoice(by)}`;
  },

  infer({ by, measures }, { inputs }) {
    const schema = inputs.table();
    const keys = chooseGroupKeys(schema, by).map(({ name, type, lineage }) => ({
      name,
      type,
      lineage,
    }));
    const columns = [
      ...keys,
      ...measures.map((measure) =>
        withMeasureLineage(inferMeasureField(measure, schema), measure, schema),
      ),
    ];
    if (columns.length === 0)
      fail('bad-parameter', 'Add a measure, or choose columns to group by.', { param: 'measures' });
    const names = new Set<string>();
    for (const { name } of columns) {
      if (names.has(name))
        fail(
          'bad-parameter',
          `Two columns would be named "${name}". Give the measure another name.`,
          { param: 'measures' },
        );
      names.add(name);
    }
    return { tables: { table: { columns } } };
  },

  async run({ by, measures }, { inputs, signal }) {
    const table = inputs.table();
    const keys = chooseGroupKeys(table, by);
    const measured = measures.flatMap(({ column }) =>
      column === undefined ? [] : [findColumn(table, column)],
    );
    const needed = [...new Set([...keys, ...measured])];
    const { columns, rowCount } = await withLocked(signal, async (connection) => {
      const generated = await writeColumns(connection, 'input', needed, table.rowCount);
      const findSqlName = (name: string): string =>
        generated[needed.findIndex((column) => column.name === name)];
      const values = measures.map(({ function: name, column }) =>
        STATISTICS[name].sql(column === undefined ? '*' : findSqlName(column)),
      );
      const group = generated.slice(0, keys.length).join(', ');
      const grouping = group && `GROUP BY ${group} ORDER BY ${group}`;
      return readColumns(
        connection,
        `SELECT ${['min(rowid)', ...values].join(', ')} FROM input ${grouping}`,
      );
    });
    const firstRows = copyToShared(Uint32Array, (columns[0] as NumericData).values);
    const result: Column[] = [
      ...keys.map((key) => ({ ...takeColumnRows(key, firstRows), role: undefined })),
      ...measures.map((measure, i) =>
        withMeasureLineage({ ...columns[i + 1], name: nameMeasure(measure) }, measure, table),
      ),
    ];
    const names = keys.map(({ name }) => name);
    return {
      tables: { table: withGroupedOrigins({ columns: result, rowCount }, table, names, firstRows) },
    };
  },

  spark: {
    statements({ by, measures }, { inputs, variable }) {
      const table = inputs.table();
      const keys = chooseGroupKeys(table, by).map(({ name }) => columnReference(name));
      const values = measures.map((measure) => {
        const field = measure.column === undefined ? undefined : findColumn(table, measure.column);
        return code(
          `${literal(call('F.expr', buildMeasureSql(measure, field)))}.alias(${literal(nameMeasure(measure))})`,
        );
      });
      const grouped =
        values.length > 0
          ? [method(table.variable, 'groupBy', ...keys), call('.agg', ...values)]
          : [method(table.variable, 'select', ...keys), call('.distinct')];
      const ordered =
        keys.length > 0
          ? [call('.orderBy', ...keys.map((key) => call('F.asc_nulls_last', key)))]
          : [];
      const chain = [...grouped, ...ordered].map((link) => statement('', link, '    '));
      return [`${variable().text} = (`, ...chain, ')'];
    },
  },
});
