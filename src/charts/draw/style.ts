// SVG attributes that make all charts look alike.

export const TICK = { fill: 'var(--text-muted)', fontSize: 11 } as const;
export const AXIS_TITLE = { fill: 'var(--text-muted)', fontSize: 11.5, fontWeight: 500 } as const;
export const AXIS = { stroke: 'var(--border-strong)' } as const;
export const GRID = { stroke: 'var(--border)', strokeOpacity: 0.7 } as const;
export const GUIDE = { stroke: 'var(--border-strong)', strokeDasharray: '4 4' } as const;
export const WHISKER = { stroke: 'var(--text)', strokeWidth: 1 } as const;
export const MARGIN = { top: 8, right: 18 } as const;
export const MARKER = {
  r: 5,
  fill: 'var(--accent)',
  stroke: 'var(--surface)',
  strokeWidth: 2,
} as const;
