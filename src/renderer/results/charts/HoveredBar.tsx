import { useState, type PointerEvent, type ReactNode } from 'react';
import type { BarsFrame } from '../../../charts/draw/Bars';
import { formatValue } from '../../../charts/layout';
import type { Axis, Bar, Notes } from '../../../charts/spec';
import { ChartTooltip, Floating } from './ChartTooltip';

function listNotes(axis: Axis, { value, spread, parts, notes = [] }: Bar): Notes {
  if (parts) return notes;
  const lines: Notes = [[axis.label, formatValue(axis, value)]];
  if (spread) lines.push(['Range', spread.map((end) => formatValue(axis, end)).join(' to ')]);
  return [...lines, ...notes];
}

/** Highlights the bar under the pointer, and shows its tooltip. */
export function HoveredBar({ axis, area, bars, rowHeight }: BarsFrame & { axis: Axis }): ReactNode {
  const [pointer, setPointer] = useState<{ row: number; left: number; top: number }>();
  const bar = pointer && bars[pointer.row];

  function track({ currentTarget, clientX, clientY }: PointerEvent<SVGRectElement>): void {
    const row = Math.floor((clientY - currentTarget.getBoundingClientRect().top) / rowHeight);
    setPointer({ row, left: clientX, top: clientY });
  }

  return (
    <g>
      {bar && (
        <rect
          {...area}
          y={area.y + pointer.row * rowHeight}
          height={rowHeight}
          fill="var(--text)"
          fillOpacity={0.06}
        />
      )}
      <rect
        {...area}
        fillOpacity={0}
        onPointerMove={track}
        onPointerLeave={() => setPointer(undefined)}
      />
      {bar && (
        <Floating left={pointer.left} top={pointer.top}>
          <ChartTooltip title={bar.name} notes={listNotes(axis, bar)} />
        </Floating>
      )}
    </g>
  );
}
