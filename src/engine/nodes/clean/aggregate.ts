import { Sigma } from 'lucide';
import { fail } from '../../../shared/problems';
import { call, code, columnReference, literal, method, statement } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { summarizeChoice, summarizeNames } from '../../kit/summaries';
import { withGroupedOrigins } from '../../table/origins';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import type { Column } from '../../table/types';
import {
  buildMeasureSql,
  chooseGroupKeys,
  createFunctionParam,
  expandMeasures,
  inferMeasureField,
  measureGroups,
  nameMeasure,
  withMeasureLineage,
} from './measures';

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
          function: createFunctionParam(),
          column: param
            .column({
              label: 'Column',
              help: 'Count with no column counts the rows.',
              types: DISCRETE_TYPES,
            })
            .optional(),
          columns: param
            .columns({
              label: 'Several columns',
              help: 'Each gets this function.',
              types: DISCRETE_TYPES,
              advanced: true,
            })
            .optional(),
          name: param
            .text({
              label: 'Name',
              help: 'Default: FUNCTION_COLUMN. With several columns: NAME_COLUMN.',
            })
            .optional(),
        },
      )
      .default([{ function: 'count' }]),
  },
  testParams: { by: ['kind'], measures: [{ function: 'mean', column: 'x', name: 'mean' }] },
  summary({ by, measures }) {
    const names = measures.map(({ columns = [], ...measure }) =>
      Array.isArray(columns) && columns.length === 0
        ? nameMeasure(measure)
        : `${measure.function} of ${summarizeChoice(columns)}`,
    );
    const what = names.length > 0 ? summarizeNames(names) : 'Groups';
    return Array.isArray(by) && by.length === 0 ? what : `${what} by ${summarizeChoice(by)}`;
  },

  infer({ by, measures: given }, { inputs }) {
    const schema = inputs.table();
    const measures = expandMeasures(given, schema, chooseGroupKeys(schema, by));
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
    const open = schema.open && given.some((measure) => !Array.isArray(measure.columns ?? []));
    return { tables: { table: open ? { columns, open } : { columns } } };
  },

  async run({ by, measures: given }, { inputs, signal }) {
    const table = inputs.table();
    const keys = chooseGroupKeys(table, by);
    const measures = expandMeasures(given, table, keys);
    const { firstRows, values } = await measureGroups(table, keys, measures, signal);
    const rowCount = firstRows.length;
    const result: Column[] = [
      ...keys.map((key) => ({ ...takeColumnRows(key, firstRows), role: undefined })),
      ...measures.map((measure, i) =>
        withMeasureLineage({ ...values[i], name: nameMeasure(measure) }, measure, table),
      ),
    ];
    const names = keys.map(({ name }) => name);
    return {
      tables: { table: withGroupedOrigins({ columns: result, rowCount }, table, names, firstRows) },
    };
  },

  spark: {
    statements({ by, measures: given }, { inputs, variable }) {
      const table = inputs.table();
      if (table.open && given.some(({ columns = [] }) => !Array.isArray(columns)))
        unsupported(
          'On Spark a rule cannot choose among columns that only a run can name. List the columns.',
        );
      const measures = expandMeasures(given, table, chooseGroupKeys(table, by));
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
