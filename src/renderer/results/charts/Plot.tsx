import { useMemo, type ReactNode } from 'react';
import {
  CartesianGrid,
  ComposedChart,
  DefaultZIndexes,
  Line,
  ReferenceDot,
  ReferenceLine,
  useXAxisScale,
  useYAxisScale,
  XAxis,
  YAxis,
  ZIndexLayer,
} from 'recharts';
import { guideEnds, plotRulers, seriesColor, tickWidth, type Ruler } from '../specs/geometry';
import type { PlotSpec, Point } from '../specs/spec';
import type { Size } from './ChartCard';
import { Marks } from './Marks';
import { NearestPoint } from './NearestPoint';
import { AXIS, GRID, GUIDE, MARGIN, MARKER, xAxisLabel, yAxisLabel } from './style';

interface LayerProps {
  spec: PlotSpec;
  onPick?(point: Point): void;
}

function OwnLayers({ spec, onPick }: LayerProps): ReactNode {
  const [across, down] = [useXAxisScale(), useYAxisScale()];
  if (!across || !down) return null;
  const x = (value: number): number => across(value) ?? 0;
  const y = (value: number): number => down(value) ?? 0;
  return (
    <>
      <Marks spec={spec} x={x} y={y} />
      <ZIndexLayer zIndex={DefaultZIndexes.activeDot}>
        <NearestPoint spec={spec} x={x} y={y} onPick={onPick} />
      </ZIndexLayer>
    </>
  );
}

function axisProps({ domain, ticks, text }: Ruler): object {
  return { ...AXIS, type: 'number', interval: 0, domain, ticks, tickFormatter: text };
}

export function Plot({ spec, onPick, width, height }: LayerProps & Size): ReactNode {
  const [x, y] = useMemo(() => plotRulers(spec, width, height), [spec, width, height]);
  const lines = spec.series.filter(({ mark }) => mark === 'line' || mark === 'dotted-line');
  // Recharts lays out no axes without data, and dots are not its data.
  const corners = useMemo(() => x.domain.map((at, i) => ({ x: at, y: y.domain[i] })), [x, y]);
  return (
    <ComposedChart width={width} height={height} margin={MARGIN} accessibilityLayer={false}>
      <CartesianGrid {...GRID} />
      <XAxis {...axisProps(x)} dataKey="x" height={36} label={xAxisLabel(spec.x.label)} />
      <YAxis {...axisProps(y)} width={tickWidth(y) + 28} label={yAxisLabel(spec.y.label)} />
      <Line data={corners} dataKey="y" stroke="none" dot={false} isAnimationActive={false} />
      {spec.guide !== undefined && (
        <ReferenceLine {...GUIDE} segment={guideEnds(spec.guide, x.domain, y.domain)} />
      )}
      {lines.map(({ points, color }, i) => (
        <Line
          key={i}
          data={points}
          dataKey="y"
          stroke={seriesColor(color)}
          strokeWidth={2}
          strokeLinejoin="round"
          dot={false}
          activeDot={false}
          isAnimationActive={false}
        />
      ))}
      {spec.marker && <ReferenceDot {...MARKER} x={spec.marker.x} y={spec.marker.y} />}
      <OwnLayers spec={spec} onPick={onPick} />
    </ComposedChart>
  );
}
