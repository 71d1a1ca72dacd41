import type { ReactNode } from 'react';
import type { CorrelateView } from '../../../engine/nodes/explore/correlate';
import { Chart, ChartCard } from '../charts';
import { HeatMap, MOST_LABELLED } from '../explore/HeatMap';
import { strongestSpec } from '../specs/explore';
import type { NodeViews, ViewProps } from '../view';

function Correlations({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as CorrelateView;
  const { method, names, matrix, strongest } = view;
  const hint = names.length > MOST_LABELLED ? '; point at a cell for its columns' : '';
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
      {strongest.length > 1 && <Chart spec={strongestSpec(view)} actions={actions} />}
    </div>
  );
}

export const views: NodeViews = {
  types: ['correlate'],
  tabs: [{ title: 'Heat map', View: Correlations, when: ({ view }) => Boolean(view) }],
};
