import { scaleLinear } from 'd3-scale';
import { memo, type ReactNode } from 'react';
import { Marks } from '../../../charts/draw/Marks';
import { AXIS_TITLE, TICK } from '../../../charts/draw/style';
import {
  CHARACTER_WIDTH,
  formatValue,
  layOutAxis,
  shorten,
  tickWidth,
  type AxisLayout,
} from '../../../charts/layout';
import {
  histogramSpec,
  legendOfClasses,
  rowsNote,
  toAxis,
  toDotSeries,
} from '../../../charts/nodes/plots';
import type { Rows } from '../../../charts/rows';
import type { Size } from '../../../charts/spec';
import type { Measure, PlotView } from '../../../engine/nodes/explore/plot-view';
import { ChartCard } from '../charts';
import type { ViewActions } from '../kit/view';
import './explore.css';

type Pairs = Extract<PlotView, { kind: 'pairs' }>;

const GAP = 6;
const HEAD = 32;
const MIN_CELL = { width: 96, height: 44 };
// Beyond this many columns, each pair is drawn once.
const MAX_MIRRORED = 5;

interface CellProps extends Size {
  view: Pairs;
  axisLayouts: AxisLayout[];
  across: number;
  down: number;
}

function Cell({ view, axisLayouts, across, down, width, height }: CellProps): ReactNode {
  const histogram = across === down ? histogramSpec(view.histograms[across], view) : undefined;
  const marks = histogram ?? { series: toDotSeries(view.points, across, down, view.classes) };
  const x = scaleLinear(axisLayouts[across].domain, [0, width]);
  const y = scaleLinear(histogram?.y.domain ?? axisLayouts[down].domain, [height, 0]);
  return (
    <>
      <rect width={width} height={height} rx={3} fill="var(--surface-sunken)" />
      <Marks spec={marks} x={x} y={y} />
    </>
  );
}

const Matrix = memo(function Matrix({ view, width, height }: Size & { view: Pairs }): ReactNode {
  const { axes } = view.points;
  const axisLayouts = view.histograms.map((histogram) => {
    const [low = 0, high = 1] = histogramSpec(histogram, view).x.domain ?? [];
    const margin = (high - low) * 0.07;
    return layOutAxis({ ...toAxis(histogram), domain: [low - margin, high + margin] }, [], 4);
  });
  const nameLength = Math.min(18, Math.max(...axes.map(({ name }) => name.length)));
  const left = nameLength * CHARACTER_WIDTH + Math.max(...axisLayouts.map(tickWidth)) + 18;
  const step = {
    x: Math.max(MIN_CELL.width, Math.floor((width - left) / axes.length)),
    y: Math.max(MIN_CELL.height, Math.floor((height - HEAD) / axes.length)),
  };
  const cell = { width: step.x - GAP, height: step.y - GAP };
  return (
    <svg
      className="pair-plot"
      width={left + step.x * axes.length}
      height={HEAD + step.y * axes.length}
    >
      {axes.map(({ name }, column) => {
        const { domain, ticks, text } = axisLayouts[column];
        const x = scaleLinear(domain, [
          left + column * step.x,
          left + column * step.x + cell.width,
        ]);
        const y = scaleLinear(domain, [
          HEAD + column * step.y + cell.height,
          HEAD + column * step.y,
        ]);
        const middle = (domain[0] + domain[1]) / 2;
        // A tick at the very edge would run into the next cell's.
        const inner = ticks.filter(
          (tick) => Math.abs(tick - middle) < (domain[1] - domain[0]) * 0.4,
        );
        const ends = inner.filter((_, i) => i === 0 || i === inner.length - 1);
        return (
          <g key={name}>
            <text {...AXIS_TITLE} fill="var(--text)" x={x(middle)} y={12} textAnchor="middle">
              {shorten(name, Math.floor(cell.width / CHARACTER_WIDTH))}
            </text>
            <text {...AXIS_TITLE} fill="var(--text)" y={y(middle)} dy="0.35em">
              {shorten(name, nameLength)}
            </text>
            {ends.map((tick) => (
              <g key={tick} {...TICK} fontSize={10}>
                <text x={x(tick)} y={HEAD - 5} textAnchor="middle">
                  {text(tick)}
                </text>
                <text x={left - 5} y={y(tick)} dy="0.35em" textAnchor="end">
                  {text(tick)}
                </text>
              </g>
            ))}
            {axes.slice(0, axes.length > MAX_MIRRORED ? column + 1 : undefined).map((_, across) => (
              <g
                key={across}
                transform={`translate(${left + across * step.x} ${HEAD + column * step.y})`}
              >
                <Cell
                  view={view}
                  axisLayouts={axisLayouts}
                  across={across}
                  down={column}
                  {...cell}
                />
              </g>
            ))}
          </g>
        );
      })}
    </svg>
  );
});

function toCell(measure: Measure, value: number | null): string | number | null {
  const axis = toAxis(measure);
  return axis.time && value !== null ? formatValue(axis, value) : value;
}

function rowsOfPoints({ points, classes, color }: Pairs): Rows {
  const header = [...points.axes.map(({ name }) => name), color];
  const rows = points.classes.map((column, i) => [
    ...points.axes.map((axis) => toCell(axis, axis.values[i])),
    classes[column],
  ]);
  return [header, ...rows].map((row) => (color === undefined ? row.slice(0, -1) : row));
}

export function PairPlot({ view, actions }: { view: Pairs; actions: ViewActions }): ReactNode {
  return (
    <ChartCard
      title="Pairs"
      note={rowsNote(view, view.points.classes.length, view.points.among)}
      legend={legendOfClasses(view)}
      rows={() => rowsOfPoints(view)}
      actions={actions}
    >
      {(size) => <Matrix view={view} {...size} />}
    </ChartCard>
  );
}
