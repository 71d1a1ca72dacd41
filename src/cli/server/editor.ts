import { randomUUID } from 'node:crypto';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { WebSocket } from 'ws';
import { hashValue } from '../../engine/table/hash';
import { PACKAGE_FOLDER } from '../../host/built-files';
import { App } from '../../host/editor/app';
import { BrowserShell } from '../../host/editor/browser-shell';
import { Workspace } from '../../host/editor/workspace';
import { isWithin } from '../../host/files/access';
import { receive } from '../../host/handlers/receive';
import { startServer, type Server } from './server';

/** How long a tab's work waits for the page to reload, before it is offered as unsaved. */
const RELOAD_MS = 5000;

interface Tab {
  workspace: Workspace;
  shell: BrowserShell;
  socket?: WebSocket;
  closing?: NodeJS.Timeout;
}

/** Each served folder has its own recent files and unsaved work. */
function dataFolderFor(folder: string): string {
  const { KINDLING_DATA, APPDATA, XDG_CONFIG_HOME } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Application Support' : '.config';
  const settings = APPDATA ?? XDG_CONFIG_HOME ?? join(homedir(), usual);
  return resolve(KINDLING_DATA ?? join(settings, 'Kindling'), 'served', hashValue(folder));
}

function newTab(app: App, file: string | undefined): Tab {
  const shell = new BrowserShell(app.places.home, (question) =>
    tab.workspace.emit('question', question),
  );
  const workspace = new Workspace(app, shell, (message) => tab.socket?.send(message));
  const tab: Tab = { shell, workspace };
  workspace.fileToOpen = file;
  return tab;
}

/** Serves the working folder, or the file's own folder if the file is elsewhere. */
export async function serveEditor(
  name: string | undefined,
  port: number,
): Promise<Server & { folder: string }> {
  const file = name === undefined ? undefined : resolve(name);
  const isInWorkingFolder = !file || isWithin(process.cwd(), file);
  const folder = isInWorkingFolder ? process.cwd() : dirname(file);
  const places = { data: dataFolderFor(folder), home: folder, boundary: folder };
  const app = new App(PACKAGE_FOLDER, places);
  const tabs = new Map<string, Tab>();

  function connect(socket: WebSocket, query: URLSearchParams): void {
    const wanted = query.get('tab');
    // A duplicated tab comes with the id of one that is still connected.
    const id = wanted && !tabs.get(wanted)?.socket ? wanted : randomUUID();
    const tab = tabs.get(id) ?? newTab(app, query.has('blank') ? undefined : file);
    clearTimeout(tab.closing);
    tabs.set(id, Object.assign(tab, { socket }));
    socket.on('message', (message) => void receive(tab.workspace, message.toString()));
    socket.on('close', () => {
      tab.socket = undefined;
      tab.shell.answer(null);
      tab.workspace.cancelRun();
      tab.closing = setTimeout(() => {
        tabs.delete(id);
        void tab.workspace.close();
      }, RELOAD_MS).unref();
    });
  }

  const pageFolder = join(PACKAGE_FOLDER, 'out/renderer');
  const server = await startServer({ port, pageFolder, onConnection: connect });
  app.engine.warmUp();
  void app.tidy();
  return { ...server, folder };
}
