import { useMemo, type ReactNode } from 'react';
import { guideEnds, layOutAxes, tickWidth, type Scale } from '../layout';
import type { PlotSpec, Size } from '../spec';
import { createScale, X_AXIS_HEIGHT, XAxis, YAxis, type Area } from './Axes';
import { Marks, toPolyline } from './Marks';
import { GUIDE, MARGIN, MARKER } from './style';

/** Where a plot has put its data. */
export interface PlotFrame {
  area: Area;
  x: Scale;
  y: Scale;
}

interface PlotProps extends Size {
  spec: PlotSpec;
  /** Drawn on top, such as what follows the pointer. */
  overlay?(frame: PlotFrame): ReactNode;
}

const Y_TITLE_WIDTH = 30;

export function Plot({ spec, width, height, overlay }: PlotProps): ReactNode {
  const [xLayout, yLayout] = useMemo(() => layOutAxes(spec, width, height), [spec, width, height]);
  const left = tickWidth(yLayout) + Y_TITLE_WIDTH;
  const area = {
    x: left,
    y: MARGIN.top,
    width: Math.max(1, width - left - MARGIN.right),
    height: Math.max(1, height - MARGIN.top - X_AXIS_HEIGHT),
  };
  const x = createScale(xLayout, [area.x, area.x + area.width]);
  const y = createScale(yLayout, [area.y + area.height, area.y]);
  const { guide, marker } = spec;
  return (
    <svg
      className="chart"
      width={width}
      height={height}
      viewBox={`0 0 ${width} ${height}`}
      role="img"
      aria-label={spec.title}
    >
      <XAxis layout={xLayout} scale={x} label={spec.x.label} area={area} side="bottom" />
      <YAxis layout={yLayout} scale={y} label={spec.y.label} area={area} />
      {guide !== undefined && (
        <polyline
          {...GUIDE}
          points={toPolyline(guideEnds(guide, xLayout.domain, yLayout.domain), x, y)}
        />
      )}
      <Marks spec={spec} x={x} y={y} />
      {marker && <circle {...MARKER} className="chart-marker" cx={x(marker.x)} cy={y(marker.y)} />}
      {overlay?.({ area, x, y })}
    </svg>
  );
}
