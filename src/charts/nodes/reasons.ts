import type { WhatIf } from '../../engine/inspect/what-if';
import type { Dependence } from '../../engine/nodes/evaluate/dependence';
import type { ReasonSummary, ReasonsView } from '../../engine/nodes/evaluate/explain-reasons';
import { pluralize } from '../../shared/wording';
import { formatNumber } from '../format';
import type { Bar, BarsSpec, ChartSpec, PlotSpec, Series } from '../spec';

const [BLUE, ORANGE, GREEN, GREY] = [0, 1, 2, 6];
const DOT_GROUPS: [name: string, color: number][] = [
  ['Low value', BLUE],
  ['Middle', GREEN],
  ['High value', ORANGE],
  ['Category or missing', GREY],
];
/** Spreads a column's dots evenly across its line, and the same way each time. */
const GOLDEN_RATIO = 0.618034;
const LINE_HEIGHT = 0.6;
const MAX_BARS = 8;

function findDotGroup(rank: number | null): number {
  if (rank === null) return 3;
  return 1 + Number(rank > 2 / 3) - Number(rank < 1 / 3);
}

export function summaryChart(summary: ReasonSummary, isOwnReference: boolean): PlotSpec {
  const { units, base, columnCount } = summary;
  const columns = summary.columns.toReversed();
  const series = DOT_GROUPS.map(([name, color]): Series => ({
    name,
    color,
    mark: 'dots',
    points: [],
  }));
  columns.forEach(({ dots }, line) =>
    dots.forEach(({ contribution, cell, rank }, row) =>
      series[findDotGroup(rank)].points.push({
        x: contribution,
        y: line + (((row * GOLDEN_RATIO) % 1) - 0.5) * LINE_HEIGHT,
        notes: [['Value', cell ?? 'missing']],
      }),
    ),
  );
  const shown = columns.length < columnCount ? `, ${columns.length} of ${columnCount} columns` : '';
  const reference = isOwnReference ? 'the average of these rows' : 'the training average';
  return {
    kind: 'plot',
    title: 'Contributions',
    note: `${pluralize(columns[0].dots.length, 'row')}${shown}; from ${reference}, ${formatNumber(base)}`,
    x: { label: `Contribution to ${units}` },
    y: { label: 'Column', names: columns.map(({ name }) => name) },
    series: series.filter(({ points }) => points.length > 0),
  };
}

export function dependenceChart(dependence: Dependence): ChartSpec {
  const { column, categories, numbers, time, measure, curves, rows } = dependence;
  const titled = {
    title: `Partial dependence on ${column}`,
    note: `${pluralize(rows, 'row')}, each given every value in turn`,
  };
  if (categories && curves.length === 1) {
    const bars = categories.map((name, i) => ({ name, value: curves[0].means[i] }));
    return { kind: 'bars', ...titled, category: column, value: { label: measure }, bars };
  }
  const series = curves.map(({ name, means }, color): Series => ({
    name,
    color,
    mark: numbers ? 'dotted-line' : 'dots',
    points: means.map((y, i) => ({ x: numbers?.[i] ?? i, y })),
  }));
  const x = { label: column, names: categories, time };
  return { kind: 'plot', ...titled, x, y: { label: measure }, series };
}

export function rowChart({ contributions, base, units }: WhatIf): BarsSpec {
  const add = (parts: { value: number }[]): number =>
    parts.reduce((total, { value }) => total + value, 0);
  const toBar = (name: string, value: number): Bar => ({
    name,
    value,
    color: value < 0 ? BLUE : ORANGE,
  });
  const others = contributions.length > MAX_BARS ? contributions.slice(MAX_BARS - 1) : [];
  const bars = contributions
    .slice(0, contributions.length - others.length)
    .map(({ name, cell, value }) => toBar(`${name} = ${cell ?? 'missing'}`, value));
  if (others.length > 0) bars.push(toBar(pluralize(others.length, 'other column'), add(others)));
  return {
    kind: 'bars',
    title: 'Reasons for this row',
    note: `From the average, ${formatNumber(base)}, to ${formatNumber(base + add(contributions))}`,
    category: 'Column',
    value: { label: `Contribution to ${units}` },
    bars,
  };
}

export function reasonCharts({ summaries, dependences, isOwnReference }: ReasonsView): ChartSpec[] {
  return [
    ...summaries.map((summary) => summaryChart(summary, isOwnReference)),
    ...dependences.map(dependenceChart),
  ];
}
