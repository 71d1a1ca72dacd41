import type { ReactNode } from 'react';
import { formatValue, layOutBars, seriesColor, shorten, type Scale } from '../layout';
import type { Bar, BarsSpec, Size } from '../spec';
import { createScale, X_AXIS_HEIGHT, XAxis, type Area } from './Axes';
import { AXIS, MARGIN, TICK, WHISKER } from './style';

/** Where a bar chart has put its bars. */
export interface BarsFrame {
  area: Area;
  /** Those that are drawn. */
  bars: Bar[];
  rowHeight: number;
}

interface BarsProps extends Size {
  spec: BarsSpec;
  /** Drawn on top, such as what follows the pointer. */
  overlay?(frame: BarsFrame): ReactNode;
}

const MIN_ROW_HEIGHT = 22;
const MAX_ROW_HEIGHT = 38;
/** The share of its row that a bar fills. */
const BAR_THICKNESS = 0.64;

function BarShape({ bar, x, thickness }: { bar: Bar; x: Scale; thickness: number }): ReactNode {
  const { value, color = 0, parts, spread } = bar;
  const lengths = parts ?? [value];
  return (
    <g className="chart-bar">
      {lengths.map((length, k) => {
        const start = lengths.slice(0, k).reduce((sum, before) => sum + before, 0);
        const [from, to] = [x(start), x(start + length)];
        return (
          <rect
            key={k}
            x={Math.min(from, to)}
            y={-thickness / 2}
            width={Math.abs(to - from)}
            height={thickness}
            rx={parts ? 0 : 2}
            fill={seriesColor(parts ? k : color)}
          />
        );
      })}
      {spread && <path {...WHISKER} d={`M${x(spread[0])} -3v6m0 -3H${x(spread[1])}m0 -3v6`} />}
    </g>
  );
}

/** Grows past `height` to fit its bars. The axis is on top, where it is seen without scrolling. */
export function Bars({ spec, width, height, overlay }: BarsProps): ReactNode {
  const { bars, layout, nameWidth, nameLength } = layOutBars(spec, width);
  const fittingHeight = Math.floor((height - X_AXIS_HEIGHT) / Math.max(1, bars.length));
  const rowHeight = Math.max(MIN_ROW_HEIGHT, Math.min(MAX_ROW_HEIGHT, fittingHeight));
  const area = {
    x: nameWidth,
    y: X_AXIS_HEIGHT,
    width: Math.max(1, width - nameWidth - MARGIN.right),
    height: bars.length * rowHeight,
  };
  // A very wide interval ends at the edge.
  const x = createScale(layout, [area.x, area.x + area.width], true);
  const bottom = area.y + area.height;
  return (
    <svg
      className="chart"
      width={width}
      height={bottom}
      viewBox={`0 0 ${width} ${bottom}`}
      role="img"
      aria-label={spec.title}
    >
      <XAxis layout={layout} scale={x} label={spec.value.label} area={area} side="top" />
      <path {...AXIS} d={`M${x(0)} ${area.y}V${bottom}`} />
      {bars.map((bar, i) => (
        <g key={i} transform={`translate(0 ${area.y + (i + 0.5) * rowHeight})`}>
          <title>{`${bar.name}: ${formatValue(spec.value, bar.value)}`}</title>
          <text {...TICK} x={nameWidth - 8} dy="0.35em" textAnchor="end" fill="var(--text)">
            {shorten(bar.name, nameLength)}
          </text>
          <BarShape bar={bar} x={x} thickness={Math.round(rowHeight * BAR_THICKNESS)} />
        </g>
      ))}
      {overlay?.({ area, bars, rowHeight })}
    </svg>
  );
}
