import type { ReactNode } from 'react';
import type { CorrelateView } from '../../../engine/nodes/explore/correlate';
import { ChartCard } from '../charts';
import { FactTable } from '../explore/FactTable';
import { formatCorrelation, HeatMap, MAX_LABELLED } from '../explore/HeatMap';
import type { NodeViews, ViewProps } from '../kit/view';

function Correlations({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as CorrelateView;
  const { method, names, matrix, strongest } = view;
  const hint = names.length > MAX_LABELLED ? '; point at a cell for its columns' : '';
  return (
    <div className="chart-row is-wide-first">
      <ChartCard
        title={`${method === 'pearson' ? 'Pearson' : 'Spearman'} correlation`}
        note={`Blue is positive, orange negative${hint}`}
        rows={() => [['Column', ...names], ...matrix.map((row, i) => [names[i], ...row])]}
        actions={actions}
      >
        {(size) => <HeatMap view={view} {...size} />}
      </ChartCard>
      {strongest.length > 1 && (
        <FactTable
          title="Strongest"
          rows={strongest}
          facts={[
            { title: 'Pair', value: ({ a, b }) => `${names[a]} · ${names[b]}` },
            {
              title: 'r',
              value: ({ r }) => r,
              show: ({ r }) => formatCorrelation(r),
              isNumber: true,
            },
          ]}
          actions={actions}
        />
      )}
    </div>
  );
}

export const views: NodeViews = {
  types: ['correlate'],
  tabs: [{ title: 'Heat map', View: Correlations, when: ({ view }) => Boolean(view) }],
};
