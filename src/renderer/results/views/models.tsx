import { useState, type ReactNode } from 'react';
import { describeDrawing, Drawing } from '../../../charts/draw/Drawing';
import { measureDepth } from '../../../charts/draw/TreeDiagram';
import {
  coefficientChart,
  estimatesTable,
  type CoefficientUnit,
} from '../../../charts/nodes/coefficients';
import {
  centreChart,
  clusterSizeChart,
  getLoss,
  importanceChart,
  likelihoodChart,
  lossChart,
  priorChart,
} from '../../../charts/nodes/models';
import type {
  BayesView,
  BlendView,
  ClustersView,
  LeaderboardPartial,
  LinearView,
  ModelView,
  TrainingPartial,
  TreesView,
} from '../../../engine/nodes/models/views';
import { Select } from '../../ui';
import { Chart, ChartCard, ChartRow, Figures, Picker, usePosition } from '../charts';
import { BoundaryChart } from '../evaluation/BoundaryChart';
import { viewHas, type NodeViews, type ResultTab, type ViewProps } from '../kit/view';
import { LeaderboardView } from './leaderboard';

const UNITS: { value: CoefficientUnit; label: string }[] = [
  { value: 'unit', label: 'Per unit' },
  { value: 'std', label: 'Per standard deviation' },
];
const FIRST_DEPTH = 3;

function useEquation({ equations }: LinearView): [LinearView['equations'][number], ReactNode] {
  const [position, setPosition] = usePosition(equations.length);
  const names = equations.map(({ className = '' }) => className);
  return [
    equations[position],
    <Picker label="Class" prefix="Class" names={names} value={position} onChange={setPosition} />,
  ];
}

function Coefficients({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as LinearView;
  const [equation, picker] = useEquation(view);
  const [unit, setUnit] = useState<CoefficientUnit>('unit');
  const controls = (
    <>
      {picker}
      <Select<CoefficientUnit> aria-label="Scale" value={unit} options={UNITS} onChange={setUnit} />
    </>
  );
  return (
    <ChartRow>
      <Chart spec={coefficientChart(view, equation, unit)} actions={actions} controls={controls} />
    </ChartRow>
  );
}

function Estimates({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as LinearView;
  const [equation, picker] = useEquation(view);
  return (
    <div className="result-stack result-narrow">
      {view.equations.length > 1 && <div className="chart-heading result-picker">{picker}</div>}
      <Figures spec={estimatesTable(view, equation)} actions={actions} />
    </div>
  );
}

function Importances({ outcome, actions }: ViewProps): ReactNode {
  return (
    <ChartRow>
      <Chart spec={importanceChart(outcome.view as TreesView)} actions={actions} />
    </ChartRow>
  );
}

function Tree({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as TreesView;
  const depths = Array.from({ length: measureDepth(view.tree) }, (_, i) => String(i + 1));
  const [position, setPosition] = usePosition(depths.length, FIRST_DEPTH - 1);
  const spec = { kind: 'tree', view, depth: position + 1 } as const;
  return (
    <ChartRow>
      <ChartCard
        {...describeDrawing(spec)}
        actions={actions}
        controls={
          <Picker
            label="Levels"
            prefix="Levels"
            names={depths}
            value={position}
            onChange={setPosition}
          />
        }
      >
        {(size) => <Drawing spec={spec} {...size} />}
      </ChartCard>
    </ChartRow>
  );
}

function Centres({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as ClustersView;
  const [cluster, setCluster] = usePosition(view.clusters.length);
  const names = view.clusters.map((_, k) => `Cluster ${k}`);
  return (
    <ChartRow>
      <Chart spec={clusterSizeChart(view.clusters.map(({ size }) => size))} actions={actions} />
      <Chart
        spec={centreChart(view, cluster)}
        actions={actions}
        controls={<Picker label="Cluster" names={names} value={cluster} onChange={setCluster} />}
      />
    </ChartRow>
  );
}

function Likelihoods({ outcome, actions }: ViewProps): ReactNode {
  const view = outcome.view as BayesView;
  const [position, setPosition] = usePosition(view.classes.length);
  const names = view.classes.map(({ name }) => name);
  return (
    <ChartRow>
      <Chart spec={priorChart(view)} actions={actions} />
      <Chart
        spec={likelihoodChart(view, position)}
        actions={actions}
        controls={<Picker label="Class" names={names} value={position} onChange={setPosition} />}
      />
    </ChartRow>
  );
}

function Loss({ outcome, actions }: ViewProps): ReactNode {
  const loss = getLoss(outcome.view as ModelView);
  return <ChartRow>{loss && <Chart spec={lossChart(loss)} actions={actions} />}</ChartRow>;
}

function Members({ outcome, actions }: ViewProps): ReactNode {
  return <LeaderboardView board={(outcome.view as BlendView).leaderboard} actions={actions} />;
}

function Running({ partial }: { partial: unknown }): ReactNode {
  const latest = partial as TrainingPartial | LeaderboardPartial;
  if (latest.kind === 'leaderboard') return <LeaderboardView board={latest.leaderboard} />;
  return (
    <ChartRow>
      <Chart spec={lossChart(latest.loss)} />
    </ChartRow>
  );
}

function hasBoundary(view: ModelView): boolean {
  if (view.kind === 'linear') return view.scale !== 'label';
  if (view.kind === 'blend') return view.isClassifier;
  if (view.kind !== 'trees') return true;
  return view.classNames !== undefined || view.isBoostedClassifier === true;
}

const ofKind = (...kinds: ModelView['kind'][]): ResultTab['when'] =>
  viewHas<ModelView>((view) => kinds.includes(view.kind));

export const views: NodeViews = {
  category: 'models',
  tabs: [
    { title: 'Coefficients', View: Coefficients, when: ofKind('linear') },
    { title: 'Estimates', View: Estimates, when: ofKind('linear') },
    { title: 'Leaderboard', View: Members, when: ofKind('blend') },
    { title: 'Importance', View: Importances, when: ofKind('trees', 'blend') },
    { title: 'Tree', View: Tree, when: ofKind('trees') },
    { title: 'Centres', View: Centres, when: ofKind('clusters') },
    { title: 'Classes', View: Likelihoods, when: ofKind('bayes') },
    { title: 'Boundary', View: BoundaryChart, when: viewHas(hasBoundary) },
    { title: 'Loss', View: Loss, when: viewHas(getLoss) },
  ],
  Running,
};
