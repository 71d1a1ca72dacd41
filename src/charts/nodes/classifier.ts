import type { CurvePoint } from '../../engine/learn/metrics/curves';
import type { ClassifierView, Cut, NamedCurve } from '../../engine/nodes/evaluate/classifier-view';
import type { NodeFigures } from '../figures';
import { formatCount, formatMetric } from '../format';
import type { Axis, PlotSpec, Point, Series, TableSpec } from '../spec';
import { metricsTable, type MetricRow } from './metrics-table';

type Counts = Omit<CurvePoint, 'score'>;
type Place = (counts: Counts, curve: NamedCurve) => Point;

const ROWS: MetricRow[] = [
  ['areaUnderROC', 'AUC', 'How often a positive row scores above a negative one; 0.5 is chance.'],
  ['accuracy', 'Accuracy', 'The share of rows predicted correctly.'],
  ['precision', 'Precision', 'Of the rows predicted positive, the share that really are positive.'],
  ['recall', 'Recall', 'Of the positive rows, the share that are found.'],
  ['specificity', 'Specificity', 'Of the negative rows, the share that are predicted negative.'],
  ['f1', 'F1', 'The harmonic mean of precision and recall.'],
  ['areaUnderPR', 'PR AUC', 'The area under the precision-recall curve.'],
  ['logLoss', 'Log loss', 'The error of the predicted probabilities; lower is better.'],
];

const shareAxis = (label: string): Axis => ({ label, domain: [0, 1] });

export function cutAt(view: ClassifierView, threshold: number): Cut | undefined {
  return view.cuts.find((cut) => cut.threshold === threshold);
}

export function classifierTable(view: ClassifierView, cut?: Cut): TableSpec {
  const isAtOwnThreshold = !cut || cut.threshold === view.threshold;
  const hasTraining = view.training && (isAtOwnThreshold || cut.training);
  const remark = view.cuts.length > 0 ? '' : ' Averaged over the classes, by their size.';
  return metricsTable(
    ROWS.map(([name, label, hint]) => [name, label, hint + remark]),
    {
      ...view,
      metrics: { ...view.metrics, ...cut?.metrics },
      intervals: { ...view.intervals, ...cut?.intervals },
      training: hasTraining ? { ...view.training, ...cut?.training } : undefined,
    },
  );
}

export function perClassTable({ perClass, curves }: ClassifierView): TableSpec {
  const rows = perClass.map(({ name, rows: count, precision, recall, specificity, f1 }) => {
    const area = curves.find((curve) => curve.name === name)?.areaUnderROC;
    const scores = [precision, recall, specificity, f1, area];
    return {
      cells: [name, formatCount(count), ...scores.map((score) => formatMetric('f1', score))],
    };
  });
  const header = ['Class', 'Rows', 'Precision', 'Recall', 'Specificity', 'F1', 'AUC'];
  return { kind: 'table', title: 'Each class against the rest', header, rows };
}

const onRoc: Place = ({ truePositives, falsePositives }, { positives, negatives }) => ({
  x: falsePositives / negatives,
  y: truePositives / positives,
});

const onPrecisionRecall: Place = ({ truePositives, falsePositives }, { positives }) => ({
  x: truePositives / positives,
  y: truePositives / (truePositives + falsePositives),
});

const onLift: Place = (counts, curve) => {
  const share =
    (counts.truePositives + counts.falsePositives) / (curve.positives + curve.negatives);
  return { x: share, y: counts.truePositives / curve.positives / share };
};

function getCounts({ confusion }: Cut): Counts {
  const flagged = confusion.reduce((sum, row) => sum + row[1], 0);
  return { truePositives: confusion[1][1], falsePositives: flagged - confusion[1][1] };
}

function findMarker(place: Place, [curve]: NamedCurve[], cut?: Cut): Point | undefined {
  const point = cut && curve && place(getCounts(cut), curve);
  return point && Number.isFinite(point.y) ? point : undefined;
}

function toSeries(place: Place, curves: NamedCurve[], start?: (first: Point) => Point): Series[] {
  return curves.map((curve, color) => {
    const points = curve.points.map((point): Point => ({
      ...place(point, curve),
      notes: [['Threshold', point.score]],
    }));
    if (start) points.unshift(start(points[0]));
    return { name: curve.name, mark: 'line', color, points };
  });
}

export function rocChart(curves: NamedCurve[], cut?: Cut): PlotSpec {
  return {
    kind: 'plot',
    title: 'ROC curve',
    x: shareAxis('False positive rate'),
    y: shareAxis('True positive rate'),
    series: toSeries(onRoc, curves, () => ({ x: 0, y: 0 })),
    guide: 'diagonal',
    marker: findMarker(onRoc, curves, cut),
  };
}

/** The threshold whose point on the ROC curve is nearest. */
export function thresholdNear({ cuts, curves }: ClassifierView, { x, y }: Point): number {
  const gap = (cut: Cut): number => {
    const point = onRoc(getCounts(cut), curves[0]);
    return Math.hypot(point.x - x, point.y - y);
  };
  return cuts.reduce((best, cut) => (gap(cut) < gap(best) ? cut : best)).threshold;
}

export function precisionRecallChart(curves: NamedCurve[], cut?: Cut): PlotSpec {
  const shares = new Set(curves.map((own) => own.positives / (own.positives + own.negatives)));
  return {
    kind: 'plot',
    title: 'Precision and recall',
    x: shareAxis('Recall'),
    y: shareAxis('Precision'),
    series: toSeries(onPrecisionRecall, curves, ({ y }) => ({ x: 0, y })),
    guide: shares.size === 1 ? [...shares][0] : undefined,
    marker: findMarker(onPrecisionRecall, curves, cut),
  };
}

export function liftChart(curves: NamedCurve[], cut?: Cut): PlotSpec {
  return {
    kind: 'plot',
    title: 'Lift',
    x: { ...shareAxis('Top share of rows'), format: 'percent' },
    y: { label: 'Multiple of the base rate' },
    series: toSeries(onLift, curves, ({ y }) => ({ x: 0, y })),
    guide: 1,
    marker: findMarker(onLift, curves, cut),
  };
}

export function calibrationChart(curves: NamedCurve[]): PlotSpec {
  return {
    kind: 'plot',
    title: 'Calibration',
    x: shareAxis('Predicted probability'),
    y: shareAxis('Observed share'),
    series: curves.map(({ name, calibration }, color) => ({
      name,
      mark: 'dotted-line',
      color,
      points: calibration.map(({ predicted, observed, rows }) => ({
        x: predicted,
        y: observed,
        notes: [['Rows', rows]],
      })),
    })),
    guide: 'diagonal',
  };
}

export function curveCharts(curves: NamedCurve[], cut?: Cut): PlotSpec[] {
  if (curves.length === 0) return [];
  return [
    rocChart(curves, cut),
    precisionRecallChart(curves, cut),
    liftChart(curves, cut),
    calibrationChart(curves),
  ];
}

export const figures: NodeFigures = {
  types: ['evaluate-classifier'],
  coversResult: true,
  fromView(view: ClassifierView) {
    const { classes, confusion, cuts, curves, threshold } = view;
    const note = cuts.length > 0 ? `at threshold ${threshold}` : undefined;
    return [
      classifierTable(view),
      { kind: 'matrix', note, classes, confusion },
      ...curveCharts(curves, cutAt(view, threshold)),
      ...(classes.length > 2 ? [perClassTable(view)] : []),
    ];
  },
};
