// Spread these into the Recharts parts of the same names, so that all charts look alike.

export const TICK = { fill: 'var(--text-muted)', fontSize: 11 } as const;
export const AXIS_TITLE = { fill: 'var(--text-muted)', fontSize: 11.5, fontWeight: 500 } as const;
export const AXIS = { stroke: 'var(--border-strong)', tick: TICK, tickSize: 3 } as const;
export const GRID = { stroke: 'var(--border)', strokeOpacity: 0.7 } as const;
export const GUIDE = { stroke: 'var(--border-strong)', strokeDasharray: '4 4' } as const;
export const WHISKER = { stroke: 'var(--text)', strokeWidth: 1 } as const;
export const MARGIN = { top: 8, right: 16, bottom: 0, left: 0 } as const;
export const MARKER = {
  r: 5,
  fill: 'var(--accent)',
  stroke: 'var(--surface)',
  strokeWidth: 2,
} as const;

/** For the `label` of an XAxis about 36 px high. */
export function xAxisLabel(value: string): object {
  return { value, position: 'insideBottom', offset: 2, ...AXIS_TITLE };
}

/** For the `label` of a YAxis about 26 px wider than its ticks. */
export function yAxisLabel(value: string): object {
  const style = { textAnchor: 'middle' };
  return { value, angle: -90, position: 'insideLeft', offset: 8, style, ...AXIS_TITLE };
}
