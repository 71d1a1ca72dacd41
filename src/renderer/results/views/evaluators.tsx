import type { ReactNode } from 'react';
import {
  calibrationChart,
  liftChart,
  precisionRecallChart,
  rocChart,
} from '../../../charts/nodes/classifier';
import {
  clusterMap,
  comparedCurves,
  rankingChart,
  rankingTable,
  silhouetteChart,
} from '../../../charts/nodes/evaluators';
import {
  fitChart,
  regressorTable,
  residualChart,
  residualHistogram,
} from '../../../charts/nodes/regressor';
import type { CompareView } from '../../../engine/nodes/evaluate/compare-output';
import type { ClustersView } from '../../../engine/nodes/evaluate/evaluate-clusters';
import type { RegressorView } from '../../../engine/nodes/evaluate/regressor-view';
import { Chart, ChartRow, Figures, Picker, usePosition } from '../charts';
import { viewHas, type NodeViews, type ViewProps } from '../kit/view';

function Fit({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as RegressorView;
  return (
    <div className="chart-row metrics-row">
      <Figures spec={regressorTable(view)} actions={actions} />
      <Chart spec={fitChart(view)} actions={actions} />
    </div>
  );
}

function Residuals({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as RegressorView;
  return (
    <ChartRow>
      <Chart spec={residualChart(view)} actions={actions} />
      <Chart spec={residualHistogram(view)} actions={actions} />
    </ChartRow>
  );
}

function Clusters({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as ClustersView;
  const names = view.sample?.features.map(({ name }) => name) ?? [];
  const [across, setAcross] = usePosition(names.length);
  const [up, setUp] = usePosition(names.length, 1);
  const map = names.length > 1 && clusterMap(view, across, up);
  const controls = (
    <>
      <Picker label="Feature across" names={names} value={across} onChange={setAcross} />
      <Picker label="Feature up" names={names} value={up} onChange={setUp} />
    </>
  );
  return (
    <ChartRow>
      <Chart spec={silhouetteChart(view)} actions={actions} />
      {map && <Chart spec={map} actions={actions} controls={controls} />}
    </ChartRow>
  );
}

function Ranking({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as CompareView;
  const curves = comparedCurves(view);
  return (
    <ChartRow>
      <Figures spec={rankingTable(view)} actions={actions} />
      <Chart spec={curves.length > 0 ? rocChart(curves) : rankingChart(view)} actions={actions} />
    </ChartRow>
  );
}

function ComparedCurves({ outcome, actions }: ViewProps): ReactNode {
  const curves = comparedCurves(outcome.view as CompareView);
  return (
    <ChartRow>
      <Chart spec={precisionRecallChart(curves)} actions={actions} />
      <Chart spec={liftChart(curves)} actions={actions} />
      <Chart spec={calibrationChart(curves)} actions={actions} />
    </ChartRow>
  );
}

export const views: NodeViews[] = [
  {
    types: ['evaluate-regressor'],
    tabs: [
      { title: 'Overview', View: Fit, when: viewHas() },
      { title: 'Residuals', View: Residuals, when: viewHas<RegressorView>(({ rows }) => rows) },
    ],
  },
  { types: ['evaluate-clusters'], tabs: [{ title: 'Clusters', View: Clusters, when: viewHas() }] },
  {
    types: ['compare-models'],
    tabs: [
      { title: 'Ranking', View: Ranking, when: viewHas() },
      {
        title: 'Curves',
        View: ComparedCurves,
        when: viewHas<CompareView>((view) => comparedCurves(view).length),
      },
    ],
  },
];
