import type { ReactNode } from 'react';
import type { DatabaseParams } from '../../../engine/nodes/io/database-reading';
import { pluralize } from '../../../shared/wording';
import { host } from '../../state/bridge';
import { check } from '../../state/run';
import { ProblemList } from '../../ui';
import { PreviewTable } from '../load/PreviewTable';
import { useBrowsing } from './use-browsing';
import { Waiting } from './Waiting';

const MAX_COLUMNS = 150;

export function RowsPreview({ params }: { params: DatabaseParams }): ReactNode {
  const { value: preview, error } = useBrowsing(JSON.stringify(params), async () => {
    const reply = await host.request('previewDatabase', params);
    // The nodes below now know the columns.
    await check();
    return reply;
  });
  if (!preview) return <Waiting error={error}>Asking for the first rows…</Waiting>;
  const { columns, rows, isWhole, problems } = preview;
  const shown = [...columns.keys()].slice(0, MAX_COLUMNS);
  return (
    <>
      <p className="database-line muted">
        {isWhole ? '' : 'The first '}
        {pluralize(rows.length, 'row')}, {shown.length < columns.length && `${shown.length} of `}
        {pluralize(columns.length, 'column')}
      </p>
      <ProblemList problems={problems} />
      <PreviewTable
        preview={preview}
        shown={shown}
        renderType={(position) => (
          <span className="database-type muted">{columns[position].type}</span>
        )}
      />
    </>
  );
}
