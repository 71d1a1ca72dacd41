import type { ReactNode } from 'react';
import { columnTiles, seriesColor, type Scale } from '../specs/geometry';
import type { PlotSpec, Series, Tile } from '../specs/spec';

interface Scales {
  x: Scale;
  y: Scale;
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
    <path key={key} d={outline} fill={seriesColor(tile.color)} fillOpacity={tile.opacity} />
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
function Dots({ series, total, x, y }: Scales & { series: Series; total: number }): ReactNode {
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

/** Everything in a plot but its lines and its axes. */
export function Marks({
  spec,
  x,
  y,
}: Scales & { spec: Pick<PlotSpec, 'series' | 'tiles'> }): ReactNode {
  const dotted = spec.series.filter(({ mark }) => mark === 'dots' || mark === 'dotted-line');
  const total = dotted.reduce((count, { points }) => count + points.length, 0);
  return (
    <g>
      <g shapeRendering="crispEdges">
        <Tiles tiles={[...(spec.tiles ?? []), ...spec.series.flatMap(columnTiles)]} x={x} y={y} />
      </g>
      {dotted.map((series, i) => (
        <Dots key={i} series={series} total={total} x={x} y={y} />
      ))}
    </g>
  );
}
