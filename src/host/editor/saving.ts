import { existsSync } from 'node:fs';
import { cp, open, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, parse, relative, win32 } from 'node:path';
import { writeAtomically } from '../../engine/files/atomic';
import { listDatabaseLogs } from '../../engine/files/identity';
import { formatPipeline } from '../../engine/pipeline/format';
import type { Pipeline } from '../../shared/pipeline';
import { fail } from '../../shared/problems';
import type { Saved } from '../file-protocol';
import { isWithin, staysWithin } from '../files/access';
import { askForFile } from '../files/ask';
import { contentHash, OpenDocument } from '../files/open-document';
import {
  pathParams,
  storedPath,
  unusedName,
  withPaths,
  type PathParam,
} from '../files/path-params';
import type { Workspace } from './workspace';

/** Kindling's own folders do not last, so the data of an example or archive is copied along. */
async function copyData(document: OpenDocument, to: string): Promise<Map<string, string>> {
  const sources = document
    .uses()
    .filter(({ access, path }) => access === 'read' && staysWithin(document.folder, path))
    .filter(({ path }) => existsSync(path));
  const copies = new Map<string, string>();
  for (const { path } of sources) {
    if (copies.has(path)) continue;
    const copy = unusedName(join(to, basename(path)), existsSync);
    const files = [{ path, suffix: '' }, ...listDatabaseLogs(path)];
    await Promise.all(
      files.map((file) => cp(file.path, copy + file.suffix, { recursive: true })),
    ).catch((error: Error) =>
      fail('cannot-write', `The data was not copied to "${to}": ${error.message}.`),
    );
    copies.set(path, copy);
  }
  return copies;
}

/** Rewrites a path of `document` for a file in `folder`. */
function rewritePath(use: PathParam, document: OpenDocument, folder: string): string {
  const { stored, path } = use;
  if (isAbsolute(stored)) return storedPath(folder, path);
  const isWindowsPathElsewhere = win32.isAbsolute(stored);
  const movesAlong =
    document.isInAppFolder && use.access === 'write' && isWithin(document.folder, path);
  const isSameFolder = relative(folder, document.folder) === '';
  return isWindowsPathElsewhere || movesAlong || isSameFolder ? stored : storedPath(folder, path);
}

async function writePipeline(path: string, pipeline: Pipeline): Promise<void> {
  // A rename would replace a read-only file without complaint.
  const refusal = await open(path, 'r+').then(
    (file) => file.close(),
    (error: NodeJS.ErrnoException) => error,
  );
  if (refusal?.code === 'EACCES' || refusal?.code === 'EPERM')
    fail('cannot-write', `"${path}" was not saved, because it is read-only. Use Save As.`);
  await writeAtomically(path, (temporary) => writeFile(temporary, formatPipeline(pipeline)));
}

async function saveTo(path: string, workspace: Workspace): Promise<Saved> {
  const { app, document: before } = workspace;
  const folder = dirname(path);
  const dataFolder = unusedName(join(folder, `${parse(path).name}-data`), existsSync);
  let copies = new Map<string, string>();
  const spell = (use: PathParam): string => {
    const copy = copies.get(use.path);
    return copy ? storedPath(folder, copy) : rewritePath(use, before, folder);
  };

  const source = before.pipeline;
  let pipeline: Pipeline;
  try {
    if (before.isInAppFolder) copies = await copyData(before, dataFolder);
    pipeline = withPaths(source, before.folder, spell);
    await writePipeline(path, pipeline);
  } catch (error) {
    if (before.isInAppFolder) await rm(dataFolder, { recursive: true }).catch(() => undefined);
    throw error;
  }

  const after = new OpenDocument({ kind: 'file', path }, folder, pipeline, app.places);
  after.savedHash = contentHash(pipeline);
  after.runsUnasked = before.runsUnasked;
  const known = [...pathParams(source, before.folder), ...before.pathsSeen.values()];
  for (const use of known.filter((each) => before.access.verdict(each) === 'allowed'))
    after.access.grant(use);
  // The next save must rewrite the paths of undone edits as well.
  const moved = known.map((use) => ({ ...use, to: spell(use) }));
  for (const { to, ...use } of moved)
    after.notePath({ ...use, stored: to, path: copies.get(use.path) ?? use.path });

  await workspace.show(after);
  await app.rememberTrust(after);
  return {
    document: after.state(),
    moved: moved
      .filter(({ stored, to }) => stored !== to)
      .map(({ node, param, stored, to }) => ({ node, param, stored, to })),
    copiedTo: copies.size > 0 ? basename(dataFolder) : undefined,
  };
}

async function chooseTarget(workspace: Workspace, asks: boolean): Promise<string | undefined> {
  const { document, shell } = workspace;
  if (document.file && !asks) {
    if ((await document.changeOnDisk()) !== 'changed') return document.file;
    const answer = await shell.choose({
      message: `"${document.name}" has changed on disk since you opened it.`,
      detail: 'Overwriting it loses those changes.',
      buttons: ['Save As…', 'Overwrite', 'Cancel'],
    });
    if (answer !== 0) return answer === 1 ? document.file : undefined;
  }
  return askForFile(shell, {
    title: 'Save the pipeline',
    access: 'write',
    extensions: ['kindling'],
    folder: document.homeFolder,
    name: `${document.stem}.kindling`,
  });
}

/** Saves the workspace's document; null if the user cancels. */
export async function save(workspace: Workspace, as: boolean): Promise<Saved | null> {
  const path = await chooseTarget(workspace, as);
  return path === undefined ? null : saveTo(path, workspace);
}

/** Asks about any unsaved changes, and tells whether the document may now be closed. */
export async function confirmClose(workspace: Workspace): Promise<boolean> {
  const { document, shell } = workspace;
  if (!document.isModified) return true;
  const answer = await shell.choose({
    message: `Save the changes to "${document.name}"?`,
    detail: 'They will be lost if you do not.',
    buttons: ['Save', "Don't Save", 'Cancel'],
  });
  return answer === 0 ? (await save(workspace, false)) !== null : answer === 1;
}
