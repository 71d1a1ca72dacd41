import { CircleCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { formatNumber, formatShare } from '../../../charts/format';
import {
  balanceSpec,
  likelyLabel,
  listIncompleteColumns,
  missingSpec,
} from '../../../charts/nodes/explore';
import type { DescribedColumn, DescribeView } from '../../../engine/nodes/explore/describe';
import type { Frequency } from '../../../engine/statistics/frequencies';
import { pluralize } from '../../../shared/wording';
import { EmptyState, Select } from '../../ui';
import { Chart, ChartRow } from '../charts';
import { FactTable, type Fact } from '../explore/FactTable';
import { MiniDistribution } from '../grid/ColumnProfile';
import type { NodeViews, ViewProps } from '../kit/view';

type ColumnFact = Fact<DescribedColumn>;

const NAME: ColumnFact = { title: 'Column', value: ({ name }) => name };
const TYPE: ColumnFact = {
  title: 'Type',
  value: ({ type }) => type,
  show: ({ type }) => <span className="muted">{type}</span>,
};

function figure(title: string, key: keyof DescribedColumn['summary']): ColumnFact {
  return { title, value: ({ summary }) => summary[key], isNumber: true };
}

function share<Row>(title: string, countRows: (row: Row) => number, rows: number): Fact<Row> {
  const show = (row: Row): string => formatShare(countRows(row), rows);
  return { title, value: (row) => countRows(row) / rows, show, isNumber: true };
}

function Summary({ outcome, actions }: ViewProps): ReactNode {
  const { rows, columns } = outcome.view as DescribeView;
  const facts: ColumnFact[] = [
    NAME,
    TYPE,
    {
      title: 'Distribution',
      show: ({ distribution, type }) =>
        distribution && <MiniDistribution of={distribution} type={type} />,
    },
    figure('Count', 'count'),
    {
      ...figure('Missing', 'missing'),
      show: ({ summary: { missing } }) => (
        <span className={missing > 0 ? 'has-missing' : 'muted'}>{formatNumber(missing)}</span>
      ),
    },
    figure('Distinct', 'distinct'),
    figure('Mean', 'mean'),
    figure('Std', 'std'),
    figure('Min', 'min'),
    figure('Median', 'median'),
    figure('Max', 'max'),
  ];
  const note = `${pluralize(rows, 'row')}, ${pluralize(columns.length, 'column')}`;
  return <FactTable title="Summary" note={note} rows={columns} facts={facts} actions={actions} />;
}

function Missing({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as DescribeView;
  const incomplete = listIncompleteColumns(view);
  if (incomplete.length === 0) {
    return (
      <EmptyState icon={CircleCheck} title="Nothing is missing">
        Each of these columns has a value in every row.
      </EmptyState>
    );
  }
  const part = share<DescribedColumn>('Share', ({ summary }) => summary.missing, view.rows);
  return (
    <ChartRow>
      <FactTable
        title="Missing values"
        note={`in ${incomplete.length} of ${pluralize(view.columns.length, 'column')}`}
        rows={incomplete}
        facts={[NAME, TYPE, figure('Missing', 'missing'), part]}
        actions={actions}
      />
      <Chart spec={missingSpec(view)} actions={actions} />
    </ChartRow>
  );
}

function Balance({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as DescribeView;
  const [chosen, choose] = useState<string>();
  const discrete = view.columns.filter(({ classes }) => classes);
  const column = discrete.find(({ name }) => name === chosen) ?? likelyLabel(view);
  if (!column?.classes) return null;
  const options = discrete.map(({ name }) => ({ value: name, label: name }));
  const facts: Fact<Frequency>[] = [
    { title: 'Class', value: ({ value }) => value },
    { title: 'Rows', value: ({ count }) => count, isNumber: true },
    share('Share', ({ count }) => count, view.rows),
  ];
  return (
    <ChartRow>
      <Chart
        spec={balanceSpec(column, view.rows)}
        actions={actions}
        controls={
          <Select
            aria-label="Column of classes"
            options={options}
            value={column.name}
            onChange={choose}
          />
        }
      />
      <FactTable
        key={column.name}
        title="Classes"
        rows={column.classes}
        facts={facts}
        actions={actions}
      />
    </ChartRow>
  );
}

export const views: NodeViews = {
  types: ['describe'],
  tabs: [
    { title: 'Summary', View: Summary, when: ({ view }) => Boolean(view) },
    { title: 'Missing values', View: Missing, when: ({ view }) => Boolean(view) },
    {
      title: 'Class balance',
      View: Balance,
      when: ({ view }) => Boolean(view && likelyLabel(view as DescribeView)),
    },
  ],
};
