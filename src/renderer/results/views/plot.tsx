import { useMemo, type ReactNode } from 'react';
import { plotCharts, toStacks } from '../../../charts/nodes/plots';
import type { PlotView } from '../../../engine/nodes/explore/plot-view';
import { EmptyState } from '../../ui';
import { FigureWall } from '../charts';
import { PairPlot } from '../explore/PairPlot';
import { StackedBars } from '../explore/StackedBars';
import type { NodeViews, ViewActions, ViewProps } from '../kit/view';

function Charts({ view, actions }: { view: PlotView; actions: ViewActions }): ReactNode {
  const specs = useMemo(() => plotCharts(view), [view]);
  return <FigureWall figures={specs} actions={actions} />;
}

function Plots({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as PlotView;
  if (view.rows === 0) return <EmptyState title="There are no rows to draw" />;
  if (view.kind === 'pairs') return <PairPlot view={view} actions={actions} />;
  if (view.kind !== 'bar' || view.color === undefined)
    return <Charts view={view} actions={actions} />;
  return (
    <div className="chart-wall">
      {view.bars.map((bars) => (
        <StackedBars key={bars.name} stacks={toStacks(bars, view)} actions={actions} />
      ))}
    </div>
  );
}

export const views: NodeViews = {
  types: ['plot'],
  tabs: [{ title: 'Chart', View: Plots, when: ({ view }) => Boolean(view) }],
};
