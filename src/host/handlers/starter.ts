import { basename, dirname, parse } from 'node:path';
import { z } from 'zod';
import { goalSchema } from '../../engine/inspect/starter-question';
import { listParamSpecs } from '../../engine/kit/params';
import { registry } from '../../engine/nodes/registry';
import {
  assessGoal,
  buildStarter,
  listStarterColumns,
  type DataFile,
} from '../../engine/starter/starter';
import { pathArg } from '../arguments';
import type { StarterRequests } from '../file-protocol';
import { OpenDocument } from '../files/open-document';
import type { Handlers } from './handler';

function dataExtensions(): string[] {
  const specs = listParamSpecs(registry.get('load').params);
  return specs.flatMap(({ control }) => (control.kind === 'path' ? control.extensions : []));
}

const goalArgs = goalSchema.extend({ path: pathArg });

function locateChosen(document: OpenDocument, path: string): DataFile {
  return { folder: dirname(document.chosen(path)), path: basename(path) };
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
      listStarterColumns(app.engine, locateChosen(document, path)),
  },

  assessGoal: {
    args: goalArgs,
    handle: ({ path, ...goal }, { app, document }) =>
      assessGoal(app.engine, locateChosen(document, path), goal),
  },

  openStarter: {
    args: goalArgs,
    handle: ({ path, ...goal }, workspace) =>
      workspace.fileWork.run(async () => {
        const { engine, places } = workspace.app;
        const file = locateChosen(workspace.document, path);
        const { pipeline } = await buildStarter(engine, file, goal);
        const origin = { kind: 'new', name: parse(path).name } as const;
        const document = new OpenDocument(origin, file.folder, pipeline, places);
        document.access.grant({ access: 'read', path });
        document.isModified = true;
        return workspace.open(document);
      }),
  },
};
