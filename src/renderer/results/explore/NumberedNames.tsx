import type { ReactNode } from 'react';
import { formatCount } from '../../../charts/format';
import './explore.css';

interface Props {
  names: string[];
  max: number;
  /** Only names that hold this text are shown. */
  query?: string;
}

/** Levels or slots, each with its position from 0. */
export function NumberedNames({ names, max, query = '' }: Props): ReactNode {
  const wanted = query.toLowerCase();
  const found = [...names.entries()].filter(([, name]) => name.toLowerCase().includes(wanted));
  return (
    <ol className="numbered-names">
      {found.slice(0, max).map(([position, name]) => (
        <li key={position} title={name}>
          <span className="muted">{position}</span> {name}
        </li>
      ))}
      {found.length > max && <li className="muted">and {formatCount(found.length - max)} more</li>}
    </ol>
  );
}
