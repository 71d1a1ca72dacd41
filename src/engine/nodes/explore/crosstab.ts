import { Grid2x2 } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { assign, call } from '../../codegen/python';
import { defineNode, TABLE, type Output } from '../../kit/definition';
import { param } from '../../kit/params';
import { buildPrint } from '../../kit/spark-steps';
import type { ScalarData } from '../../table/columns';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { Field } from '../../table/types';
import { MISSING_LEVEL } from '../encode/categories';
import { countPairs, findLargest, groupRows, makeUniqueLabel } from './groups';

const SHOWN_ROWS = 100;
const SHOWN_COLUMNS = 40;

export interface CrosstabSide {
  name: string;
  /** The most frequent values, in their own order. */
  labels: string[];
  /** Over every value of the other side, shown or not. */
  totals: number[];
  hidden: number;
}

export interface CrosstabView {
  rows: CrosstabSide;
  columns: CrosstabSide;
  counts: number[][];
  total: number;
}

type Labelled = Pick<CrosstabSide, 'name' | 'labels'>;

const sumCounts = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);

function buildSide({ name, labels }: Labelled, totals: number[], shown: number[]): CrosstabSide {
  return {
    name,
    labels: shown.map((i) => labels[i]),
    totals: shown.map((i) => totals[i]),
    hidden: labels.length - shown.length,
  };
}

/** `counts` has a list for each of the rows' labels. */
function buildCrosstabOutput(rows: Labelled, columns: Labelled, counts: number[][]): Output {
  const rowTotals = counts.map(sumCounts);
  const columnTotals = columns.labels.map((_, column) =>
    sumCounts(counts.map((row) => row[column])),
  );
  const shownRows = findLargest(rowTotals, SHOWN_ROWS);
  const shownColumns = findLargest(columnTotals, SHOWN_COLUMNS);
  const view: CrosstabView = {
    rows: buildSide(rows, rowTotals, shownRows),
    columns: buildSide(columns, columnTotals, shownColumns),
    counts: shownRows.map((row) => shownColumns.map((column) => counts[row][column])),
    total: sumCounts(rowTotals),
  };
  const byRow = rows.labels.map((label, row) => [
    label,
    Object.fromEntries(columns.labels.map((other, column) => [other, counts[row][column]])),
  ]);
  const headline = `${rows.labels.length} × ${pluralize(columns.labels.length, 'value')}`;
  return { result: { counts: Object.fromEntries(byRow) }, view, headline };
}

export const crosstab = defineNode({
  type: 'crosstab',
  category: 'explore',
  title: 'Cross table',
  help: 'Counts the rows with each pair of values of two columns. Missing counts as a value.',
  icon: Grid2x2,
  keywords: ['contingency', 'frequency'],
  inputs: [TABLE],
  outputs: [],
  learns: false,
  inFolds: false,
  params: {
    rows: param.column({ label: 'Rows', help: 'Each value gets a row.', types: DISCRETE_TYPES }),
    columns: param.column({
      label: 'Columns',
      help: 'Each value gets a column.',
      types: DISCRETE_TYPES,
    }),
  },
  testParams: { rows: 'kind', columns: 'label' },
  summary: ({ rows, columns }) => `${rows} by ${columns}`,

  infer({ rows, columns }, { inputs }) {
    findColumn(inputs.table(), rows, { param: 'rows', types: DISCRETE_TYPES });
    findColumn(inputs.table(), columns, { param: 'columns', types: DISCRETE_TYPES });
    return {};
  },

  run(params, { inputs }) {
    const [rows, columns] = (['rows', 'columns'] as const).map((side) => {
      const column = findColumn(inputs.table(), params[side]) as Field & ScalarData;
      return { name: column.name, ...groupRows(column, side) };
    });
    const size = rows.labels.length * columns.labels.length;
    if (size > LIMITS.crosstabCells) {
      fail(
        'too-many-levels',
        `"${rows.name}" by "${columns.name}" makes ${pluralize(size, 'cell')}, and the limit is ` +
          `${pluralize(LIMITS.crosstabCells, 'cell')}. Group their values, or count with Aggregate.`,
      );
    }
    return buildCrosstabOutput(rows, columns, countPairs(rows, columns));
  },

  spark: {
    statements: ({ rows, columns }, { inputs, variable }) => [
      assign(
        variable().text,
        call('cross_table', inputs.table().variable, rows, columns, LIMITS.crosstabCells),
      ),
      buildPrint(variable()),
    ],
    async report(params, context) {
      type Found = Record<'rows' | 'columns', (string | null)[]> & { counts: number[][] };
      const found = await context.ask<Found>(context.variable());
      const [rows, columns] = (['rows', 'columns'] as const).map((side) => {
        const missing = makeUniqueLabel(
          MISSING_LEVEL,
          found[side].filter((label) => label !== null),
        );
        return { name: params[side], labels: found[side].map((label) => label ?? missing) };
      });
      return buildCrosstabOutput(rows, columns, found.counts);
    },
  },
});
