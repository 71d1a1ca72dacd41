import { z } from 'zod';
import { pluralize } from '../../shared/wording';
import { isZippedData } from '../archive/unpack';
import { pathArg, pipelineArg } from '../arguments';
import type { Workspace } from '../editor/workspace';
import type { PathRequests } from '../file-protocol';
import { isWithin, realPath, useSchema } from '../files/access';
import { askForFile } from '../files/ask';
import type { PathParam } from '../files/path-params';
import type { Handlers } from './handler';

// Nothing is allowed that the dialog had no room to show.
const PATHS_PER_QUESTION = 10;

function describeUse({ access, path }: PathParam, folder: string): string {
  const target = isWithin(folder, path) ? realPath(path) : path;
  const shown = target.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '\uFFFD');
  return `${access === 'read' ? 'Read' : 'Write or replace'}: ${shown}`;
}

async function userAllows(uses: PathParam[], { shell, document }: Workspace): Promise<boolean> {
  const lines = [...new Set(uses.map((use) => describeUse(use, document.folder)))];
  const where =
    document.origin.kind === 'new' ? 'that you have not browsed to' : 'outside its own folder';
  for (let start = 0; start < lines.length; start += PATHS_PER_QUESTION) {
    const shown = lines.slice(start, start + PATHS_PER_QUESTION);
    const answer = await shell.choose({
      message: `Let "${document.name}" use ${pluralize(lines.length, 'file')} ${where}?`,
      detail: `${shown.join('\n')}\n\nAllow this only if you made the pipeline, or trust whoever did.`,
      buttons: ['Allow', 'Cancel'],
      isRisky: true,
    });
    if (answer !== 0) return false;
  }
  return true;
}

export const pathHandlers: Handlers<keyof PathRequests> = {
  choosePath: {
    args: z.object({
      access: useSchema.shape.access,
      extensions: z.array(z.string().regex(/^[\w.-]+$/)).max(50),
      isFolder: z.boolean().optional(),
    }),
    async handle({ access, extensions, isFolder }, { shell, document }) {
      const title =
        access === 'read'
          ? `Choose a ${isFolder ? 'folder' : 'file'} to read`
          : 'Choose where to write';
      const folder = document.homeFolder;
      const path = await askForFile(shell, { title, access, extensions, folder, isFolder });
      if (path === undefined) return null;
      document.access.grant({ access, path });
      return document.pathToStore(path);
    },
  },

  isZippedData: {
    args: z.object({ path: pathArg }),
    handle: ({ path }, { document }) => isZippedData(document.chosen(path)),
  },

  pathToStore: {
    args: z.object({ path: pathArg }),
    handle: ({ path }, { document }) => document.pathToStore(document.chosen(path)),
  },

  allow: {
    args: z.object({ pipeline: pipelineArg }),
    handle: ({ pipeline }, workspace) =>
      workspace.fileWork.run(async () => {
        const { document, app } = workspace;
        const outside = document
          .uses(pipeline)
          .filter((use) => document.access.verdict(use) === 'ask');
        if (outside.length === 0 && document.runsUnasked) return 'unasked';
        if (!(await userAllows(outside, workspace))) return 'refused';
        for (const use of outside) document.access.grant(use);
        document.runsUnasked = true;
        await app.rememberTrust(document);
        return outside.length > 0 ? 'allowed' : 'unasked';
      }),
  },
};
