import { LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { ProblemList } from '../../ui';

/** What is being waited for, or why it failed. */
export function Waiting({ error, children }: { error?: string; children: string }): ReactNode {
  return (
    <div role="status">
      {error === undefined ? (
        <p className="database-line muted">
          <LoaderCircle size={15} className="spin" aria-hidden /> {children}
        </p>
      ) : (
        <ProblemList problems={[{ severity: 'error', message: error }]} />
      )}
    </div>
  );
}
