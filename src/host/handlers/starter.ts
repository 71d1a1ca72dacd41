import { basename, dirname, parse } from 'node:path';
import { z } from 'zod';
import { listParamSpecs } from '../../engine/kit/params';
import { registry } from '../../engine/nodes/registry';
import { starterColumns, starterPipeline } from '../../engine/starter/starter';
import { pathArg } from '../arguments';
import type { StarterRequests } from '../file-protocol';
import { OpenDocument } from '../files/open-document';
import type { Handlers } from './handler';

function dataExtensions(): string[] {
  const specs = listParamSpecs(registry.get('load').params);
  return specs.flatMap(({ control }) => (control.kind === 'path' ? control.extensions : []));
}

export const starterHandlers: Handlers<keyof StarterRequests> = {
  chooseData: {
    args: z.null(),
    async handle(_, { shell, document }) {
      const path = await shell.pickFile({
        title: 'Choose your data',
        access: 'read',
        extensions: dataExtensions(),
        folder: document.homeFolder,
      });
      if (path !== undefined) document.access.grant({ access: 'read', path });
      return path ?? null;
    },
  },

  starterColumns: {
    args: z.object({ path: pathArg }),
    handle: ({ path }, { app, document }) =>
      starterColumns(app.engine, dirname(document.chosen(path)), basename(path)),
  },

  openStarter: {
    args: z.object({ path: pathArg, label: z.string() }),
    handle: ({ path, label }, workspace) =>
      workspace.fileWork.run(async () => {
        const { engine, places } = workspace.app;
        const folder = dirname(workspace.document.chosen(path));
        const pipeline = await starterPipeline(engine, folder, basename(path), label);
        const origin = { kind: 'new', name: parse(path).name } as const;
        const document = new OpenDocument(origin, folder, pipeline, places);
        document.access.grant({ access: 'read', path });
        document.isModified = true;
        return workspace.open(document);
      }),
  },
};
