import { FileSpreadsheet, Workflow } from 'lucide-react';
import { useTransition, type ReactNode } from 'react';
import type { PackEntry } from '../../host/file-protocol';
import { pluralize } from '../../shared/wording';
import { useFiles } from '../state/files';
import { Button, Dialog, formatBytes } from '../ui';
import { pack } from './share';

const close = (): void => useFiles.setState({ packing: undefined });

export function PackDialog({ entries }: { entries: PackEntry[] }): ReactNode {
  const [isPacking, startPacking] = useTransition();
  const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
  return (
    <Dialog
      title="Pack with its data"
      description="Whoever gets the archive can open and run it, and can read every row of these files."
      width={560}
      onClose={close}
      footer={
        <>
          <span className="muted file-footnote">
            {pluralize(entries.length, 'file')}, {formatBytes(bytes)} before compression
          </span>
          <Button onClick={close}>{isPacking ? 'Hide' : 'Cancel'}</Button>
          <Button variant="primary" disabled={isPacking} onClick={() => startPacking(pack)}>
            {isPacking ? 'Packing…' : 'Save archive…'}
          </Button>
        </>
      }
    >
      <ul className="file-list" aria-label="Contents of the archive" tabIndex={0}>
        {entries.map(({ name, source, bytes }) => (
          <li key={name} className="file-row">
            {source ? (
              <FileSpreadsheet size={16} aria-hidden />
            ) : (
              <Workflow size={16} aria-hidden />
            )}
            <span className="file-row-text">
              <span className="truncate">{name}</span>
              <small className="muted truncate" title={source}>
                {source ?? 'The pipeline as it is now'}
              </small>
            </span>
            <span className="muted">{formatBytes(bytes)}</span>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
