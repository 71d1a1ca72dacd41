import { resolve } from 'node:path';
import { app, Menu } from 'electron';
import { App } from '../host/app';
import { registerPageScheme, servePage } from './page';
import { EditorWindow } from './window';

function filesIn(argv: string[], workingFolder: string): string[] {
  const names = argv.filter((argument) => !argument.startsWith('-'));
  // An unpackaged app has its own folder after the program's name.
  return names.slice(process.defaultApp ? 2 : 1).map((name) => resolve(workingFolder, name));
}

function start(): void {
  servePage();
  // Workers and DuckDB read real files, so theirs are packaged beside the archive.
  const shared = new App(app.getAppPath().replace(/\.asar$/, '.asar.unpacked'), {
    data: app.getPath('userData'),
    home: app.getPath('documents'),
  });
  new EditorWindow(shared, filesIn(process.argv, process.cwd())[0]);
  shared.engine.warmUp();
}

if (process.env.KINDLING_DATA) app.setPath('userData', resolve(process.env.KINDLING_DATA));
Menu.setApplicationMenu(null);
registerPageScheme();
void app.whenReady().then(start);
