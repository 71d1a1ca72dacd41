import type { ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { formatNumber } from '../../../charts/format';
import type { Notes } from '../../../charts/spec';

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

const WIDEST_TOOLTIP = 350;

/** Holds a tooltip above a point of the window, where no scrolling card can cut it off. */
export function Floating(props: { left: number; top: number; children: ReactNode }): ReactNode {
  const { left, top, children } = props;
  const side = left > window.innerWidth - WIDEST_TOOLTIP ? 'left' : 'right';
  return createPortal(
    <div className="chart-tooltip-anchor" data-side={side} style={{ left, top }}>
      {children}
    </div>,
    document.body,
  );
}
