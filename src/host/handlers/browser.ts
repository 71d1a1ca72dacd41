import { z } from 'zod';
import { fail } from '../../shared/problems';
import { BrowserShell } from '../browser-shell';
import type { BrowserRequests } from '../file-protocol';
import { pathArg, type Handlers } from '../handler';
import type { Workspace } from '../workspace';

function browserOf({ shell }: Workspace): BrowserShell {
  if (shell instanceof BrowserShell) return shell;
  return fail('bad-request', 'The desktop app has dialogs of its own.');
}

export const browserHandlers: Handlers<keyof BrowserRequests> = {
  listFolder: {
    args: z.object({ path: pathArg }),
    handle: ({ path }, workspace) => browserOf(workspace).list(path),
  },

  answer: {
    args: z.object({ value: z.union([pathArg, z.int(), z.null()]) }),
    handle: ({ value }, workspace) => browserOf(workspace).answer(value) ?? null,
  },

  findDropped: {
    args: z.object({ name: pathArg, bytes: z.number(), modified: z.number() }),
    async handle({ name, bytes, modified }, workspace) {
      const path = await browserOf(workspace).find(name, bytes, modified);
      workspace.document.access.grant({ access: 'read', path });
      return path;
    },
  },
};
