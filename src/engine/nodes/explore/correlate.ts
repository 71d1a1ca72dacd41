import { Grid3x3 } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { assign, call } from '../../codegen/python';
import { defineNode, TABLE, type Output } from '../../kit/definition';
import { param } from '../../kit/params';
import { buildPrint } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { computePairSums } from '../../learn/pair-sums';
import { pearsonMatrix } from '../../statistics/pearson';
import { spearmanMatrix } from '../../statistics/spearman';
import { getNumbers } from '../../table/columns';
import { chooseColumns, type TypeFilter } from '../../table/schema';
import type { IndexData, NumericData } from '../../table/types';

const TYPES: TypeFilter[] = ['numeric', 'index', 'date', 'timestamp'];
const METHODS = { pearson: 'Pearson', spearman: 'Spearman' };
const STRONGEST_PAIRS = 50;

export interface CorrelateView {
  method: keyof typeof METHODS;
  names: string[];
  matrix: (number | null)[][];
  /** Sorted by absolute value. `a` and `b` are positions in `names`. */
  strongest: { a: number; b: number; r: number }[];
}

function explainUndefined({ names, matrix }: CorrelateView, reporter: Reporter): void {
  const varies = (column: number): boolean => matrix[column][column] !== null;
  const constant = names.filter((_, a) => !varies(a));
  if (constant.length > 0) {
    reporter.warn(
      'constant-column',
      `There is no correlation with ${formatNames(constant)}: it needs at least two distinct values.`,
    );
  }
  const pairs = names.flatMap((name, a) =>
    names
      .filter((_, b) => b > a && matrix[a][b] === null && varies(a) && varies(b))
      .map((other) => `${name} with ${other}`),
  );
  if (pairs.length > 0) {
    reporter.note(
      'undefined-correlation',
      `There is no correlation of ${formatNames(pairs)}: in the rows that have both, one does not vary.`,
    );
  }
}

/** An undefined correlation may be given as NaN or as null. */
function buildCorrelateOutput(
  { method, names, matrix: given }: Omit<CorrelateView, 'strongest'>,
  reporter: Reporter,
): Output {
  const matrix = given.map((row) => row.map((r) => (Number.isFinite(r) ? r : null)));
  const strongest = matrix
    .flatMap((row, a) => row.flatMap((r, b) => (b > a && r !== null ? [{ a, b, r }] : [])))
    .sort((first, second) => Math.abs(second.r) - Math.abs(first.r))
    .slice(0, STRONGEST_PAIRS);
  const view: CorrelateView = { method, names, matrix, strongest };
  explainUndefined(view, reporter);
  const byName = names.map((name, a) => [
    name,
    Object.fromEntries(names.map((other, b) => [other, matrix[a][b]])),
  ]);
  const headline = strongest.length > 0 ? `Strongest ${strongest[0].r.toFixed(2)}` : undefined;
  return { result: { matrix: Object.fromEntries(byName) }, view, headline };
}

export const correlate = defineNode({
  type: 'correlate',
  category: 'explore',
  title: 'Correlate',
  help: 'Shows how closely each pair of columns moves together, over the rows that have both.',
  icon: Grid3x3,
  keywords: ['correlation', 'pearson', 'spearman', 'heatmap'],
  inputs: [TABLE],
  outputs: [],
  learns: false,
  inFolds: false,
  params: {
    columns: param
      .columns({ label: 'Columns', help: 'Each is compared with every other.', types: TYPES })
      .default({ types: ['numeric'] }),
    method: param
      .choice({
        label: 'Method',
        help: 'Pearson measures a straight line. Spearman compares ranks, so outliers matter less.',
        options: METHODS,
      })
      .default('pearson'),
  },
  summary: ({ columns, method }) => `${METHODS[method]} of ${summarizeChoice(columns)}`,

  infer({ columns }, { inputs }) {
    const { length } = chooseColumns(inputs.table(), columns, { types: TYPES });
    const details = { param: 'columns' };
    if (length === 0) fail('bad-parameter', 'Choose columns of numbers to correlate.', details);
    if (length > LIMITS.correlatedColumns) {
      const limit = pluralize(LIMITS.correlatedColumns, 'column');
      const message = `That is ${pluralize(length, 'column')}, and the limit is ${limit}. Choose fewer.`;
      fail('too-many-columns', message, details);
    }
    return {};
  },

  async run({ columns, method }, context) {
    const chosen = chooseColumns(context.inputs.table(), columns);
    const values = chosen.map((column) => getNumbers(column as NumericData | IndexData));
    const matrix =
      method === 'pearson'
        ? pearsonMatrix(values, await computePairSums(values, context), context.checkCancelled)
        : spearmanMatrix(values, (share) => {
            context.checkCancelled();
            context.progress(share);
          });
    return buildCorrelateOutput({ method, names: chosen.map(({ name }) => name), matrix }, context);
  },

  spark: {
    statements({ columns, method }, { inputs, variable }) {
      const names = chooseColumns(inputs.table(), columns).map(({ name }) => name);
      return [
        assign(variable().text, call('correlations', inputs.table().variable, names, method)),
        buildPrint(variable()),
      ];
    },
    async report({ columns, method }, context) {
      const names = chooseColumns(context.inputs.table(), columns).map(({ name }) => name);
      const matrix = await context.ask<CorrelateView['matrix']>(context.variable());
      return buildCorrelateOutput({ method, names, matrix }, context);
    },
  },
});
