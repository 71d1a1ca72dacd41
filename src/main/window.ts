import { isAbsolute, join } from 'node:path';
import {
  app,
  BrowserWindow,
  nativeImage,
  nativeTheme,
  screen,
  type Rectangle,
  type WebFrameMain,
} from 'electron';
import icon from '../../resources/icons/icon.png?inline';
import type { App } from '../host/editor/app';
import { Workspace } from '../host/editor/workspace';
import { receive } from '../host/handlers/receive';
import type { MenuCommand, Shell } from '../host/shell';
import { toProblem } from '../shared/problems';
import { choose, pickFile } from './dialogs';
import { showMenu, showTextMenu } from './menu';
import { PAGE_URL } from './page';

const CASCADE = 28;
const CRASH_LOOP_MS = 10_000;

const isOurPage = (frame: WebFrameMain | null): boolean => frame?.url === PAGE_URL;

/** Within the screen, and not exactly over the window that it was opened from. */
function placeNewWindow(): Partial<Rectangle> {
  const other = BrowserWindow.getFocusedWindow()?.getNormalBounds();
  if (other) return { ...other, x: other.x + CASCADE, y: other.y + CASCADE };
  const { width, height } = screen.getPrimaryDisplay().workAreaSize;
  return { width: Math.min(width, 1440), height: Math.min(height, 900) };
}

/** One window with its workspace. */
export class EditorWindow {
  static readonly all = new Set<EditorWindow>();
  static isQuitting = false;

  private readonly workspace: Workspace;
  private isAskingToClose = false;
  private lastCrash = 0;
  private commands: MenuCommand[] = [];
  private readonly window = new BrowserWindow({
    ...placeNewWindow(),
    minWidth: 900,
    minHeight: 600,
    title: 'Kindling',
    icon: nativeImage.createFromDataURL(icon),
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
    window.on('close', (event) => {
      event.preventDefault();
      void this.askToClose();
    });
    window.webContents.on('render-process-gone', () => void this.recoverPage());
    window.webContents.on('context-menu', (_, { isEditable }) => isEditable && showTextMenu());
    this.loadPage();
  }

  /** Shows the file in the window that has it, else in one that is still blank, else in a new one. */
  static showFile(shared: App, file: string): void {
    const windows = [...EditorWindow.all];
    const holder = windows.find(({ workspace }) => workspace.holds(file));
    const blank = windows.find(({ workspace }) => workspace.isBlank && !workspace.fileToOpen);
    if (!holder && blank) {
      blank.workspace.fileToOpen = file;
      blank.loadPage();
    }
    const { window } = holder ?? blank ?? new EditorWindow(shared, file);
    if (window.isMinimized()) window.restore();
    window.focus();
  }

  private loadPage(): void {
    // A load is rejected when a newer one takes its place.
    this.window.loadURL(PAGE_URL).catch(() => undefined);
  }

  private async askToClose(): Promise<void> {
    if (this.isAskingToClose) return;
    this.isAskingToClose = true;
    const mayClose = await this.workspace.confirmClose().catch(async (error: unknown) => {
      const message = 'The pipeline was not saved, so its window stays open.';
      await choose(this.window, { message, detail: toProblem(error).message, buttons: ['OK'] });
      return false;
    });
    this.isAskingToClose = false;
    if (mayClose) await this.destroy();
    else EditorWindow.isQuitting = false;
  }

  private async destroy(): Promise<void> {
    await this.workspace.close();
    EditorWindow.all.delete(this);
    this.window.destroy();
    // Some window managers focus no other window, and the menus must not stay with this one.
    if (!BrowserWindow.getFocusedWindow()) [...EditorWindow.all].at(-1)?.showMenu();
    // Delaying the close also cancelled the quit.
    if (EditorWindow.isQuitting) app.quit();
  }

  /** The workspace has the document, so a new page continues where the old one crashed. */
  private async recoverPage(): Promise<void> {
    if (!EditorWindow.all.has(this)) return;
    const isLoop = Date.now() - this.lastCrash < CRASH_LOOP_MS;
    this.lastCrash = Date.now();
    this.workspace.pageCrashed();
    const question = {
      message: 'This window keeps crashing.',
      detail: 'If you close it, any unsaved work is offered on the start screen.',
      buttons: ['Reload', 'Close Window'],
    };
    if (isLoop && (await choose(this.window, question)) !== 0) await this.destroy();
    else setImmediate(() => this.loadPage());
  }

  private shell(shared: App): Shell {
    const { window } = this;
    return {
      pickFile: (question) => pickFile(window, question),
      choose: (question) => choose(window, question),
      desktop: {
        openWindow: () => void new EditorWindow(shared),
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
      if (isOurPage(senderFrame)) void receive(this.workspace, message);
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
