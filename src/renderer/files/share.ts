import { desktop, host } from '../bridge';
import { currentPipeline } from '../state/document';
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
