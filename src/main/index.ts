import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, Menu } from 'electron';
import { App } from '../host/editor/app';
import { systemKeyStore } from './key-store';
import { showMenu } from './menu';
import { registerPageScheme, servePage } from './page';
import { EditorWindow } from './window';

function parseFileArguments(argv: string[], workingFolder: string): string[] {
  const names = argv.filter((argument) => !argument.startsWith('-'));
  // An unpackaged app has its own folder after the program's name.
  const files = names.slice(process.defaultApp ? 2 : 1);
  // Linux file managers may give a URL.
  return files.map((name) =>
    name.startsWith('file://') ? fileURLToPath(name) : resolve(workingFolder, name),
  );
}

async function start(): Promise<void> {
  const files = parseFileArguments(process.argv, process.cwd());
  let open = (file: string): void => void files.push(file);
  // macOS names the file that was double-clicked before the app is ready.
  app.on('open-file', (event, file) => {
    event.preventDefault();
    open(file);
  });
  Menu.setApplicationMenu(null);
  registerPageScheme();
  await app.whenReady();

  servePage();
  // Workers and DuckDB read real files, so theirs are packaged beside the archive.
  const shared = new App(
    app.getAppPath().replace(/\.asar$/, '.asar.unpacked'),
    { data: app.getPath('userData'), home: app.getPath('documents') },
    systemKeyStore,
  );
  open = (file) => EditorWindow.showFile(shared, file);
  const openAll = (named: string[]): unknown =>
    named.length > 0 ? named.forEach(open) : new EditorWindow(shared);

  app.on('second-instance', (_, argv, folder) => openAll(parseFileArguments(argv, folder)));
  app.on('activate', (_, hasWindows) => hasWindows || EditorWindow.all.size > 0 || openAll([]));
  app.on('window-all-closed', () => {
    if (process.platform !== 'darwin') return app.quit();
    const newWindow = { id: 'new', title: 'New Window', menu: 'File', shortcut: 'CmdOrCtrl+N' };
    showMenu([{ ...newWindow, enabled: true }], () => openAll([]));
  });
  app.on('before-quit', () => (EditorWindow.isQuitting = true));

  openAll(files);
  shared.engine.warmUp();
  await shared.tidy();
}

if (process.env.KINDLING_DATA) app.setPath('userData', resolve(process.env.KINDLING_DATA));
// A second start hands its files to the first, so that one process keeps the unsaved work.
if (app.requestSingleInstanceLock()) void start();
else app.quit();
