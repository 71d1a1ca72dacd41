import { scaleLinear } from 'd3-scale';
import type { ReactNode } from 'react';
import type { AxisLayout, Scale } from '../layout';
import type { Range, Size } from '../spec';
import { AXIS, AXIS_TITLE, GRID, TICK } from './style';

/** The rectangle between the axes, in pixels. */
export interface Area extends Size {
  x: number;
  y: number;
}

interface AxisProps {
  layout: AxisLayout;
  scale: Scale;
  label: string;
  area: Area;
}

/** The room for the ticks and the title of a horizontal axis. */
export const X_AXIS_HEIGHT = 38;
const TICK_LENGTH = 3;

/** Rounds to a tenth of a pixel, which keeps the SVG short. */
export function createScale({ domain }: AxisLayout, pixels: Range, clamp = false): Scale {
  const scale = scaleLinear(domain, pixels).clamp(clamp);
  return (value) => Math.round(scale(value) * 10) / 10;
}

export function XAxis({
  layout,
  scale,
  label,
  area,
  side,
}: AxisProps & { side: 'top' | 'bottom' }): ReactNode {
  const { ticks, text } = layout;
  const [edge, outwards] = side === 'top' ? [area.y, -1] : [area.y + area.height, 1];
  const lines = (from: number, length: number): string =>
    ticks.map((tick) => `M${scale(tick)} ${from}v${length}`).join('');
  return (
    <g textAnchor="middle">
      <path {...GRID} d={lines(area.y, area.height)} />
      <path
        {...AXIS}
        d={`M${area.x} ${edge}h${area.width}${lines(edge, outwards * TICK_LENGTH)}`}
      />
      {ticks.map((tick) => (
        <text key={tick} {...TICK} x={scale(tick)} y={edge + outwards * 11} dy="0.35em">
          {text(tick)}
        </text>
      ))}
      <text {...AXIS_TITLE} x={area.x + area.width / 2} y={edge + outwards * 28} dy="0.35em">
        {label}
      </text>
    </g>
  );
}

export function YAxis({ layout, scale, label, area }: AxisProps): ReactNode {
  const { ticks, text } = layout;
  const lines = (length: number): string =>
    ticks.map((tick) => `M${area.x} ${scale(tick)}h${length}`).join('');
  return (
    <g textAnchor="end">
      <path {...GRID} d={lines(area.width)} />
      <path {...AXIS} d={`M${area.x} ${area.y}v${area.height}${lines(-TICK_LENGTH)}`} />
      {ticks.map((tick) => (
        <text key={tick} {...TICK} x={area.x - 6} y={scale(tick)} dy="0.35em">
          {text(tick)}
        </text>
      ))}
      <text
        {...AXIS_TITLE}
        transform={`translate(12 ${area.y + area.height / 2}) rotate(-90)`}
        textAnchor="middle"
      >
        {label}
      </text>
    </g>
  );
}
