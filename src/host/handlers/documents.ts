import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { z } from 'zod';
import { fail, toProblem } from '../../shared/problems';
import { pathArg, pipelineArg } from '../arguments';
import { openSource, readDocument } from '../editor/opening';
import { save } from '../editor/saving';
import type { DocumentRequests, Offers } from '../file-protocol';
import { isWithin } from '../files/access';
import { listExamples } from '../files/examples';
import type { Handlers } from './handler';

const MAX_RECENT_SHOWN = 8;

const source = z.union([
  z.object({ kind: z.enum(['new', 'dialog', 'reload']) }),
  z.object({ kind: z.enum(['example', 'recent', 'dropped']), path: pathArg }),
  z.object({ kind: z.literal('unsaved'), id: z.uuid() }),
]);

function recentOffer(path: string): Offers['recent'][number] {
  const folder = dirname(path);
  const short = isWithin(homedir(), folder) ? join('~', relative(homedir(), folder)) : folder;
  return { path, name: basename(path), folder: short };
}

export const documentHandlers: Handlers<keyof DocumentRequests> = {
  resume: {
    args: z.null(),
    handle: (_, workspace) =>
      workspace.fileWork.run(async () => {
        const { fileToOpen, app } = workspace;
        let { notice } = workspace;
        workspace.fileToOpen = workspace.notice = undefined;
        try {
          if (fileToOpen) await workspace.open(await readDocument(fileToOpen, app));
        } catch (error) {
          notice = `"${basename(fileToOpen ?? '')}" was not opened. ${toProblem(error).message}`;
        }
        workspace.restartWatch();
        return { document: workspace.isBlank ? null : workspace.document.state(), notice };
      }),
  },

  offers: {
    args: z.null(),
    async handle(_, { app }) {
      const paths = (await app.recent.list()).map(({ path }) => path);
      const drafts = await app.drafts.abandoned();
      return {
        examples: await listExamples(app.places.examples),
        recent: paths.filter(existsSync).slice(0, MAX_RECENT_SHOWN).map(recentOffer),
        unsaved: drafts.map(({ id, name, time, pipeline }) => ({
          id,
          name,
          time,
          nodes: pipeline.nodes.length,
        })),
      };
    },
  },

  open: {
    args: z.object({ source }),
    handle: ({ source }, workspace) =>
      workspace.fileWork.run(async () => {
        const document = await openSource(source, workspace);
        // The notice that offers a reload has already said that it discards the edits.
        return document ? workspace.open(document, source.kind !== 'reload') : null;
      }),
  },

  edited: {
    args: z.object({ id: z.string(), pipeline: pipelineArg, isModified: z.boolean() }),
    async handle({ id, pipeline, isModified }, workspace) {
      const { document, shell, app } = workspace;
      if (id !== document.id) return null;
      document.update(pipeline, isModified);
      shell.desktop?.showDocument(document.file, isModified);
      await app.drafts.keep(document).catch((error: Error) => {
        fail('cannot-write', `Autosave has failed, so save your work yourself. ${error.message}`);
      });
      return null;
    },
  },

  save: {
    args: z.object({ id: z.string(), pipeline: pipelineArg, as: z.boolean() }),
    handle: ({ id, pipeline, as }, workspace) =>
      workspace.fileWork.run(() => {
        const { document } = workspace;
        if (id !== document.id) return null;
        document.update(pipeline, document.isModified);
        return save(workspace, as);
      }),
  },

  discardUnsaved: {
    args: z.object({ id: z.uuid() }),
    async handle({ id }, { app, shell }) {
      const draft = (await app.drafts.abandoned()).find((each) => each.id === id);
      if (!draft) return null;
      const answer = await shell.choose({
        message: `Discard the unsaved work on "${draft.name}"?`,
        detail: 'It cannot be recovered afterwards.',
        buttons: ['Discard', 'Cancel'],
      });
      if (answer === 0) await app.drafts.discard(id);
      return null;
    },
  },
};
