import { z } from 'zod';
import { fail } from '../../shared/problems';
import { pathArg } from '../arguments';
import { BrowserShell } from '../editor/browser-shell';
import type { Workspace } from '../editor/workspace';
import type { BrowserRequests } from '../file-protocol';
import type { Handlers } from './handler';

function requireBrowser({ shell }: Workspace): BrowserShell {
  if (shell instanceof BrowserShell) return shell;
  return fail('bad-request', 'The desktop app has dialogs of its own.');
}

export const browserHandlers: Handlers<keyof BrowserRequests> = {
  listFolder: {
    args: z.object({ path: pathArg }),
    handle: ({ path }, workspace) => requireBrowser(workspace).list(path),
  },

  answer: {
    args: z.object({ value: z.union([pathArg, z.int(), z.null()]) }),
    handle: ({ value }, workspace) => requireBrowser(workspace).answer(value) ?? null,
  },

  findDropped: {
    args: z.object({ name: pathArg, bytes: z.number(), modified: z.number() }),
    async handle({ name, bytes, modified }, workspace) {
      const path = await requireBrowser(workspace).find(name, bytes, modified);
      workspace.document.access.grant({ access: 'read', path });
      return path;
    },
  },
};
