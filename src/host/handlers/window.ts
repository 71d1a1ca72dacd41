import { z } from 'zod';
import type { WindowRequests } from '../file-protocol';
import type { Handlers } from './handler';

const label = z.string().max(200);
const menuCommand = z.object({
  id: label,
  title: label,
  menu: label,
  section: label.optional(),
  shortcut: label.optional(),
  enabled: z.boolean(),
  checked: z.boolean().optional(),
});

export const windowHandlers: Handlers<keyof WindowRequests> = {
  setMenu: {
    args: z.object({ commands: z.array(menuCommand).max(500) }),
    handle: ({ commands }, { shell }) => shell.desktop?.setMenu(commands) ?? null,
  },
  newWindow: { args: z.null(), handle: (_, { shell }) => shell.desktop?.openWindow() ?? null },
};
