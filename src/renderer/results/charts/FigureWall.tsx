import type { ReactNode } from 'react';
import { describeDrawing, Drawing } from '../../../charts/draw/Drawing';
import type { FigureSpec } from '../../../charts/figures';
import type { ViewActions } from '../kit/view';
import { Chart } from './Chart';
import { ChartCard } from './ChartCard';
import { Figures } from './Figures';

function Figure({ spec, actions }: { spec: FigureSpec; actions: ViewActions }): ReactNode {
  if (spec.kind === 'table') return <Figures spec={spec} actions={actions} />;
  if (spec.kind === 'plot' || spec.kind === 'bars') return <Chart spec={spec} actions={actions} />;
  return (
    <ChartCard {...describeDrawing(spec)} actions={actions}>
      {(size) => <Drawing spec={spec} {...size} />}
    </ChartCard>
  );
}

/** Any number of figures, in a grid. */
export function FigureWall({
  figures,
  actions,
}: {
  figures: FigureSpec[];
  actions: ViewActions;
}): ReactNode {
  return (
    <div className="chart-wall">
      {figures.map((spec, i) => (
        <Figure key={i} spec={spec} actions={actions} />
      ))}
    </div>
  );
}
