import type { Coefficient, Equation, LinearView } from '../../engine/nodes/models/views';
import { formatNumber } from '../format';
import type { Bar, BarsSpec, Notes, TableRow, TableSpec } from '../spec';

export type CoefficientUnit = 'unit' | 'std';

const EFFECT_ON = { label: 'prediction', 'log-odds': 'log-odds', margin: 'margin' };
const GREY = 6;
const SMALLEST_P_VALUE = 1e-4;

const isGrey = ({ color }: Bar): number => Number(color === GREY);

function formatPValue(pValue: number | undefined): string {
  if (typeof pValue !== 'number') return formatNumber(pValue);
  return pValue < SMALLEST_P_VALUE ? `< ${SMALLEST_P_VALUE}` : pValue.toFixed(4);
}

function referenceNames({ references }: LinearView): string[] {
  return references.map(({ column, levels }) => `${column}=${levels.join(', ')}`);
}

function titleWithClass(title: string, { className }: Equation): string {
  return className === undefined ? title : `${title} for ${className}`;
}

function listNotes({ references }: LinearView, coefficient: Coefficient): Notes {
  const { column, pValue, oddsRatio } = coefficient;
  const reference = references.find((entry) => entry.column === column);
  const notes: Notes = [];
  if (reference) notes.push(['Compared with', reference.levels.join(', ')]);
  if (typeof oddsRatio === 'number') notes.push(['Odds ratio', oddsRatio]);
  if (typeof pValue === 'number') notes.push(['p-value', pValue]);
  return notes;
}

/** The largest first, then in grey those without a reliable estimate, then the references. */
export function coefficientChart(
  view: LinearView,
  equation: Equation,
  unit: CoefficientUnit,
): BarsSpec {
  const hasIntervals = equation.coefficients.some(({ interval }) => interval);
  const bars = equation.coefficients.map((coefficient): Bar => {
    const { slot, value, interval, featureStd } = coefficient;
    const factor = unit === 'std' ? featureStd : 1;
    return {
      name: slot,
      value: value * factor,
      spread: interval && [interval[0] * factor, interval[1] * factor],
      color: hasIntervals && !interval ? GREY : Number(value < 0),
      notes: listNotes(view, coefficient),
    };
  });
  const references = referenceNames(view).map((name) => ({
    name: `${name} (reference)`,
    value: 0,
  }));
  const intercept = `Intercept ${formatNumber(equation.intercept.value)}`;
  const step = unit === 'std' ? 'standard deviation' : 'unit';
  return {
    kind: 'bars',
    title: titleWithClass('Coefficients', equation),
    note: intercept + (hasIntervals ? '; 95% intervals' : ''),
    legend: bars.some(isGrey) ? [{ name: 'No reliable estimate', color: GREY }] : undefined,
    category: 'Feature',
    value: { label: `Change in ${view.learned ?? `the ${EFFECT_ON[view.scale]}`} per ${step}` },
    bars: [
      ...bars.sort((a, b) => isGrey(a) - isGrey(b) || Math.abs(b.value) - Math.abs(a.value)),
      ...references,
    ],
  };
}

export function estimatesTable(view: LinearView, equation: Equation): TableSpec {
  const all = [{ ...equation.intercept, slot: '(intercept)' }, ...equation.coefficients];
  const columns: [string, keyof Coefficient, (coefficient: Coefficient) => string][] = [
    ['Coefficient', 'value', ({ value }) => formatNumber(value, 5)],
    ['Standard error', 'standardError', ({ standardError }) => formatNumber(standardError)],
    [
      '95% interval',
      'interval',
      (coefficient) => coefficient.interval?.map((end) => formatNumber(end)).join(' to ') ?? '–',
    ],
    ['p-value', 'pValue', ({ pValue }) => formatPValue(pValue)],
    ['Odds ratio', 'oddsRatio', ({ oddsRatio }) => formatNumber(oddsRatio)],
  ];
  const shown = columns.filter(([, key]) =>
    all.some((coefficient) => coefficient[key] !== undefined),
  );
  const rows = all.map((coefficient) => ({
    cells: [coefficient.slot, ...shown.map(([, , text]) => text(coefficient))],
  }));
  const references = referenceNames(view).map((name): TableRow => ({
    cells: [name, ...shown.map((_, i) => (i === 0 ? 'reference' : ''))],
    look: 'muted',
  }));
  return {
    kind: 'table',
    title: titleWithClass('Estimates', equation),
    header: ['Feature', ...shown.map(([label]) => label)],
    rows: [...rows, ...references],
  };
}
