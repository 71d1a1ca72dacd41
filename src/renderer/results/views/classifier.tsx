import { useState, type ReactNode } from 'react';
import { ConfusionMatrix, matrixRows, type MatrixCell } from '../../../charts/draw/ConfusionMatrix';
import {
  calibrationChart,
  classifierTable,
  cutAt,
  liftChart,
  perClassTable,
  precisionRecallChart,
  rocChart,
  thresholdNear,
} from '../../../charts/nodes/classifier';
import type { ClassifierView } from '../../../engine/nodes/evaluate/classifier-view';
import { EmptyState } from '../../ui';
import { Chart, ChartCard, ChartRow, Figures } from '../charts';
import { BoundaryChart } from '../evaluation/BoundaryChart';
import { CellRows } from '../evaluation/CellRows';
import { ThresholdSlider } from '../evaluation/ThresholdSlider';
import { useThreshold } from '../evaluation/use-threshold';
import { viewHas, type NodeViews, type ViewProps } from '../kit/view';

function Overview(props: ViewProps): ReactNode {
  const { outcome, ask, actions } = props;
  const view = outcome.view as ClassifierView;
  const [threshold, setThreshold] = useThreshold(outcome);
  const [opened, setOpened] = useState<MatrixCell & { fingerprint: string }>();
  const cut = cutAt(view, threshold);
  const matrix = { classes: view.classes, confusion: (cut ?? view).confusion };
  const { fingerprint } = outcome;

  if (opened?.fingerprint === fingerprint) {
    const { actual, predicted } = opened;
    return (
      <CellRows
        {...{ outcome, ask, actual, predicted, threshold }}
        rowCount={matrix.confusion[actual][predicted]}
        onClose={() => setOpened(undefined)}
      />
    );
  }
  return (
    <div className="chart-row metrics-row">
      <Figures spec={classifierTable(view, cut)} actions={actions} />
      <ChartCard
        title="Confusion matrix"
        note={cut && `at ${threshold}`}
        controls={<span className="matrix-hint">Click a cell</span>}
        rows={() => matrixRows(matrix)}
        actions={actions}
        footer={<ThresholdSlider {...props} />}
      >
        {(size) => (
          <ConfusionMatrix
            {...matrix}
            {...size}
            onOpen={(cell) => setOpened({ ...cell, fingerprint })}
          />
        )}
      </ChartCard>
      {view.curves.length > 0 ? (
        <Chart
          spec={rocChart(view.curves, cut)}
          actions={actions}
          onPick={cut && ((point) => setThreshold(thresholdNear(view, point)))}
        />
      ) : (
        <div className="chart-card">
          <EmptyState title="No ROC curve">It needs rows of at least two classes.</EmptyState>
        </div>
      )}
    </div>
  );
}

function Curves(props: ViewProps): ReactNode {
  const { outcome, actions } = props;
  const view = outcome.view as ClassifierView;
  const cut = cutAt(view, useThreshold(outcome)[0]);
  return (
    <ChartRow>
      <Chart
        spec={precisionRecallChart(view.curves, cut)}
        actions={actions}
        footer={<ThresholdSlider {...props} />}
      />
      <Chart spec={liftChart(view.curves, cut)} actions={actions} />
      <Chart spec={calibrationChart(view.curves)} actions={actions} />
    </ChartRow>
  );
}

function Classes({ outcome, actions }: ViewProps): ReactNode {
  return (
    <div className="result-narrow">
      <Figures spec={perClassTable(outcome.view as ClassifierView)} actions={actions} />
    </div>
  );
}

export const views: NodeViews = {
  types: ['evaluate-classifier'],
  tabs: [
    { title: 'Overview', View: Overview, when: viewHas() },
    { title: 'Curves', View: Curves, when: viewHas<ClassifierView>(({ curves }) => curves.length) },
    {
      title: 'Classes',
      View: Classes,
      when: viewHas<ClassifierView>(({ classes }) => classes.length > 2),
    },
    { title: 'Boundary', View: BoundaryChart, when: viewHas() },
  ],
};
