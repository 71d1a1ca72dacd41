import { Download, RefreshCw, Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DatabaseView } from '../../../engine/nodes/io/database';
import { pluralize } from '../../../shared/wording';
import { readDatabase } from '../../state/databases';
import { getStatus, useRun } from '../../state/results';
import { cancelRun } from '../../state/run';
import { Button, toastError } from '../../ui';

const timeFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

/** Whether and when the rows were read, with the button that reads them. */
export function ReadStatus({ id }: { id: string }): ReactNode {
  const status = useRun((state) => getStatus(state, id));
  const outcome = useRun((state) => state.outcomes.get(id));
  const rowsSoFar = useRun((state) => state.running.get(id)?.partial);
  // Spark reads again in each run.
  const canRead = useRun((state) => !state.runnerName && state.checks.get(id)?.status === 'ready');
  const read = (): unknown => readDatabase(id).catch(toastError);
  const readAt = (outcome?.view as DatabaseView | undefined)?.readAt;
  if (!canRead) return null;
  return (
    <section className="form-card database-status" aria-label="Rows">
      {status === 'running' ? (
        <>
          <strong>
            {typeof rowsSoFar === 'number' ? `${pluralize(rowsSoFar, 'row')} so far…` : 'Reading…'}
          </strong>
          <Button icon={Square} onClick={cancelRun}>
            Stop
          </Button>
        </>
      ) : status === 'done' ? (
        <>
          <strong>{pluralize(outcome?.tables.table.rows ?? 0, 'row')}</strong>
          <Button icon={RefreshCw} onClick={read}>
            Refresh
          </Button>
          {readAt && <p className="field-help">As of {timeFormat.format(readAt)}</p>}
        </>
      ) : (
        <>
          <strong>Not read yet</strong>
          <Button variant="primary" icon={Download} onClick={read}>
            Read the rows
          </Button>
          <p className="field-help">
            Kindling connects only when you ask. The nodes below get the columns from a read or a
            preview.
          </p>
        </>
      )}
    </section>
  );
}
