import { useMemo, useState, type PointerEvent, type ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { TICK } from '../../../charts/draw/style';
import { CHARACTER_WIDTH, shorten } from '../../../charts/layout';
import type { Size } from '../../../charts/spec';
import type { CorrelateView } from '../../../engine/nodes/explore/correlate';
import { ChartTooltip } from '../charts';
import './explore.css';

// Beyond this many columns the map drops its labels to fit, and the tooltip names each cell.
export const MAX_LABELLED = 40;
const SHADES = 20;

interface Layout {
  left: number;
  top: number;
  cell: Size;
  /** How many characters the names get at the side, and above. */
  side: number;
  above: number;
  isSlanted: boolean;
}

export function formatCorrelation(r: number): string {
  return r.toFixed(2).replace('-0.00', '0.00').replace('-', '−');
}

function layOutHeatMap(names: string[], { width, height }: Size): Layout {
  const { length } = names;
  if (length > MAX_LABELLED) {
    const cell = {
      width: width / length,
      height: Math.max(1, Math.floor((height / length) * 4) / 4),
    };
    return { left: 0, top: 0, cell, side: 0, above: 0, isSlanted: false };
  }
  const longest = Math.max(...names.map((name) => name.length));
  const side = Math.min(longest, Math.floor((width * 0.3) / CHARACTER_WIDTH));
  const left = Math.ceil(side * CHARACTER_WIDTH) + 10;
  const room = Math.min(110, (width - left) / length);
  const isSlanted = room < Math.min(longest, 9) * CHARACTER_WIDTH + 4;
  const above = isSlanted ? Math.min(longest, 14) : Math.floor((room - 4) / CHARACTER_WIDTH);
  const top = isSlanted ? Math.ceil(above * CHARACTER_WIDTH * 0.6) + 14 : 20;
  const cell = {
    width: Math.floor(isSlanted ? Math.max(18, (width - left - top * 1.2) / length) : room),
    height: Math.floor(Math.max(15, Math.min(56, (height - top) / length))),
  };
  return { left, top, cell, side, above, isSlanted };
}

/** One path for each shade, since a quarter of a million rectangles would stall the window. */
function drawShades({ matrix }: CorrelateView, { width, height }: Size, gap: number): ReactNode {
  const outlines = new Map<number, string>();
  const box = `h${width - gap}v${height - gap}h${gap - width}z`;
  matrix.forEach((row, down) =>
    row.forEach((r, across) => {
      const shade = Math.round((r ?? 0) * SHADES);
      if (shade === 0) return;
      outlines.set(
        shade,
        `${outlines.get(shade) ?? ''}M${(across * width).toFixed(2)} ${down * height}${box}`,
      );
    }),
  );
  return [...outlines].map(([shade, outline]) => (
    <path
      key={shade}
      d={outline}
      fill={`var(--heat-${shade > 0 ? 'positive' : 'negative'})`}
      fillOpacity={Math.abs(shade) / SHADES}
    />
  ));
}

function drawValues({ matrix }: CorrelateView, { width, height }: Size): ReactNode {
  return matrix.map((row, down) =>
    row.map((r, across) => (
      <text key={across} x={(across + 0.5) * width} y={(down + 0.5) * height} dy="0.32em">
        {r === null ? '–' : formatCorrelation(r)}
      </text>
    )),
  );
}

function Labels({ names, layout }: { names: string[]; layout: Layout }): ReactNode {
  const { left, top, cell, side, above, isSlanted } = layout;
  return names.map((name, i) => (
    <g key={name} {...TICK} fill="var(--text)">
      <text x={left - 6} y={top + (i + 0.5) * cell.height} dy="0.32em" textAnchor="end">
        {shorten(name, side)}
      </text>
      <text
        transform={`translate(${left + (i + 0.5) * cell.width} ${top - 6}) rotate(${isSlanted ? -38 : 0})`}
        textAnchor={isSlanted ? 'start' : 'middle'}
      >
        {shorten(name, above)}
      </text>
    </g>
  ));
}

export function HeatMap({ view, width, height }: Size & { view: CorrelateView }): ReactNode {
  const { names, matrix } = view;
  const [pointer, setPointer] = useState<{
    across: number;
    down: number;
    left: number;
    top: number;
  }>();
  const layout = useMemo(() => layOutHeatMap(names, { width, height }), [names, width, height]);
  const { left, top, cell } = layout;
  const isLabelled = names.length <= MAX_LABELLED;
  const cells = useMemo(
    () => (
      <>
        {drawShades(view, cell, isLabelled ? 1 : 0)}
        <g fontSize={10.5} textAnchor="middle" fill="var(--text)">
          {cell.width >= 34 && isLabelled && drawValues(view, cell)}
        </g>
      </>
    ),
    [view, cell, isLabelled],
  );
  const area = { width: cell.width * names.length, height: cell.height * names.length };

  function track({ currentTarget, clientX, clientY }: PointerEvent<SVGRectElement>): void {
    const box = currentTarget.getBoundingClientRect();
    const across = Math.floor((clientX - box.left) / cell.width);
    setPointer({
      across,
      down: Math.floor((clientY - box.top) / cell.height),
      left: clientX,
      top: clientY,
    });
  }

  const r = pointer && matrix[pointer.down]?.[pointer.across];
  const slant = layout.isSlanted ? top * 1.2 : 0;
  return (
    <svg width={Math.floor(left + area.width + slant)} height={top + area.height}>
      {isLabelled && <Labels names={names} layout={layout} />}
      <g transform={`translate(${left} ${top})`}>
        <rect {...area} fill="var(--surface-sunken)" />
        {cells}
        <rect
          {...area}
          fillOpacity={0}
          onPointerMove={track}
          onPointerLeave={() => setPointer(undefined)}
        />
      </g>
      {pointer &&
        r !== undefined &&
        createPortal(
          <div className="chart-tooltip-anchor" style={{ left: pointer.left, top: pointer.top }}>
            <ChartTooltip
              title={`${names[pointer.down]} · ${names[pointer.across]}`}
              notes={[['Correlation', r ?? 'undefined']]}
            />
          </div>,
          document.body,
        )}
    </svg>
  );
}
