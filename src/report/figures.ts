import type { ClassifierView } from '../engine/nodes/evaluate/classifier-view';
import type { CompareView } from '../engine/nodes/evaluate/compare-models';
import type { ClustersView } from '../engine/nodes/evaluate/evaluate-clusters';
import type { ExplainView } from '../engine/nodes/evaluate/explain';
import type { RegressorView } from '../engine/nodes/evaluate/regressor-view';
import type { ModelView, TreesView } from '../engine/nodes/models/views';
import type { TuneView } from '../engine/tuning/tune-view';
import * as classifier from '../renderer/results/specs/classifier';
import { coefficientChart, estimatesTable } from '../renderer/results/specs/coefficients';
import * as evaluators from '../renderer/results/specs/evaluators';
import * as models from '../renderer/results/specs/models';
import * as regressor from '../renderer/results/specs/regressor';
import type { ChartSpec, TableSpec } from '../renderer/results/specs/spec';
import * as tune from '../renderer/results/specs/tune';

export type ReportFigure =
  | ChartSpec
  | TableSpec
  | { kind: 'matrix'; view: ClassifierView }
  | { kind: 'tree'; view: TreesView };

/** Of a model with a chart for each class or cluster. */
const MOST_GROUPS = 8;

function curveCharts(
  curves: ClassifierView['curves'],
  cut?: ClassifierView['cuts'][number],
): ChartSpec[] {
  if (curves.length === 0) return [];
  return [
    classifier.rocChart(curves, cut),
    classifier.precisionRecallChart(curves, cut),
    classifier.liftChart(curves, cut),
    classifier.calibrationChart(curves),
  ];
}

function classifierFigures(view: ClassifierView): ReportFigure[] {
  return [
    classifier.classifierTable(view),
    { kind: 'matrix', view },
    ...curveCharts(view.curves, classifier.cutAt(view, view.threshold)),
    ...(view.classes.length > 2 ? [classifier.perClassTable(view)] : []),
  ];
}

function regressorFigures(view: RegressorView): ReportFigure[] {
  return [
    regressor.regressorTable(view),
    regressor.fitChart(view),
    regressor.residualChart(view),
    regressor.residualHistogram(view),
  ];
}

function clusterFigures(view: ClustersView): ReportFigure[] {
  const map = evaluators.clusterMap(view);
  return [evaluators.silhouetteChart(view), ...(map ? [map] : [])];
}

function compareFigures(view: CompareView): ReportFigure[] {
  const curves = curveCharts(evaluators.comparedCurves(view));
  return [
    evaluators.rankingTable(view),
    ...(curves.length > 0 ? curves : [evaluators.rankingChart(view)]),
  ];
}

function tuneFigures(view: TuneView): ReportFigure[] {
  return [
    tune.candidateTable(view),
    tune.candidateChart(view, tune.firstAxisKey(view)),
    ...(view.stability ? [tune.stabilityChart(view.stability)] : []),
  ];
}

function learnedFigures(view: ModelView): ReportFigure[] {
  switch (view.kind) {
    case 'linear':
      return view.equations
        .slice(0, MOST_GROUPS)
        .flatMap((own) => [coefficientChart(view, own, 'unit'), estimatesTable(view, own)]);
    case 'trees':
      return [{ kind: 'tree', view }, models.importanceChart(view)];
    case 'clusters':
      return [
        models.clusterSizeChart(view.clusters.map(({ size }) => size)),
        ...view.clusters.slice(0, MOST_GROUPS).map((_, k) => models.centreChart(view, k)),
      ];
    case 'bayes':
      return [
        models.priorChart(view),
        ...view.classes.slice(0, MOST_GROUPS).map((_, k) => models.likelihoodChart(view, k)),
      ];
  }
}

export function modelFigures(view: ModelView): ReportFigure[] {
  const loss = models.lossOf(view);
  return [...learnedFigures(view), ...(loss ? [models.lossChart(loss)] : [])];
}

/** By node type. */
export const EVALUATOR_FIGURES = new Map<string, (view: never) => ReportFigure[]>([
  ['evaluate-classifier', classifierFigures],
  ['evaluate-regressor', regressorFigures],
  ['evaluate-clusters', clusterFigures],
  ['explain', (view: ExplainView) => [evaluators.permutationChart(view)]],
  ['compare-models', compareFigures],
  ['tune', tuneFigures],
]);
