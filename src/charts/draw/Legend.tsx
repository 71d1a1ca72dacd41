import type { ReactNode } from 'react';
import { seriesColor, shorten } from '../layout';
import type { LegendEntry } from '../spec';

const MAX_ENTRIES = 12;

export function Swatch({ color }: { color: number }): ReactNode {
  return (
    <svg className="chart-swatch" width={8} height={8} aria-hidden>
      <circle cx={4} cy={4} r={4} fill={seriesColor(color)} />
    </svg>
  );
}

export function Legend({ entries }: { entries: LegendEntry[] }): ReactNode {
  if (entries.length === 0) return null;
  return (
    <ul className="chart-legend" aria-label="Legend">
      {entries.slice(0, MAX_ENTRIES).map(({ name, color }, i) => (
        <li key={i} title={name}>
          <Swatch color={color} />
          {shorten(name, 40)}
        </li>
      ))}
      {entries.length > MAX_ENTRIES && <li>and {entries.length - MAX_ENTRIES} more</li>}
    </ul>
  );
}
