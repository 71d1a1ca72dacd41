import { isAbsolute, join } from 'node:path';
import { app, BrowserWindow, nativeTheme, type WebFrameMain } from 'electron';
import type { App } from '../host/app';
import type { MenuCommand, Shell } from '../host/shell';
import { Workspace } from '../host/workspace';
import { choose, pickFile } from './dialogs';
import { showMenu } from './menu';
import { PAGE_URL } from './page';

const isOurPage = (frame: WebFrameMain | null): boolean => frame?.url === PAGE_URL;

/** One window with its workspace. */
export class EditorWindow {
  static readonly all = new Set<EditorWindow>();

  readonly workspace: Workspace;
  private commands: MenuCommand[] = [];
  private readonly window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 900,
    minHeight: 600,
    title: 'Kindling',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#141517' : '#f6f5f2',
    webPreferences: {
      preload: join(app.getAppPath(), 'out/preload/index.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });

  constructor(shared: App, file?: string) {
    const { window } = this;
    this.workspace = new Workspace(shared, this.shell(shared), (message) => {
      if (!window.isDestroyed() && !window.webContents.isCrashed())
        window.webContents.send('message', message);
    });
    this.workspace.fileToOpen = file;
    EditorWindow.all.add(this);
    this.listenToPage();
    window.on('focus', () => this.showMenu());
    window.on('closed', () => {
      EditorWindow.all.delete(this);
      this.workspace.close();
    });
    void window.loadURL(PAGE_URL);
  }

  private shell(shared: App): Shell {
    const { window } = this;
    return {
      pickFile: (question) => pickFile(window, question),
      choose: (question) => choose(window, question),
      desktop: {
        openWindow: () => void new EditorWindow(shared),
        editText: (edit) => window.webContents[edit](),
        setMenu: (commands) => {
          this.commands = commands;
          if (window.isFocused() || !BrowserWindow.getFocusedWindow()) this.showMenu();
        },
        showDocument(file, isModified) {
          if (process.platform !== 'darwin' || window.isDestroyed()) return;
          window.setRepresentedFilename(file ?? '');
          window.setDocumentEdited(isModified);
        },
      },
    };
  }

  private listenToPage(): void {
    const { ipc } = this.window.webContents;
    ipc.on('message', ({ senderFrame }, message: unknown) => {
      if (isOurPage(senderFrame)) void this.workspace.receive(message);
    });
    ipc.handle('admit', ({ senderFrame }, path: unknown) => {
      if (!isOurPage(senderFrame) || typeof path !== 'string' || !isAbsolute(path)) return '';
      this.workspace.document.access.grant({ access: 'read', path });
      return path;
    });
  }

  private showMenu(): void {
    showMenu(this.commands, (id) => this.workspace.emit('command', { id }));
  }
}
