import { useState, type PointerEvent, type ReactNode } from 'react';
import type { PlotFrame } from '../../../charts/draw/Plot';
import { formatValue, seriesColor } from '../../../charts/layout';
import type { Notes, PlotSpec, Point, Series } from '../../../charts/spec';
import { ChartTooltip, Floating } from './ChartTooltip';

interface Props extends PlotFrame {
  spec: PlotSpec;
  onPick?(point: Point): void;
}

interface Hit {
  series: Series;
  point: Point;
  /** In the window. */
  left: number;
  top: number;
}

const REACH = 60;

function listNotes({ x, y }: PlotSpec, point: Point): Notes {
  const spread = point.spread?.map((end) => formatValue(y, end)).join(' to ');
  return [
    [x.label, formatValue(x, point.x)],
    [y.label, formatValue(y, point.y)],
    ...(spread ? [['Range', spread] as Notes[number]] : []),
    ...(point.notes ?? []),
  ];
}

/** Marks the point nearest to the pointer, and shows its tooltip. */
export function NearestPoint({ spec, area, x, y, onPick }: Props): ReactNode {
  const [found, setFound] = useState<Hit>();
  const hit = found && spec.series.includes(found.series) ? found : undefined;

  const track = (event: PointerEvent<SVGRectElement>): void => {
    const box = event.currentTarget.getBoundingClientRect();
    let nearest: Hit | undefined;
    let least = REACH;
    for (const series of spec.series) {
      for (const point of series.points) {
        const left = x(point.x) - area.x + box.left;
        const top = y(point.y) - area.y + box.top;
        const rise = series.mark === 'columns' ? 0 : top - event.clientY;
        const distance = Math.hypot(left - event.clientX, rise);
        if (distance < least) [least, nearest] = [distance, { series, point, left, top }];
      }
    }
    if (nearest?.point !== hit?.point) setFound(nearest);
  };

  return (
    <g>
      {hit && (
        <circle
          cx={x(hit.point.x)}
          cy={y(hit.point.y)}
          r={4}
          fill="var(--surface)"
          stroke={seriesColor(hit.series.color)}
          strokeWidth={2}
        />
      )}
      <rect
        {...area}
        fillOpacity={0}
        cursor={onPick && hit ? 'pointer' : undefined}
        onPointerMove={track}
        onPointerLeave={() => setFound(undefined)}
        onClick={() => hit && onPick?.(hit.point)}
      />
      {hit && (
        <Floating left={hit.left} top={hit.top}>
          <ChartTooltip title={hit.series.name} notes={listNotes(spec, hit.point)} />
        </Floating>
      )}
    </g>
  );
}
