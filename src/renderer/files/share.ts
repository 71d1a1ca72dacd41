import { desktop, host } from '../bridge';
import { currentPipeline } from '../state/document';
import { useRun } from '../state/results';
import { run } from '../state/run';
import { toast } from '../ui';
import { allowPaths } from './documents';
import { failureOf, fileNameOf, useFiles } from './store';

const DOWNLOAD_MS = 60_000;
const packFailure = failureOf('The archive was not made');

function announce(path: string | null | undefined): void {
  if (path) toast(`Saved "${fileNameOf(path)}".`);
}

function base64Of(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/, ''));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** Saves a picture or other export: by a dialog on the desktop, as a download in a browser. */
export async function saveBlob(name: string, blob: Blob): Promise<void> {
  if (desktop) {
    const request = host.request('saveExport', { name, base64: await base64Of(blob) });
    announce(await request.catch(failureOf('The file was not saved')));
    return;
  }
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

export async function exportReport(): Promise<void> {
  if (!(await allowPaths())) return;
  // The run is seen and can be cancelled here, and the report then finds its results cached.
  if (!useRun.getState().isRunning && !useRun.getState().runnerName) {
    await run(false);
    if (useRun.getState().lastRun?.cancelled) return;
  }
  const page = await host.request('report', { pipeline: currentPipeline() });
  const name = useFiles.getState().name.replace(/\.(kindling|zip)$/i, '');
  toast('The report shows the first rows of each table. Look it over before you share it.');
  await saveBlob(`${name}.html`, new Blob([page], { type: 'text/html' }));
}

/** Shows what would go into an archive. */
export async function offerPack(): Promise<void> {
  if (!(await allowPaths())) return;
  const request = host.request('listPack', { pipeline: currentPipeline() });
  useFiles.setState({ packing: await request.catch(packFailure) });
}

export async function pack(): Promise<void> {
  announce(await host.request('pack', { pipeline: currentPipeline() }).catch(packFailure));
  useFiles.setState({ packing: undefined });
}
