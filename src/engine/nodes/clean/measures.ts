import type { z } from 'zod';
import { fail } from '../../../shared/problems';
import { sqlName } from '../../codegen/python';
import { param } from '../../kit/params';
import { readColumns } from '../../sql/from-duckdb';
import { withLocked } from '../../sql/locked';
import { writeColumns } from '../../sql/to-duckdb';
import { copyToShared } from '../../table/buffers';
import type { ScalarData } from '../../table/columns';
import { hashValue } from '../../table/hash';
import {
  createOpaqueLineage,
  getLineage,
  listAncestry,
  listInfluenceIds,
} from '../../table/lineage';
import {
  chooseColumns,
  DISCRETE_TYPES,
  findColumn,
  lookUpColumn,
  matchesType,
  type ColumnChoice,
  type TypeFilter,
} from '../../table/schema';
import type {
  Column,
  ColumnType,
  Field,
  NumericData,
  Schema,
  Selection,
  Table,
} from '../../table/types';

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

export function nameMeasure({ function: statistic, column, name }: Measure): string {
  return name ?? (column === undefined ? statistic : `${statistic}_${column}`);
}

export function inferMeasureField(measure: Measure, schema: Schema, parameter = 'measures'): Field {
  const { label, types, gives }: Statistic = STATISTICS[measure.function];
  const name = nameMeasure(measure);
  if (measure.column !== undefined) {
    return {
      name,
      type: gives(findColumn(schema, measure.column, { param: parameter, types }).type),
    };
  }
  if (measure.function !== 'count') {
    fail('bad-parameter', `Choose a column for the measure "${label}".`, { param: parameter });
  }
  return { name, type: 'integer' };
}

export function withMeasureLineage<T extends Field>(
  field: T,
  measure: Measure,
  schema: Schema,
  step = 'aggregate',
): T {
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
    lineage: { ...createOpaqueLineage(field, step, rewrites), summarises, definition },
  };
}

export function buildMeasureSql(
  { function: statistic }: Measure,
  field: Field | undefined,
): string {
  if (!field) return 'count(*)';
  const name = sqlName(field.name);
  if (statistic === 'distinct') return `count(DISTINCT ${name})`;
  const takesFlags = ['count', 'min', 'max'].includes(statistic);
  const value = `${statistic}(${field.type === 'boolean' && !takesFlags ? `CAST(${name} AS BIGINT)` : name})`;
  return field.type === 'number' && !takesFlags ? `nanvl(${value}, NULL)` : value;
}

export function chooseGroupKeys<T extends Field>(schema: { columns: T[] }, by: ColumnChoice): T[] {
  return chooseColumns(schema, by, { param: 'by', types: DISCRETE_TYPES });
}

export function createFunctionParam(): z.ZodType<Measure['function']> {
  return param.choice({
    label: 'Function',
    help: 'The standard deviation is that of a sample; the median is exact.',
    options: Object.fromEntries(
      Object.entries(STATISTICS).map(([name, { label }]) => [name, label]),
    ) as Record<Measure['function'], string>,
  });
}

/** One measure for each column. A rule skips the keys, and the types that the function cannot take. */
export function expandMeasures(
  measures: (Measure & { columns?: ColumnChoice })[],
  schema: Schema,
  keys: Field[],
): Measure[] {
  return measures.flatMap(({ columns = [], ...measure }) => {
    const isList = Array.isArray(columns);
    if (isList && columns.length === 0) return [measure];
    const { types }: Statistic = STATISTICS[measure.function];
    const chosen = chooseColumns(schema, columns, { param: 'measures' })
      .filter((field) => isList || (matchesType(field.type, types) && !keys.includes(field)))
      .map(({ name }) => name);
    const names = new Set(measure.column === undefined ? chosen : [measure.column, ...chosen]);
    if (names.size === 0 && !schema.open)
      fail('bad-parameter', 'No column fits the rule of a measure.', { param: 'measures' });
    return [...names].map((column) => ({
      function: measure.function,
      column,
      name: measure.name && `${measure.name}_${column}`,
    }));
  });
}

/** The first row of each group, in the order of the keys, and a column for each measure. */
export async function measureGroups(
  table: Table,
  keys: Column[],
  measures: Measure[],
  signal: AbortSignal,
): Promise<{ firstRows: Selection; values: ScalarData[] }> {
  const measured = measures.flatMap(({ column }) =>
    column === undefined ? [] : [findColumn(table, column)],
  );
  const needed = [...new Set([...keys, ...measured])];
  const { columns } = await withLocked(signal, async (connection) => {
    const generated = await writeColumns(connection, 'input', needed, table.rowCount);
    const findSqlName = (name: string): string =>
      generated[needed.indexOf(findColumn(table, name))];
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
  return { firstRows, values: columns.slice(1) };
}
