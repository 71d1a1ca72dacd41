import { useState, type CSSProperties, type ReactNode } from 'react';
import { formatCount, formatShare } from '../../../charts/format';
import { crosstabStacks, hiddenValuesNote, MAX_COLOURS } from '../../../charts/nodes/explore';
import type { Rows } from '../../../charts/rows';
import type { CrosstabView } from '../../../engine/nodes/explore/crosstab';
import { pluralize } from '../../../shared/wording';
import { Select } from '../../ui';
import { ChartRow } from '../charts';
import { CsvButton } from '../charts/CsvButton';
import { StackedBars } from '../explore/StackedBars';
import type { NodeViews, ViewProps } from '../kit/view';
import '../explore/explore.css';

const MODES = [
  { value: 'counts', label: 'Counts' },
  { value: 'row', label: 'Share of row' },
  { value: 'column', label: 'Share of column' },
  { value: 'all', label: 'Share of all' },
] as const;

type Mode = (typeof MODES)[number]['value'];

function CrossTable({ view, mode }: { view: CrosstabView; mode: Mode }): ReactNode {
  const { rows, columns, counts, total } = view;
  const highest = Math.max(1, ...counts.flat());

  /** Without a row or a column, it is a total. */
  function cell(count: number, row?: number, column?: number): ReactNode {
    const wholes = {
      counts: highest,
      row: row === undefined ? total : rows.totals[row],
      column: column === undefined ? total : columns.totals[column],
      all: total,
    };
    const isTotal = row === undefined || column === undefined;
    const heat = isTotal ? 0 : (60 * count) / wholes[mode];
    return (
      <td
        key={column}
        data-number
        className={isTotal ? 'is-total' : undefined}
        style={{ '--heat': `${heat}%` } as CSSProperties}
      >
        {mode === 'counts' ? formatCount(count) : formatShare(count, wholes[mode])}
      </td>
    );
  }

  return (
    <table className="fact-table cross-table" aria-label={`${rows.name} by ${columns.name}`}>
      <thead>
        <tr>
          <th scope="col">
            {rows.name} ↓ {columns.name} →
          </th>
          {columns.labels.map((label) => (
            <th key={label} scope="col" title={label} data-number>
              {label}
            </th>
          ))}
          <th scope="col" data-number>
            Total
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.labels.map((label, row) => (
          <tr key={label}>
            <th scope="row" title={label}>
              {label}
            </th>
            {counts[row].map((count, column) => cell(count, row, column))}
            {cell(rows.totals[row], row)}
          </tr>
        ))}
      </tbody>
      <tfoot>
        <tr>
          <th scope="row">Total</th>
          {columns.totals.map((count, column) => cell(count, undefined, column))}
          {cell(total)}
        </tr>
      </tfoot>
    </table>
  );
}

function Counts({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as CrosstabView;
  const [mode, setMode] = useState<Mode>('counts');
  const hidden = hiddenValuesNote(view);
  const toCsvRows = (): Rows => [
    [view.rows.name, ...view.columns.labels, 'Total'],
    ...view.counts.map((row, i) => [view.rows.labels[i], ...row, view.rows.totals[i]]),
  ];
  return (
    <ChartRow>
      <div className="chart-card cross-card">
        <div className="chart-heading">
          <h3>
            {view.rows.name} by {view.columns.name}
          </h3>
          <span className="chart-note">{pluralize(view.total, 'row')}</span>
          <Select<Mode> aria-label="Show as" options={MODES} value={mode} onChange={setMode} />
          <CsvButton title="Counts" rows={toCsvRows} actions={actions} />
        </div>
        <div className="fact-room" role="group" aria-label="Counts" tabIndex={0}>
          <CrossTable view={view} mode={mode} />
        </div>
        {hidden && <small className="muted">{hidden}</small>}
      </div>
      {view.total > 0 && view.columns.labels.length <= MAX_COLOURS && (
        <StackedBars stacks={crosstabStacks(view)} actions={actions} />
      )}
    </ChartRow>
  );
}

export const views: NodeViews = {
  types: ['crosstab'],
  tabs: [{ title: 'Counts', View: Counts, when: ({ view }) => Boolean(view) }],
};
