import type { CorrelateView } from '../../engine/nodes/explore/correlate';
import type { CrosstabView } from '../../engine/nodes/explore/crosstab';
import type { DescribedColumn, DescribeView } from '../../engine/nodes/explore/describe';
import { pluralize } from '../../shared/wording';
import type { NodeFigures } from '../figures';
import { formatShare } from '../format';
import type { BarsSpec } from '../spec';
import { classNames, stacksSpec, type Stacks } from './plots';

export const MAX_COLOURS = 8;
const LABEL_NAME = /^(label|target|class|y|outcome)$/i;

/** The columns with missing values, the emptiest first. */
export function listIncompleteColumns({ columns }: DescribeView): DescribedColumn[] {
  return columns
    .filter(({ summary }) => summary.missing > 0)
    .sort((a, b) => b.summary.missing - a.summary.missing);
}

export function missingSpec(view: DescribeView): BarsSpec {
  return {
    kind: 'bars',
    title: 'Share missing',
    category: 'Column',
    value: { label: 'Share of rows', format: 'percent' },
    bars: listIncompleteColumns(view).map(({ name, summary }) => ({
      name,
      value: summary.missing / view.rows,
      notes: [['Missing', summary.missing]],
    })),
  };
}

/** Guesses by name; otherwise a label has few classes and no missing values, and tends to come last. */
export function likelyLabel({ columns }: DescribeView): DescribedColumn | undefined {
  const discrete = columns.filter(({ classes }) => classes);
  const penalty = ({ summary: { distinct, missing } }: DescribedColumn): number =>
    distinct === 1 || missing > 0 ? Number.MAX_VALUE : Number(distinct);
  return (
    discrete.find(({ name }) => LABEL_NAME.test(name)) ??
    discrete
      .reverse()
      .sort((a, b) => penalty(a) - penalty(b))
      .at(0)
  );
}

export function balanceSpec({ name, classes = [] }: DescribedColumn, rows: number): BarsSpec {
  return {
    kind: 'bars',
    title: `Balance of ${name}`,
    category: name,
    value: { label: 'Rows', format: 'integer' },
    bars: classes.map(({ value, count }, position) => ({
      name: value,
      value: count,
      color: classes.length > MAX_COLOURS ? 0 : position,
      notes: [['Share', formatShare(count, rows)]],
    })),
  };
}

function strongestSpec({ names, strongest }: CorrelateView): BarsSpec {
  return {
    kind: 'bars',
    title: 'Strongest pairs',
    category: 'Pair',
    value: { label: 'Correlation', domain: [strongest.some(({ r }) => r < 0) ? -1 : 0, 1] },
    bars: strongest.map(({ a, b, r }) => ({
      name: `${names[a]} · ${names[b]}`,
      value: r,
      color: r < 0 ? 1 : 0,
    })),
  };
}

/** Empty where every value is shown. */
export function hiddenValuesNote({ rows, columns }: CrosstabView): string {
  return [rows, columns]
    .filter(({ hidden }) => hidden > 0)
    .map(
      ({ name, hidden }) =>
        `Not shown, but in the totals: ${pluralize(hidden, 'rarer value')} of ${name}.`,
    )
    .join(' ');
}

export function crosstabStacks({ rows, columns, counts }: CrosstabView): Stacks {
  return {
    title: `${columns.name} within ${rows.name}`,
    name: rows.name,
    labels: rows.labels,
    totals: rows.totals,
    classes: classNames(columns.name, columns.labels),
    counts: columns.labels.map((_, column) => counts.map((row) => row[column])),
  };
}

function describeCharts(view: DescribeView): BarsSpec[] {
  const label = likelyLabel(view);
  return [missingSpec(view), ...(label ? [balanceSpec(label, view.rows)] : [])];
}

export const figures: NodeFigures[] = [
  { types: ['describe'], fromView: describeCharts },
  { types: ['correlate'], fromView: (view: CorrelateView) => [strongestSpec(view)] },
  { types: ['crosstab'], fromView: (view: CrosstabView) => [stacksSpec(crosstabStacks(view))] },
];
