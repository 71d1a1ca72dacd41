import { useRef, type ReactNode } from 'react';
import {
  Bar,
  BarChart,
  CartesianGrid,
  ErrorBar,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import { BAR_PITCH, barsLayout, seriesColor, shortened, valueText } from '../specs/geometry';
import type { BarsSpec, Notes } from '../specs/spec';
import type { Size } from './ChartCard';
import { ChartTooltip, Floating } from './ChartTooltip';
import { AXIS, AXIS_TITLE, GRID, MARGIN, TICK, WHISKER } from './style';

const AXIS_HEIGHT = 36;
const WIDEST_PITCH = 38;

function BarTooltip({ spec, position }: { spec: BarsSpec; position: number }): ReactNode {
  const { name, value, spread, notes = [] } = spec.bars[position];
  const own: Notes = [[spec.value.label, valueText(spec.value, value)]];
  if (spread) own.push(['Range', spread.map((end) => valueText(spec.value, end)).join(' to ')]);
  return <ChartTooltip title={name} notes={[...own, ...notes]} />;
}

/** The axis is on top, where it is seen before a long list is scrolled. */
export function Bars({ spec, width, height }: Size & { spec: BarsSpec }): ReactNode {
  const { bars, ruler, nameWidth, nameLength } = barsLayout(spec, width);
  const surface = useRef<SVGSVGElement>(null);
  const room = Math.min(height - AXIS_HEIGHT, bars.length * WIDEST_PITCH);
  const data = bars.map(({ value, spread, color = 0 }, position) => ({
    position,
    value,
    fill: seriesColor(color),
    reach: spread && [value - spread[0], spread[1] - value],
  }));
  return (
    <BarChart
      ref={surface}
      layout="vertical"
      width={width}
      height={AXIS_HEIGHT + Math.max(room, bars.length * BAR_PITCH)}
      margin={{ ...MARGIN, top: 0 }}
      barCategoryGap="18%"
      data={data}
      accessibilityLayer={false}
    >
      <CartesianGrid {...GRID} horizontal={false} />
      <XAxis
        {...AXIS}
        type="number"
        orientation="top"
        height={AXIS_HEIGHT}
        domain={ruler.domain}
        ticks={ruler.ticks}
        tickFormatter={ruler.text}
        allowDataOverflow
        label={{ value: spec.value.label, position: 'insideTop', offset: 2, ...AXIS_TITLE }}
      />
      <YAxis
        type="category"
        dataKey="position"
        width={nameWidth}
        interval={0}
        axisLine={false}
        tickLine={false}
        tick={({ x, y, index }) => (
          <text {...TICK} x={x} y={y} dy="0.35em" textAnchor="end" fill="var(--text)">
            {shortened(bars[index]?.name ?? '', nameLength)}
          </text>
        )}
      />
      <Tooltip
        isAnimationActive={false}
        cursor={{ fill: 'var(--surface-hover)', stroke: 'none' }}
        content={({ active, label, coordinate }) => {
          const box = surface.current?.getBoundingClientRect();
          if (!active || !box || !coordinate || !bars[Number(label)]) return null;
          return (
            <Floating left={box.left + coordinate.x} top={box.top + coordinate.y}>
              <BarTooltip spec={spec} position={Number(label)} />
            </Floating>
          );
        }}
      />
      <ReferenceLine x={0} stroke={AXIS.stroke} />
      <Bar dataKey="value" radius={2} isAnimationActive={false}>
        <ErrorBar {...WHISKER} dataKey="reach" direction="x" width={3} isAnimationActive={false} />
      </Bar>
    </BarChart>
  );
}
