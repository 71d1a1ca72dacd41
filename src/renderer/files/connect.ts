import type { DiskState } from '../../host/file-protocol';
import { desktop, host } from '../state/bridge';
import { useDocument } from '../state/document';
import { loadOffers, reportEdits, showDocument } from '../state/file-actions';
import { filesChanged, getFileName, useFiles } from '../state/files';
import { takeDropped } from '../state/paths';
import { toast, toastError } from '../ui';

const REPORT_INTERVAL_MS = 200;

function showTitle(): void {
  const { id, name } = useFiles.getState();
  const marker = useDocument.getState().dirty ? '• ' : '';
  document.title = id ? `${marker}${name} – Kindling` : 'Kindling';
}

/** The first edit is reported at once, and the rest of a burst, such as a drag, at intervals. */
function watchEdits(): void {
  let isWaiting = false;
  let isBehind = false;
  function report(): void {
    isBehind = isWaiting;
    if (isWaiting) return;
    isWaiting = true;
    void reportEdits();
    setTimeout(() => {
      isWaiting = false;
      if (isBehind) report();
    }, REPORT_INTERVAL_MS);
  }
  useDocument.subscribe((now, before) => {
    if (now.pipeline !== before.pipeline || now.dirty !== before.dirty) report();
  });
}

function noteDisk(disk: DiskState): void {
  const before = useFiles.getState().disk;
  useFiles.setState({ disk });
  for (const path of disk.changed) toast(`"${getFileName(path)}" has changed on disk.`);
  if (disk.changed.length > 0 || disk.missing.length !== before.missing.length) filesChanged();
}

/** The canvas takes the files that are dropped on it; these are the rest. */
function takeDrops(): void {
  addEventListener('dragover', (event) => {
    if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
  });
  addEventListener('drop', (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || event.defaultPrevented) return;
    event.preventDefault();
    takeDropped(file).then((path) => useFiles.setState({ starterPath: path }), toastError);
  });
}

async function resume(): Promise<void> {
  const [{ document, notice }] = await Promise.all([
    host.request('resume', null),
    loadOffers().catch(toastError),
  ]);
  if (document) showDocument(document);
  useFiles.setState({ notice, isReady: true });
}

let isConnected = false;

/** Connects this page to its workspace, once. */
export function connectFiles(): void {
  if (isConnected) return;
  isConnected = true;
  useFiles.subscribe(showTitle);
  useDocument.subscribe(showTitle);
  watchEdits();
  takeDrops();
  host.on('disk', noteDisk);
  host.on('question', (question) => useFiles.setState({ question }));
  host.on('disconnected', ({ message }) => useFiles.setState({ notice: message }));
  if (!desktop)
    addEventListener('beforeunload', (event) => {
      if (useDocument.getState().dirty) event.preventDefault();
    });
  resume().catch(toastError);
}
