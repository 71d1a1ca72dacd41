import { ChartColumn } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail, silentReporter, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { assign, call, columnReference, comment, method } from '../../codegen/python';
import { defineNode, TABLE, type Output, type ParsedParams } from '../../kit/definition';
import { param } from '../../kit/params';
import { summarizeChoice } from '../../kit/summaries';
import type { ScalarData } from '../../table/columns';
import { chooseColumns, DISCRETE_TYPES, findColumn, type TypeFilter } from '../../table/schema';
import type { Field, Table } from '../../table/types';
import { buildPlotView, type PlotView } from './plot-view';

const MEASURES: TypeFilter[] = ['numeric', 'date', 'timestamp'];

const DRAWN_ROWS_ON_SPARK = 20_000;

/** How many columns each chart type takes, and how many it picks when none are named. */
const KINDS = {
  histogram: { title: 'Histogram', min: 1, usual: 6, max: LIMITS.plottedColumns },
  bar: { title: 'Bar chart', min: 1, usual: 6, max: LIMITS.plottedColumns },
  box: { title: 'Box plot', min: 1, usual: 6, max: LIMITS.plottedColumns },
  scatter: { title: 'Scatter plot', min: 2, usual: 2, max: 2 },
  pairs: { title: 'Pair plot', min: 2, usual: 4, max: LIMITS.pairedColumns },
};

type Kind = keyof typeof KINDS;
const titles = Object.entries(KINDS).map(([kind, { title }]) => [kind, title]);

const params = {
  kind: param
    .choice<Kind>({
      label: 'Chart type',
      help: 'Histograms and boxes show how numbers spread, bars count categories, and scatter and pair plots relate columns.',
      options: Object.fromEntries(titles),
    })
    .default('histogram'),
  columns: param
    .columns({
      label: 'Columns',
      help: 'Default: the first few that suit the chart type. A scatter plot takes x, then y.',
      types: DISCRETE_TYPES,
    })
    .optional(),
  color: param
    .column({
      label: 'Colour by',
      help: 'A column of classes. Beyond eight, the rarest share a colour.',
      types: DISCRETE_TYPES,
    })
    .optional(),
  bins: param
    .integer({
      label: 'Bins',
      help: 'The approximate maximum. Bin edges are rounded.',
      min: 2,
      max: 200,
      when: { param: 'kind', is: ['histogram'] },
    })
    .default(40),
  seed: param.seed(),
};

export type PlotParams = ParsedParams<typeof params>;

function choosePlotColumns<T extends Field>(
  { kind, columns, color }: PlotParams,
  schema: { columns: T[] },
  reporter: Reporter = silentReporter,
): T[] {
  const { title, min, usual, max } = KINDS[kind];
  const types = kind === 'bar' ? DISCRETE_TYPES : MEASURES;
  const suited: TypeFilter[] =
    kind === 'bar' ? ['text', 'index', 'boolean'] : ['integer', 'number'];
  const remedy = kind === 'bar' ? undefined : 'A bar chart can count its values.';
  const choice = columns && !Array.isArray(columns) ? { types, ...columns } : columns;
  const chosen = choice
    ? chooseColumns(schema, choice, { types, remedy })
    : chooseColumns(schema, { types: suited })
        .filter(({ name, role }) => role === undefined && (name !== color || kind === 'bar'))
        .slice(0, usual);
  const details = { param: 'columns' };
  if (chosen.length < min) {
    const what = `${pluralize(min, 'column')} of ${kind === 'bar' ? 'categories' : 'numbers'}`;
    fail('bad-parameter', `Choose at least ${what} for a ${title.toLowerCase()}.`, details);
  }
  if (chosen.length > max) {
    const left = formatNames(chosen.slice(max).map(({ name }) => name));
    const message = `A ${title.toLowerCase()} takes ${pluralize(max, 'column')}, so it leaves out ${left}.`;
    reporter.note('columns-left-out', message, details);
  }
  return chosen.slice(0, max);
}

/** `sampledFrom` is the size of the whole table, where `table` is only a sample of it. */
function buildPlotOutput(given: PlotParams, table: Table, sampledFrom?: number): Output {
  type Plotted = Field & ScalarData;
  const columns = choosePlotColumns(given, table) as Plotted[];
  const color = given.color === undefined ? undefined : (findColumn(table, given.color) as Plotted);
  const view: PlotView = {
    ...buildPlotView({ ...given, columns, color, rows: table.rowCount }),
    sampledFrom,
  };
  const rows = sampledFrom ?? table.rowCount;
  const drawn = 'points' in view ? view.points.classes.length : table.rowCount;
  return {
    result: { columns: columns.map(({ name }) => name), rows, drawn },
    view,
    headline: drawn < rows ? `${pluralize(drawn, 'row')} drawn` : pluralize(rows, 'row'),
  };
}

export const plot = defineNode({
  type: 'plot',
  category: 'explore',
  title: 'Plot',
  help: 'Draws histograms, bars, boxes, a scatter plot or a pair plot, coloured by class.',
  icon: ChartColumn,
  keywords: ['chart', 'graph', 'histogram', 'scatter'],
  inputs: [TABLE],
  outputs: [],
  learns: false,
  inFolds: false,
  params,

  testParams: { kind: 'histogram', columns: ['x'] },
  summary({ kind, columns, color }) {
    const subject = columns ? ` of ${summarizeChoice(columns)}` : '';
    return `${KINDS[kind].title}${subject}${color === undefined ? '' : ` by ${color}`}`;
  },

  infer(given, context) {
    const schema = context.inputs.table();
    if (given.color !== undefined) {
      findColumn(schema, given.color, { param: 'color', types: DISCRETE_TYPES });
    }
    const columns = choosePlotColumns(given, schema, context).map(({ name }) => name);
    return given.columns ? {} : { detected: { columns } };
  },

  run: (given, { inputs }) => buildPlotOutput(given, inputs.table()),

  spark: {
    statements(given, { inputs, variable }) {
      const plotted = choosePlotColumns(given, inputs.table()).map(({ name }) => name);
      const names = new Set([...plotted, ...(given.color === undefined ? [] : [given.color])]);
      const chosen = method(inputs.table().variable, 'select', ...[...names].map(columnReference));
      return [
        comment(`The rows to draw; toPandas() hands them to a plotting library.`),
        assign(variable().text, call('sample_for_plot', chosen, DRAWN_ROWS_ON_SPARK)),
      ];
    },
    async report(given, context) {
      const table = context.inputs.table();
      const total = await context.rowCount(table);
      const sample = await context.sample(
        { ...table, variable: context.variable() },
        DRAWN_ROWS_ON_SPARK,
      );
      return buildPlotOutput(
        { ...given, columns: choosePlotColumns(given, table).map(({ name }) => name) },
        sample,
        sample.rowCount < total ? total : undefined,
      );
    },
  },
});
