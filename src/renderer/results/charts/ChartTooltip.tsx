import type { ReactNode } from 'react';
import { formatNumber } from '../../ui/format';
import type { Notes } from '../specs/spec';

/** What a tooltip holds; also the `content` for a Recharts Tooltip. */
export function ChartTooltip({ title, notes }: { title?: string; notes: Notes }): ReactNode {
  return (
    <div className="chart-tooltip" role="tooltip">
      {title && <strong>{title}</strong>}
      <dl>
        {notes.map(([name, value], i) => (
          <div key={i}>
            <dt>{name}</dt>
            <dd>{typeof value === 'string' ? value : formatNumber(value)}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
