import type { ComponentType, ReactNode } from 'react';
import { columnTiles, seriesColor, type Scale } from '../layout';
import type { PlotSpec, Point, Series, Tile } from '../spec';

interface Scales {
  x: Scale;
  y: Scale;
}

interface MarkProps extends Scales {
  series: Series;
  /** The number of dots in the whole plot. */
  total: number;
}

const pixel = (value: number): number => Math.round(value * 10) / 10;

function Tiles({ tiles, x, y }: Scales & { tiles: Tile[] }): ReactNode {
  const paths = new Map<string, { tile: Tile; outline: string }>();
  for (const tile of tiles) {
    const [left, right] = tile.x.map(x).map(pixel);
    const [bottom, top] = tile.y.map(y).map(pixel);
    const key = `${tile.color} ${tile.opacity}`;
    const outline = `${paths.get(key)?.outline ?? ''}M${left} ${bottom}H${right}V${top}H${left}z`;
    paths.set(key, { tile, outline });
  }
  return [...paths].map(([key, { tile, outline }]) => (
    <path
      key={key}
      d={outline}
      fill={seriesColor(tile.color)}
      fillOpacity={tile.opacity}
      shapeRendering="crispEdges"
    />
  ));
}

const DOTS_PER_PATH = 25;

/** The more dots, the smaller and fainter. */
function dotStyle(count: number): { strokeWidth: number; strokeOpacity: number } {
  if (count <= 200) return { strokeWidth: 6.5, strokeOpacity: 0.9 };
  return count <= 700
    ? { strokeWidth: 5, strokeOpacity: 0.75 }
    : { strokeWidth: 4, strokeOpacity: 0.45 };
}

/** Dots are zero-length strokes, many to a path: thousands of elements would make the panel slow. */
function Dots({ series, total, x, y }: MarkProps): ReactNode {
  const { points, color } = series;
  const paths = new Array<string>(Math.ceil(points.length / DOTS_PER_PATH)).fill('');
  points.forEach((point, i) => {
    paths[i % paths.length] += `M${pixel(x(point.x))} ${pixel(y(point.y))}h0`;
  });
  const whiskers = points.map(({ x: at, spread }) =>
    spread ? `M${pixel(x(at))} ${pixel(y(spread[0]))}V${pixel(y(spread[1]))}` : '',
  );
  return (
    <g stroke={seriesColor(color)} strokeLinecap="round" fill="none">
      <path d={whiskers.join('')} strokeWidth={1.5} strokeOpacity={0.45} />
      {paths.map((path, i) => (
        <path key={i} d={path} {...dotStyle(total)} />
      ))}
    </g>
  );
}

export function toPolyline(points: Point[], x: Scale, y: Scale): string {
  return points
    .filter((point) => Number.isFinite(point.x) && Number.isFinite(point.y))
    .map((point) => `${pixel(x(point.x))},${pixel(y(point.y))}`)
    .join(' ');
}

function Line({ series: { points, color }, x, y }: MarkProps): ReactNode {
  return (
    <polyline
      points={toPolyline(points, x, y)}
      fill="none"
      stroke={seriesColor(color)}
      strokeWidth={2}
      strokeLinejoin="round"
    />
  );
}

function Columns({ series, x, y }: MarkProps): ReactNode {
  return <Tiles tiles={columnTiles(series)} x={x} y={y} />;
}

/** What draws each kind of mark. A new kind needs a name in `Series` and an entry here. */
const MARKS: Record<Series['mark'], ComponentType<MarkProps>[]> = {
  line: [Line],
  'dotted-line': [Line, Dots],
  dots: [Dots],
  columns: [Columns],
  none: [],
};

/** The data of a plot, without its axes. */
export function Marks({
  spec,
  x,
  y,
}: Scales & { spec: Pick<PlotSpec, 'series' | 'tiles'> }): ReactNode {
  const total = spec.series
    .filter(({ mark }) => MARKS[mark].includes(Dots))
    .reduce((count, { points }) => count + points.length, 0);
  return (
    <g>
      <Tiles tiles={spec.tiles ?? []} x={x} y={y} />
      {spec.series.map((series, i) => (
        <g key={i}>
          {MARKS[series.mark].map((Mark, k) => (
            <Mark key={k} series={series} total={total} x={x} y={y} />
          ))}
        </g>
      ))}
    </g>
  );
}
