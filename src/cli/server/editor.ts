import { join, resolve } from 'node:path';
import { App } from '../../host/app';
import { Workspace } from '../../host/workspace';
import { PACKAGE_FOLDER } from '../built-files';
import { startServer, type Server } from './server';

export function serveEditor(file: string | undefined, port: number): Promise<Server> {
  const home = process.cwd();
  const app = new App(PACKAGE_FOLDER, { data: home, home, boundary: home });
  return startServer({
    port,
    pageFolder: join(PACKAGE_FOLDER, 'out/renderer'),
    onConnection(socket) {
      const shell = { pickFile: async () => undefined, choose: async () => 0 };
      const workspace = new Workspace(app, shell, (message) => socket.send(message));
      workspace.fileToOpen = file && resolve(file);
      socket.on('message', (message) => void workspace.receive(message.toString()));
      socket.on('close', () => workspace.close());
    },
  });
}
