import { useMemo, type ReactNode } from 'react';
import type { PlotView } from '../../../engine/nodes/explore/plot-view';
import { EmptyState } from '../../ui';
import { Chart } from '../charts';
import { PairPlot } from '../explore/PairPlot';
import { StackedBars } from '../explore/StackedBars';
import { plotCharts, stacksOf } from '../specs/plots';
import type { NodeViews, ViewActions, ViewProps } from '../view';
import '../explore/explore.css';

function Charts({ view, actions }: { view: PlotView; actions: ViewActions }): ReactNode {
  const specs = useMemo(() => plotCharts(view), [view]);
  return specs.map((spec) => <Chart key={spec.title} spec={spec} actions={actions} />);
}

function Plots({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as PlotView;
  if (view.rows === 0) return <EmptyState title="There are no rows to draw" />;
  if (view.kind === 'pairs') return <PairPlot view={view} actions={actions} />;
  return (
    <div className="chart-wall">
      {view.kind === 'bar' && view.color !== undefined ? (
        view.bars.map((bars) => (
          <StackedBars key={bars.name} stacks={stacksOf(bars, view)} actions={actions} />
        ))
      ) : (
        <Charts view={view} actions={actions} />
      )}
    </div>
  );
}

export const views: NodeViews = {
  types: ['plot'],
  tabs: [{ title: 'Chart', View: Plots, when: ({ view }) => Boolean(view) }],
};
