import type { StoredPath } from '../../host/file-protocol';
import type { ArgsOf } from '../../host/protocol';
import { toastError } from '../ui';
import { desktop, host } from './bridge';
import { edit } from './document';
import { open, withPathsMoved } from './file-actions';
import { filesChanged, useFiles } from './files';

/** Shows a file dialog, and returns the value for a path parameter: relative where that works. */
export async function choosePath({
  access,
  extensions,
  isFolder,
}: ArgsOf<'choosePath'>): Promise<string | undefined> {
  const path = await host.request('choosePath', { access, extensions, isFolder }).catch(toastError);
  // It may be a path that was typed earlier and refused.
  if (path) filesChanged();
  return path ?? undefined;
}

/** The full path of a dropped data file. A dropped pipeline or archive is opened instead. */
export async function takeDropped(file: File): Promise<string | undefined> {
  const { name, size: bytes, lastModified: modified } = file;
  const path = await (desktop?.admit(file) ??
    host.request('findDropped', { name, bytes, modified }));
  if (!path) throw new Error(`"${name}" is not a file on disk. Save it first, then drop it here.`);
  if (!/\.(kindling|zip)$/i.test(name)) return path;
  if (/\.zip$/i.test(name) && (await host.request('isZippedData', { path }))) return path;
  await open({ kind: 'dropped', path });
  return undefined;
}

/** The value for a path parameter, or undefined if the drop opened a pipeline or failed. */
export async function pathOfDroppedFile(file: File): Promise<string | undefined> {
  const path = await takeDropped(file).catch(toastError);
  return path ? host.request('pathToStore', { path }) : undefined;
}

/** Points every node that names this missing file at the one that the user chooses. */
export async function relink({ stored }: StoredPath): Promise<void> {
  const extensions = /\.(\w+)$/.exec(stored)?.slice(1) ?? [];
  // A pattern is kept, and looks in the chosen folder.
  const pattern = /[^/\\]*[*?].*$/.exec(stored)?.[0];
  const isFolder = pattern !== undefined || extensions.length === 0;
  const chosen = await choosePath({ access: 'read', extensions, isFolder });
  if (chosen === undefined) return;
  const to = pattern ? `${chosen}/${pattern}` : chosen;
  const moved = useFiles
    .getState()
    .disk.missing.filter((missing) => missing.stored === stored)
    .map((missing) => ({ ...missing, to }));
  edit('Relink data', (pipeline) => withPathsMoved(pipeline, moved));
  useFiles.setState(({ disk }) => ({
    disk: { ...disk, missing: disk.missing.filter((missing) => missing.stored !== stored) },
  }));
}

export async function startFromData(): Promise<void> {
  const path = await host.request('chooseData', null).catch(toastError);
  if (path) useFiles.setState({ starterPath: path });
}
