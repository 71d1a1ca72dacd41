import { expect, it } from 'vitest';
import { runNode } from '../../../test/support/run';
import { planModel, planRows } from '../../../test/support/trained';
import { formatValue, layOutAxis } from '../layout';
import { toCsv, toRows } from '../rows';
import { classifierTable, cutAt, liftChart, precisionRecallChart, rocChart } from './classifier';
import { coefficientChart } from './coefficients';
import { candidateChart, rankCandidates } from './tune';

const listPoints = ({ series }) => series[0].points.map(({ x, y }) => [x, y]);

it('places the curves and the threshold’s point', async () => {
  // From the highest score down, the rows are 2 yes and 1 no, 1 and 1, then 1 and 2.
  const { view } = await runNode(
    'evaluate-classifier',
    {},
    { model: await planModel(), table: planRows() },
  );
  const cut = cutAt(view, 0.3);
  const roc = rocChart(view.curves, cut);
  expect(listPoints(roc)).toEqual([
    [0, 0],
    [0.25, 0.5],
    [0.5, 0.75],
    [1, 1],
  ]);
  expect(roc.marker).toEqual({ x: 0.5, y: 0.75 });
  expect(precisionRecallChart(view.curves, cut).marker).toEqual({ x: 0.75, y: 0.6 });
  expect(liftChart(view.curves, cut).marker).toEqual({ x: 5 / 8, y: 1.2 });
  expect(precisionRecallChart(view.curves, cutAt(view, 1)).marker).toBeUndefined();
  expect(classifierTable(view, cut).rows.map(({ cells }) => cells)).toContainEqual([
    'Recall',
    '0.7500',
    '0.301 to 0.954',
    '0.0000',
    '0.8333',
  ]);
});

it('sorts coefficients by size in the chosen unit, and lists the reference', () => {
  const coefficients = [
    { slot: 'sex=m', value: -2, featureStd: 0.5, column: 'sex', interval: [-3, -1] },
    { slot: 'age', value: 0.25, featureStd: 12, interval: [0, 0.5] },
  ];
  const equation = { intercept: { value: 1 }, coefficients };
  const view = { scale: 'label', references: [{ column: 'sex', levels: ['f'] }] };
  expect(coefficientChart(view, equation, 'unit').bars[0].name).toBe('sex=m');
  expect(toRows(coefficientChart(view, equation, 'std')).slice(1)).toEqual([
    ['age', 3, 0, 6, undefined],
    ['sex=m', -1, -1.5, -0.5, 'f'],
    ['sex=f (reference)', 0, null, null, undefined],
  ]);
});

it('ranks candidates by a metric where less is better, with undefined ones last', () => {
  const candidates = [null, 3, 2, 2].map((mean, position) => ({
    position,
    mean,
    std: 0.5,
    folds: [],
    params: { 'm.depth': position },
  }));
  const axes = [{ node: 'm', param: 'depth', key: 'm.depth', label: 'Depth' }];
  const search = { metricLabel: 'RMSE', higherIsBetter: false, total: 4, axes, candidates };
  expect(rankCandidates(search).map(({ position }) => position)).toEqual([2, 3, 1, 0]);
  const { x, marker } = candidateChart(search, 'm.depth');
  expect([x.label, x.names[marker.x], marker.spread]).toEqual(['Depth', '2', [1.5, 2.5]]);
});

it('writes CSV in which text stays text and numbers stay numbers', () => {
  expect(toCsv([['=1+1', ' @a', '-x', '-1', -1.5, null, 'a,"b"']])).toBe(
    `'=1+1,' @a,'-x,-1,-1.5,,"a,""b"""\r\n`,
  );
});

it('gives an axis room around a constant, distinct labels and ISO dates', () => {
  expect(layOutAxis({ label: '' }, [5, 5], 5).domain).toEqual([4.5, 5.5]);
  for (const range of [
    [1_000_000, 1_000_004],
    [1e-7, 1.004e-7],
    [0, 25_000],
  ]) {
    const { ticks, text } = layOutAxis({ label: '' }, range, 5);
    expect(new Set(ticks.map(text)).size).toBe(ticks.length);
  }
  expect(formatValue({ time: 'date' }, 31)).toBe('1970-02-01');
  expect(formatValue({ time: 'timestamp' }, 5400e6)).toBe('1970-01-01 01:30');
});
