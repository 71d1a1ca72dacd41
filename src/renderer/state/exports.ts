import { toast } from '../ui';
import { desktop, host } from './bridge';
import { currentPipeline } from './document';
import { getFileName, showFailure } from './files';

const DOWNLOAD_MS = 60_000;

export function announce(path: string | null | undefined): void {
  if (path) toast(`Saved "${getFileName(path)}".`);
}

export function toBase64(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/, ''));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** Asks where to save all rows of a result. */
export async function exportTable(fingerprint: string, port: string, name: string): Promise<void> {
  const saved = await host
    .request('exportTable', { pipeline: currentPipeline(), fingerprint, port, name })
    .catch(showFailure('The table was not exported'));
  announce(saved?.path);
  for (const { message, severity } of saved?.problems ?? []) toast(message, { severity });
}

/** Saves a picture or other export: by a dialog on the desktop, as a download in a browser. */
export async function saveBlob(name: string, blob: Blob): Promise<void> {
  if (desktop) {
    const request = host.request('saveExport', { name, base64: await toBase64(blob) });
    announce(await request.catch(showFailure('The file was not saved')));
    return;
  }
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
