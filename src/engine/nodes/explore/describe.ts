import { TableProperties } from 'lucide';
import { formatNames, pluralize } from '../../../shared/wording';
import { assign, call } from '../../codegen/python';
import { defineNode, TABLE, type Output } from '../../kit/definition';
import { param } from '../../kit/params';
import { buildPrint } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { choosePool, withTaskGroup } from '../../learn/fitting';
import type { Frequency } from '../../statistics/frequencies';
import { profileColumn, type Distribution } from '../../statistics/profile';
import { summarizeColumn, type Summary } from '../../statistics/summary';
import { chooseColumns } from '../../table/schema';
import type { Column, ColumnType } from '../../table/types';
import { defineKernel } from '../../threads/thread-pool';
import { groupRows } from './groups';

const MAX_CLASSES = 20;
const CHARTED_ROWS_ON_SPARK = 20_000;
const MAX_DRAWN_COLUMNS = 1000;

export interface DescribedColumn {
  name: string;
  type: ColumnType;
  summary: Summary;
  distribution?: Distribution;
  /** For a column of few values: each of them, missing ones last. */
  classes?: Frequency[];
}

export interface DescribeView {
  rows: number;
  columns: DescribedColumn[];
}

function buildDescribeOutput(view: DescribeView): Output {
  const incomplete = view.columns.filter(({ summary }) => summary.missing > 0).length;
  return {
    result: { columns: Object.fromEntries(view.columns.map((each) => [each.name, each.summary])) },
    view,
    headline:
      incomplete === 0 ? 'Nothing missing' : `Missing values in ${pluralize(incomplete, 'column')}`,
  };
}

function describeColumn(column: Column, isDrawn: boolean): DescribedColumn {
  const { name, type } = column;
  const summary = summarizeColumn(column);
  if (!isDrawn) return { name, type, summary };
  const { distribution } = profileColumn(column);
  if (column.type === 'vector' || !summary.distinct || summary.distinct > MAX_CLASSES) {
    return { name, type, summary, distribution };
  }
  const { labels, counts } = groupRows(column, 'columns');
  const classes = labels.map((value, i) => ({ value, count: counts[i] }));
  return { name, type, summary, distribution, classes };
}

const describeColumns = defineKernel<
  { columns: Column[]; wantsView: boolean },
  number,
  DescribedColumn
>({
  name: 'describe',
  prepare:
    ({ columns, wantsView }) =>
    (position) =>
      describeColumn(columns[position], wantsView && position < MAX_DRAWN_COLUMNS),
});

export const describe = defineNode({
  type: 'describe',
  category: 'explore',
  title: 'Describe',
  help: 'Summarises each column, and shows the missing values and the balance of classes.',
  icon: TableProperties,
  keywords: ['summary', 'statistics', 'profile'],
  inputs: [TABLE],
  outputs: [],
  learns: false,
  inFolds: false,
  params: {
    columns: param.columns({ label: 'Columns', help: 'The columns to summarise.' }).default({}),
  },
  summary: ({ columns }) => `Summarise ${summarizeChoice(columns)}`,

  infer({ columns }, { inputs }) {
    chooseColumns(inputs.table(), columns);
    return {};
  },

  async run(params, context) {
    const table = context.inputs.table();
    const chosen = chooseColumns(table, params.columns);
    const pool = choosePool(table.rowCount * chosen.length, context);
    const shared = { columns: chosen, wantsView: context.wantsView };
    const columns = await withTaskGroup(pool, describeColumns, shared, (group) =>
      group.map([...chosen.keys()], (_, position) => context.progress(position / chosen.length)),
    );
    const unbounded = columns.filter(
      ({ type, summary }) => type === 'number' && summary.count > 0 && summary.mean === null,
    );
    if (unbounded.length > 0) {
      const names = formatNames(unbounded.map(({ name }) => name));
      context.note('infinite-values', `Infinite values leave ${names} without a mean.`);
    }
    return buildDescribeOutput({ rows: table.rowCount, columns });
  },

  spark: {
    statements({ columns }, { inputs, variable }) {
      const names = chooseColumns(inputs.table(), columns).map(({ name }) => name);
      return [
        assign(variable().text, call('describe_columns', inputs.table().variable, names)),
        buildPrint(variable()),
      ];
    },
    async report({ columns: choice }, context) {
      const table = context.inputs.table();
      const rows = await context.rowCount(table);
      const found = await context.ask<Record<string, Partial<Summary>>>(context.variable());
      const sample = await context.sample(table, context.wantsView ? CHARTED_ROWS_ON_SPARK : 0);
      if (context.wantsView && sample.rowCount < rows) {
        context.note(
          'sampled',
          `The figures are exact, but the charts show a sample of ${pluralize(sample.rowCount, 'row')}.`,
        );
      }
      const columns = chooseColumns(sample, choice).map((column, i) => {
        const drawn = describeColumn(column, context.wantsView && i < MAX_DRAWN_COLUMNS);
        const summary = { ...drawn.summary, ...found[column.name] };
        // An infinite mean arrives as text.
        return {
          ...drawn,
          summary: typeof summary.mean === 'string' ? { ...summary, mean: null } : summary,
        };
      });
      return buildDescribeOutput({ rows, columns });
    },
  },
});
