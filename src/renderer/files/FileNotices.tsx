import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { StoredPath } from '../../host/file-protocol';
import type { Severity } from '../../shared/problems';
import { useDocument } from '../state/document';
import { open, save } from '../state/file-actions';
import { useFiles } from '../state/files';
import { relink } from '../state/paths';
import { Button, IconButton, SeverityIcon } from '../ui';
import './notices.css';

interface NoticeProps {
  severity: Severity;
  action?: [label: string, run: () => unknown];
  onDismiss?(): void;
  children: ReactNode;
}

function Notice({ severity, action, onDismiss, children }: NoticeProps): ReactNode {
  return (
    <div className={`file-notice file-notice-${severity}`} role="status">
      <SeverityIcon severity={severity} />
      <span>{children}</span>
      {action && (
        <Button size="small" onClick={action[1]}>
          {action[0]}
        </Button>
      )}
      {onDismiss && <IconButton icon={X} size="small" label="Dismiss" onClick={onDismiss} />}
    </div>
  );
}

export function HostNotice(): ReactNode {
  const notice = useFiles((state) => state.notice);
  const dismiss = (): void => useFiles.setState({ notice: undefined });
  return (
    notice && (
      <Notice severity="warning" onDismiss={dismiss}>
        {notice}
      </Notice>
    )
  );
}

function PipelineNotice(): ReactNode {
  const { name, disk } = useFiles();
  const isModified = useDocument((state) => state.dirty);
  const dismiss = (): void => useFiles.setState({ disk: { ...disk, pipeline: undefined } });
  if (disk.pipeline === 'gone')
    return (
      <Notice severity="warning" action={['Save it again', () => save(false)]} onDismiss={dismiss}>
        "{name}" has been moved or deleted.
      </Notice>
    );
  const label = isModified ? 'Reload and lose my changes' : 'Reload';
  return (
    disk.pipeline && (
      <Notice
        severity="warning"
        action={[label, () => open({ kind: 'reload' })]}
        onDismiss={dismiss}
      >
        "{name}" has changed on disk.
      </Notice>
    )
  );
}

function MissingNotice({ missing }: { missing: StoredPath[] }): ReactNode {
  const others = new Set(missing.map(({ stored }) => stored)).size - 1;
  return (
    <Notice severity="error" action={['Locate…', () => relink(missing[0])]}>
      The data file "{missing[0].stored}" is missing{others > 0 && `, and ${others} more`}. Locate
      it to keep all settings.
    </Notice>
  );
}

export function FileNotices(): ReactNode {
  const { disk, runsUnasked, offers } = useFiles();
  const showStart = (): void => useFiles.setState({ showsStart: true });
  const hideUnsaved = (): void => useFiles.setState({ offers: undefined });
  return (
    <>
      <HostNotice />
      <PipelineNotice />
      {disk.missing.length > 0 && <MissingNotice missing={disk.missing} />}
      {offers && offers.unsaved.length > 0 && (
        <Notice severity="note" action={['Show', showStart]} onDismiss={hideUnsaved}>
          There is unsaved work from an earlier session.
        </Notice>
      )}
      {!runsUnasked && disk.missing.length === 0 && (
        <Notice severity="note">
          This pipeline has not been run, and has written nothing. Review it, then press Run.
        </Notice>
      )}
    </>
  );
}
