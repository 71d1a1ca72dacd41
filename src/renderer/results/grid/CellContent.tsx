import type { ReactNode } from 'react';
import { formatDigits } from '../../../charts/format';
import type { PageCell } from '../../../engine/inspect/page';
import type { ColumnType, Scalar } from '../../../engine/table/types';

type Vector = Extract<PageCell, { kind: 'vector' }>;

export function formatScalar(value: Scalar, type: ColumnType, digits = 10): string {
  if (typeof value === 'number' && type === 'number') return formatDigits(value, digits);
  return type === 'timestamp' ? String(value).replace('T', ' ') : String(value);
}

const formatSlot = (value: number | null): string =>
  value === null ? 'missing' : formatDigits(value, 4);

/** The full text of a cell, for its tooltip. */
export function cellTitle(cell: PageCell | undefined): string | undefined {
  if (cell === undefined || cell === null) return undefined;
  if (typeof cell !== 'object') return String(cell);
  if (cell.kind === 'index') return `${cell.code}: ${cell.level}`;
  if (cell.kind === 'long-text') return `${cell.start}…`;
  const lines = cell.slots.map(([name, value]) => `${name}: ${value ?? 'missing'}`);
  return [...lines, ...(cell.more ? ['…'] : [])].join('\n');
}

function vectorContent({ slots, more }: Vector): ReactNode {
  if (slots.length === 0) return <span className="grid-aside">all zeros</span>;
  return (
    <>
      {slots.map(([name, value], i) => (
        <span key={i} className="grid-slot">
          <span className="grid-aside">{name}</span> {formatSlot(value)}{' '}
        </span>
      ))}
      {more && '…'}
    </>
  );
}

export function CellContent({ cell, type }: { cell?: PageCell; type: ColumnType }): ReactNode {
  if (cell === undefined) return <span className="grid-pending" />;
  if (cell === null) return <span className="grid-missing">missing</span>;
  if (cell === '') return <span className="grid-aside">“”</span>;
  if (typeof cell !== 'object') return formatScalar(cell, type).replace(/\r\n?|\n/g, ' ↵ ');
  if (cell.kind === 'long-text') return `${cell.start}…`;
  if (cell.kind === 'vector') return vectorContent(cell);
  return (
    <>
      {cell.code} <span className="grid-aside">{cell.level}</span>
    </>
  );
}
