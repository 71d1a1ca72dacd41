import { z } from 'zod';
import { CONNECTION_NAME, formatHost } from '../../shared/connections';
import type { DatabaseRequests } from '../database-protocol';
import { addressSchema } from '../editor/connection-store';
import type { Handlers } from './handler';

const nameArg = z.string().regex(CONNECTION_NAME);
const paramsArg = z.object({
  connection: nameArg,
  table: z.string().optional(),
  query: z.string().optional(),
});

export const databaseHandlers: Handlers<keyof DatabaseRequests> = {
  connections: { args: z.null(), handle: (_, { app }) => app.connections.list() },

  passwordStorage: {
    args: z.null(),
    handle(_, { app }) {
      const { keyStore } = app.connections;
      if (!keyStore) return 'environment';
      return keyStore.isAvailable() ? 'key-store' : 'memory';
    },
  },

  saveConnection: {
    args: z.object({
      name: z.string().trim(),
      replaces: z.string().optional(),
      address: addressSchema,
      password: z.string().max(20_000).optional(),
    }),
    // The page alone cannot decide which computers Kindling talks to.
    handle(draft, { app, shell }) {
      const question = {
        message: `Allow Kindling to connect to ${formatHost(draft.address)}?`,
        detail: 'It will send this server your login and your queries.',
        buttons: ['Allow', 'Cancel'],
        isRisky: true,
      };
      return app.connections.save(draft, async () => (await shell.choose(question)) === 0);
    },
  },

  removeConnection: {
    args: z.object({ name: nameArg }),
    async handle({ name }, { app }) {
      await app.connections.remove(name);
      return null;
    },
  },

  chooseCertificate: {
    args: z.null(),
    async handle(_, { app, shell }) {
      const path = await shell.pickFile({
        title: 'Choose the certificate of the authority',
        access: 'read',
        extensions: ['pem', 'crt', 'cer'],
        folder: app.places.home,
      });
      return path ?? null;
    },
  },

  listTables: {
    args: z.object({ name: nameArg }),
    async handle({ name }, { app, databases }) {
      const signal = databases.startBrowsing();
      return app.engine.databases.listTables(name, await app.connections.unlock([name]), signal);
    },
  },

  previewDatabase: {
    args: paramsArg,
    async handle(params, { app, databases }) {
      const signal = databases.startBrowsing();
      const connections = await app.connections.unlock([params.connection]);
      return app.engine.databases.preview(params, connections, signal);
    },
  },

  cancelBrowsing: {
    args: z.null(),
    handle(_, { databases }) {
      databases.cancelBrowsing();
      return null;
    },
  },

  refreshDatabase: {
    args: paramsArg,
    handle(params, { databases }) {
      databases.refresh(params);
      return null;
    },
  },
};
