import { scaleLinear } from 'd3-scale';
import type { ReactNode } from 'react';
import { Legend } from '../renderer/results/charts/Legend';
import { Marks } from '../renderer/results/charts/Marks';
import {
  AXIS,
  AXIS_TITLE,
  GRID,
  GUIDE,
  MARKER,
  TICK,
  WHISKER,
} from '../renderer/results/charts/style';
import {
  BAR_PITCH,
  barsLayout,
  guideEnds,
  legendOf,
  noteOf,
  plotRulers,
  seriesColor,
  shortened,
  tickWidth,
  valueText,
  type Ruler,
  type Scale,
} from '../renderer/results/specs/geometry';
import type {
  BarsSpec,
  ChartSpec,
  LegendEntry,
  PlotSpec,
  Point,
  Range,
} from '../renderer/results/specs/spec';

export const CHART_SIZE = { width: 490, height: 290 };

const { width, height } = CHART_SIZE;
const TOP = 8;
const RIGHT = width - 18;
const AXIS_HEIGHT = 38;

function scaleOf({ domain }: Ruler, pixels: Range): Scale {
  const scale = scaleLinear(domain, pixels).clamp(true);
  return (value) => Math.round(scale(value) * 10) / 10;
}

function BottomAxis(props: { ruler: Ruler; label: string; x: Scale; bottom: number }): ReactNode {
  const { ruler, label, x, bottom } = props;
  const [left, right] = ruler.domain.map(x);
  return (
    <g textAnchor="middle">
      <path {...GRID} d={ruler.ticks.map((tick) => `M${x(tick)} ${TOP}V${bottom}`).join('')} />
      <path stroke={AXIS.stroke} d={`M${left} ${bottom}H${right}`} />
      {ruler.ticks.map((tick) => (
        <text key={tick} {...TICK} x={x(tick)} y={bottom + 15}>
          {ruler.text(tick)}
        </text>
      ))}
      <text {...AXIS_TITLE} x={(left + right) / 2} y={bottom + 33}>
        {label}
      </text>
    </g>
  );
}

function StillPlot({ spec }: { spec: PlotSpec }): ReactNode {
  const [across, down] = plotRulers(spec, width, height);
  const [left, bottom] = [tickWidth(down) + 30, height - AXIS_HEIGHT];
  const x = scaleOf(across, [left, RIGHT]);
  const y = scaleOf(down, [bottom, TOP]);
  const through = (points: Point[]): string =>
    points.map((point) => `${x(point.x)},${y(point.y)}`).join(' ');
  const lines = spec.series.filter(({ mark }) => mark === 'line' || mark === 'dotted-line');
  return (
    <svg viewBox={`0 0 ${width} ${height}`} role="img" aria-label={spec.title}>
      <path {...GRID} d={down.ticks.map((tick) => `M${left} ${y(tick)}H${RIGHT}`).join('')} />
      <BottomAxis ruler={across} label={spec.x.label} x={x} bottom={bottom} />
      {down.ticks.map((tick) => (
        <text key={tick} {...TICK} x={left - 6} y={y(tick)} dy="0.35em" textAnchor="end">
          {down.text(tick)}
        </text>
      ))}
      <text
        {...AXIS_TITLE}
        transform={`translate(12 ${bottom / 2}) rotate(-90)`}
        textAnchor="middle"
      >
        {spec.y.label}
      </text>
      <Marks spec={spec} x={x} y={y} />
      {spec.guide !== undefined && (
        <polyline {...GUIDE} points={through(guideEnds(spec.guide, across.domain, down.domain))} />
      )}
      {lines.map(({ points, color }, i) => (
        <polyline
          key={i}
          points={through(points)}
          fill="none"
          stroke={seriesColor(color)}
          strokeWidth={2}
        />
      ))}
      {spec.marker && <circle {...MARKER} cx={x(spec.marker.x)} cy={y(spec.marker.y)} />}
    </svg>
  );
}

function StillBars({ spec }: { spec: BarsSpec }): ReactNode {
  const { bars, ruler, nameWidth, nameLength } = barsLayout(spec, width);
  const bottom = TOP + bars.length * BAR_PITCH;
  const x = scaleOf(ruler, [nameWidth, RIGHT]);
  return (
    <svg viewBox={`0 0 ${width} ${bottom + AXIS_HEIGHT}`} role="img" aria-label={spec.title}>
      <BottomAxis ruler={ruler} label={spec.value.label} x={x} bottom={bottom} />
      <path stroke={AXIS.stroke} d={`M${x(0)} ${TOP}V${bottom}`} />
      {bars.map(({ name, value, spread, color = 0 }, i) => (
        <g key={i} transform={`translate(0 ${TOP + (i + 0.5) * BAR_PITCH})`}>
          <title>{`${name}: ${valueText(spec.value, value)}`}</title>
          <text {...TICK} x={nameWidth - 8} dy="0.35em" textAnchor="end" fill="var(--text)">
            {shortened(name, nameLength)}
          </text>
          <rect
            x={Math.min(x(0), x(value))}
            y={-7}
            width={Math.abs(x(value) - x(0))}
            height={14}
            rx={2}
            fill={seriesColor(color)}
          />
          {spread && <path {...WHISKER} d={`M${x(spread[0])} -3v6m0 -3H${x(spread[1])}m0 -3v6`} />}
        </g>
      ))}
    </svg>
  );
}

interface FigureProps {
  title: string;
  note?: string;
  legend?: LegendEntry[];
  isWide?: boolean;
  children: ReactNode;
}

export function Figure({ title, note, legend = [], isWide, children }: FigureProps): ReactNode {
  return (
    <figure className={isWide ? 'wide' : undefined}>
      <figcaption>
        <strong>{title}</strong> <span className="muted">{note}</span>
      </figcaption>
      <Legend entries={legend} />
      <div className="drawing">{children}</div>
    </figure>
  );
}

/** Recharts draws nothing outside a browser, so the report has axes and bars of its own. */
export function StillChart({ spec }: { spec: ChartSpec }): ReactNode {
  return (
    <Figure title={spec.title} note={noteOf(spec)} legend={legendOf(spec)}>
      {spec.kind === 'bars' ? <StillBars spec={spec} /> : <StillPlot spec={spec} />}
    </Figure>
  );
}
