import { Lightbulb } from 'lucide';
import { silentReporter, type Reporter } from '../../../shared/problems';
import { assign, call, code, construct, literal } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { defineNode, MODEL, TABLE, type Output } from '../../kit/definition';
import { param } from '../../kit/params';
import { XorShiftRandom } from '../../learn/random';
import {
  checkMetricFits,
  computeMetric,
  leadingMetric,
  METRIC_OPTIONS,
  METRICS,
  type MetricName,
} from '../../recipe/assessment/metric';
import { schemaWithPredictions } from '../../recipe/scoring/predictions';
import { scoreTable } from '../../recipe/scoring/score';
import { computeMoments } from '../../statistics/moments';
import { buildColumnData } from '../../table/cells';
import { listAncestry } from '../../table/lineage';
import { allRows, takeColumnRows, takeRows } from '../../table/select-rows';
import type { Selection, Table } from '../../table/types';
import { describeDrivers } from './drivers';
import { checkEvaluable, noteTrainingRows, scoreWithLabel, warnNoRows } from './evaluation';
import { addContributions, buildReasonsView, type ReasonsView } from './explain-reasons';
import { findOriginalColumns } from './original-columns';
import { auditScoring, buildLabelledScores, getLabelName } from './spark-scoring';

export interface Importance {
  name: string;
  /** How much worse the metric gets, as the mean and deviation over the repeats. */
  drop: number | null;
  std: number | null;
}

export interface ExplainView {
  metric: MetricName;
  metricLabel: string;
  /** The metric with nothing shuffled. */
  score: number | null;
  rows: number;
  /** The most important first. */
  columns: Importance[];
  /** Absent after a run on Spark. */
  reasons?: ReasonsView;
}

function shuffleRows(count: number, random: XorShiftRandom): Selection {
  const rows = allRows(count);
  for (let i = count - 1; i > 0; i--) {
    const j = random.below(i + 1);
    [rows[i], rows[j]] = [rows[j], rows[i]];
  }
  return rows;
}

/** `shuffledScores` holds the metric after each shuffle of the column. */
function computeImportance(
  name: string,
  metric: MetricName,
  score: number | null,
  shuffledScores: (number | null)[],
): Importance {
  const defined = shuffledScores.filter((value) => value !== null);
  if (score === null || defined.length === 0) return { name, drop: null, std: null };
  const drops = defined.map((value) =>
    METRICS[metric].higherIsBetter ? score - value : value - score,
  );
  const { mean: drop, variance } = computeMoments(Float64Array.from(drops));
  return { name, drop, std: Math.sqrt(variance) };
}

const compareImportances = (a: Importance, b: Importance): number => (b.drop ?? 0) - (a.drop ?? 0);

function buildExplainOutput(found: Omit<ExplainView, 'metricLabel'>, reporter: Reporter): Output {
  const { metric, score, rows } = found;
  const metricLabel = METRICS[metric].label;
  const columns = found.columns.toSorted(compareImportances);
  if (rows === 0) warnNoRows(reporter);
  else if (columns.some(({ drop }) => drop === null)) {
    reporter.warn(
      metric.startsWith('areaUnder') ? 'one-class' : 'undefined-metric',
      `${metricLabel} is undefined on these rows, and so are the importances. Use rows with ` +
        'several values of the label, or choose another metric.',
    );
  }
  const table: Table = {
    rowCount: columns.length,
    columns: [
      {
        name: 'column',
        ...buildColumnData(
          'text',
          columns.map(({ name }) => name),
        ),
      },
      {
        name: 'importance',
        ...buildColumnData(
          'number',
          columns.map(({ drop }) => drop),
        ),
      },
      {
        name: 'std',
        ...buildColumnData(
          'number',
          columns.map(({ std }) => std),
        ),
      },
    ],
  };
  const importances = Object.fromEntries(columns.map(({ name, drop }) => [name, drop]));
  return {
    tables: { table },
    result: { metric, score, importances, drivers: describeDrivers(columns) },
    view: { ...found, metricLabel, columns } satisfies ExplainView,
    headline: (columns[0]?.drop ?? 0) > 0 ? `${columns[0].name} matters most` : undefined,
  };
}

export const explain = defineNode({
  type: 'explain',
  category: 'evaluate',
  title: 'Explain',
  help: 'Shows which original columns a model relies on, and how much each adds to a row’s prediction. It works for any model that predicts a label.',
  icon: Lightbulb,
  keywords: [
    'permutation',
    'feature importance',
    'shap',
    'shapley',
    'reasons',
    'partial dependence',
    'what if',
  ],
  inputs: [MODEL, TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    metric: param
      .choice({
        label: 'Metric',
        help: 'Default: AUC for two classes, accuracy for more, R² for regression.',
        options: METRIC_OPTIONS,
      })
      .optional(),
    output: param
      .choice({
        label: 'Output table',
        help: 'Contributions are Shapley values for every row, which take a while for many trees.',
        options: {
          importances: 'Importance of each column',
          contributions: 'Each row with its contributions',
        },
      })
      .default('importances'),
    repeats: param
      .integer({
        label: 'Shuffles per column',
        help: 'More shuffles give a more stable result, and take longer.',
        min: 1,
        max: 100,
      })
      .default(5),
    maxRows: param
      .integer({
        label: 'Maximum rows',
        help: 'From a larger table, this many rows are drawn at random.',
        min: 2,
        advanced: true,
      })
      .default(10_000),
    seed: param.seed(),
  },

  summary: ({ output }) =>
    output === 'contributions' ? 'Contributions to each row' : 'Importance of each column',

  infer({ metric, output }, context) {
    const model = context.inputs.model();
    checkEvaluable(model, ['classification', 'regression'], context.inputs.table(), context);
    checkMetricFits(metric, model.task);
    if (output === 'contributions') {
      const scored = schemaWithPredictions(model, context.inputs.table(), context);
      return { tables: { table: { ...scored, open: true } } };
    }
    const columns = [
      { name: 'column', type: 'text' as const },
      { name: 'importance', type: 'number' as const },
      { name: 'std', type: 'number' as const },
    ];
    return { tables: { table: { columns } } };
  },

  async run({ metric: chosen, output, repeats, maxRows, seed }, context) {
    const model = context.inputs.model();
    const metric = chosen ?? leadingMetric(model);
    const random = new XorShiftRandom(seed);
    let table = context.inputs.table();
    if (table.rowCount > maxRows) {
      table = takeRows(table, shuffleRows(table.rowCount, random).subarray(0, maxRows).sort());
    }
    const { scores, label } = await scoreWithLabel(model, table, context);
    noteTrainingRows(model, context.inputs.table(), context);
    const score = computeMetric(metric, model, scores, label);
    // Without the columns made from them, the replay has to start from the shuffled one.
    const originals = findOriginalColumns(model, table, context);
    const orders = Array.from({ length: repeats }, () => shuffleRows(table.rowCount, random));
    const quiet = { ...context, ...silentReporter };
    const columns: Importance[] = [];
    for (const original of originals) {
      const shuffledScores: (number | null)[] = [];
      for (const order of orders) {
        context.checkCancelled();
        const mixed = originals.with(columns.length, takeColumnRows(original, order));
        const answers = await scoreTable(model, { ...table, columns: mixed }, quiet);
        shuffledScores.push(computeMetric(metric, model, answers, label));
      }
      columns.push(computeImportance(original.name, metric, score, shuffledScores));
      context.progress(columns.length / originals.length);
    }
    const order = columns.toSorted(compareImportances).map(({ name }) => name);
    const reasons =
      context.wantsView && table.rowCount > 0 ? await buildReasonsView(order, context) : undefined;
    const shown = buildExplainOutput(
      { metric, score, rows: table.rowCount, columns, reasons },
      context,
    );
    if (output === 'importances') return shown;
    const { table: rows, units } = await addContributions(context);
    return { ...shown, tables: { table: rows }, result: { ...shown.result, units } };
  },

  spark: {
    statements({ metric = null, output, repeats, maxRows, seed }, context) {
      if (output === 'contributions')
        unsupported(
          'Explain cannot give each row’s contributions on Spark. Run it on this computer.',
          { param: 'output' },
        );
      const [model, table] = [context.inputs.model(), context.inputs.table()];
      const originals = findOriginalColumns(model, table, context);
      // Without the columns made from them, the recipe has to start from the shuffled one.
      const made = new Set(listAncestry(model.features).map(({ id }) => id));
      const remade = table.columns.filter(
        (field) => !originals.includes(field) && made.has(field.lineage?.id ?? ''),
      );
      const rows = {
        ...table,
        columns: table.columns.filter((field) => !remade.includes(field)),
        variable: code('rows'),
      };
      const found = context.variable('scores');
      const shuffling = construct('permutation_scores', {
        scored: code(`lambda rows: ${literal(buildLabelledScores(context, model, rows))}`),
        table:
          remade.length > 0
            ? call(`${table.variable.text}.drop`, ...remade.map(({ name }) => name))
            : table.variable,
        label: getLabelName(model),
        columns: originals.map(({ name }) => name),
        metric,
        repeats,
        maxRows,
        seed,
      });
      return [
        assign(found.text, shuffling),
        assign(context.variable().text, call('importance_table', table.variable, found)),
        `${context.variable().text}.show()`,
      ];
    },
    check: auditScoring,
    async report(_, context) {
      type Found = Omit<ExplainView, 'columns'> & { shuffled: [string, (number | null)[]][] };
      const {
        metric,
        score,
        rows,
        shuffled: scores,
      } = await context.ask<Found>(context.variable('scores'));
      const columns = scores.map(([name, own]) => computeImportance(name, metric, score, own));
      return buildExplainOutput({ metric, score, rows, columns }, context);
    },
  },
});
