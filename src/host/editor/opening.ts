import { basename, dirname, resolve } from 'node:path';
import { layOut } from '../../engine/pipeline/layout';
import { readPipeline } from '../../engine/pipeline/read-file';
import { fail } from '../../shared/problems';
import { isArchive, unpack } from '../archive/unpack';
import type { Source } from '../file-protocol';
import { examplePaths } from '../files/examples';
import { contentHash, OpenDocument } from '../files/open-document';
import type { App } from './app';
import type { Workspace } from './workspace';

async function readArchive(path: string, app: App): Promise<OpenDocument> {
  const { pipeline, folder, root } = await unpack(path, app.unpackFolder);
  const document = new OpenDocument({ kind: 'archive', path }, folder, pipeline, app.places);
  document.unpackedIn = root;
  return document;
}

/** Reads a file that the user has named. Nothing of it runs, and nothing beside it is written. */
export async function readDocument(path: string, app: App): Promise<OpenDocument> {
  const kind = dirname(path) === resolve(app.places.examples) ? 'example' : 'file';
  const document = (await isArchive(path))
    ? await readArchive(path, app)
    : new OpenDocument({ kind, path }, dirname(path), await readPipeline(path), app.places);
  document.savedHash = contentHash(document.pipeline);
  document.pipeline = await layOut(document.pipeline);
  if (kind === 'example') return document;

  const known = (await app.recent.find(path))?.trust;
  const trust = known?.hash === document.savedHash ? known : undefined;
  document.runsUnasked = trust !== undefined;
  trust?.allowed.forEach((use) => document.access.grant(use));
  await app.recent.remember({ path, trust });
  return document;
}

async function recover(id: string, app: App): Promise<OpenDocument> {
  const draft = (await app.drafts.abandoned()).find((each) => each.id === id);
  if (!draft) fail('file-not-found', 'That work has already been recovered or discarded.');
  const document = new OpenDocument(draft.origin, draft.folder, draft.pipeline, app.places);
  const { savedHash, unpackedIn } = draft;
  // It does not run by itself, in case the run crashed the app.
  Object.assign(document, { id, savedHash, unpackedIn, isModified: true, runsUnasked: false });
  draft.allowed.forEach((use) => document.access.grant(use));
  return document;
}

async function resolveSourcePath(
  source: Source,
  workspace: Workspace,
): Promise<string | undefined> {
  const { app, document, shell } = workspace;
  if (!('path' in source)) {
    if (source.kind === 'reload') return document.file;
    const extensions = ['kindling', 'zip'];
    const folder = document.homeFolder;
    return shell.pickFile({ title: 'Open a pipeline', access: 'read', extensions, folder });
  }
  const { kind, path } = source;
  if (kind === 'dropped') return document.chosen(path);
  const isOffered =
    kind === 'recent'
      ? await app.recent.find(path)
      : (await examplePaths(app.places.examples)).includes(path);
  if (!isOffered)
    fail('path-not-allowed', `"${basename(path)}" is not an example or a recent file. Use Open.`);
  return path;
}

/** The document that `source` names, or undefined if the user cancels. */
export async function openSource(
  source: Source,
  workspace: Workspace,
): Promise<OpenDocument | undefined> {
  const { app } = workspace;
  if (source.kind === 'new') return OpenDocument.empty(app.places);
  if (source.kind === 'unsaved') return recover(source.id, app);
  const path = await resolveSourcePath(source, workspace);
  return path === undefined ? undefined : readDocument(path, app);
}
