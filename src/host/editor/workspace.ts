import type { DocumentState } from '../file-protocol';
import { DiskWatch } from '../files/disk-watch';
import { OpenDocument } from '../files/open-document';
import type { Events } from '../protocol';
import { Queue } from '../queue';
import type { Shell } from '../shell';
import type { HostMessage } from '../wire';
import type { App } from './app';
import { DatabaseReads } from './database-reads';
import { confirmClose } from './saving';

const WATCH_MS = 1000;

/** The host's side of one window, whatever the transport. */
export class Workspace {
  document: OpenDocument;
  /** A file that the user named on the command line, to open once the page asks. */
  fileToOpen?: string;
  /** Something to tell the next page that loads. */
  notice?: string;
  /** Whether nothing has been opened yet. */
  isBlank = true;
  /** Opening, saving and their questions never overlap. */
  readonly fileWork = new Queue();
  watch?: DiskWatch;
  databases: DatabaseReads;
  private readonly watchTimer = setInterval(() => void this.checkDisk(), WATCH_MS).unref();
  private running?: AbortController;

  constructor(
    readonly app: App,
    readonly shell: Shell,
    private readonly send: (message: string) => void,
  ) {
    this.document = OpenDocument.empty(app.places);
    this.databases = new DatabaseReads(app.connections);
  }

  emit<Name extends keyof Events>(event: Name, data: Events[Name]): void {
    this.post({ event, data });
  }

  /** Cancels any earlier run, and gives the signal of the new one. */
  startRun(): AbortSignal {
    this.cancelRun();
    this.running = new AbortController();
    return this.running.signal;
  }

  cancelRun(): void {
    this.running?.abort();
  }

  holds(file: string): boolean {
    const { origin } = this.document;
    return this.fileToOpen === file || ('path' in origin && origin.path === file);
  }

  /** Replaces the document, unless the user would rather keep its unsaved changes. */
  async open(next: OpenDocument, asks = true): Promise<DocumentState | null> {
    const before = this.document;
    if (asks && !(await confirmClose(this))) {
      if (!next.isModified) await next.removeUnpacked();
      return null;
    }
    this.cancelRun();
    this.databases.cancelBrowsing();
    this.databases = new DatabaseReads(this.app.connections);
    // The user has just saved the same file that was being opened, so `next` is out of date.
    const wasJustSaved = this.document !== before && this.document.file === next.file;
    if (!wasJustSaved) await this.show(next);
    return this.document.state();
  }

  /** Replaces the current document, which has been saved or discarded, with `next`. */
  async show(next: OpenDocument): Promise<void> {
    const before = this.document;
    this.document = next;
    this.isBlank = false;
    this.restartWatch();
    this.shell.desktop?.showDocument(next.file, next.isModified);
    await Promise.all([
      this.app.drafts.discard(before.id),
      before.removeUnpacked(),
      // The next edit tries again, and reports a failure.
      this.app.drafts.keep(next).catch(() => undefined),
    ]);
  }

  /** For a page that knows nothing yet of missing or changed files. */
  restartWatch(): void {
    this.watch = new DiskWatch(this.document);
  }

  pageCrashed(): void {
    this.cancelRun();
    // The run may have been the cause.
    this.document.runsUnasked = false;
    this.notice = 'The window crashed and has been reloaded. Your pipeline is as you left it.';
  }

  /** Before a window closes: asks about unsaved changes, and tells whether to go on. */
  confirmClose(): Promise<boolean> {
    return this.fileWork.run(async () => {
      if (!(await confirmClose(this))) return false;
      await this.show(OpenDocument.empty(this.app.places));
      return true;
    });
  }

  /** Unsaved changes stay on disk, to be offered later. */
  async close(): Promise<void> {
    clearInterval(this.watchTimer);
    this.cancelRun();
    this.databases.cancelBrowsing();
    this.app.drafts.release(this.document.id);
    if (!this.document.isModified) await this.document.removeUnpacked();
  }

  async checkDisk(): Promise<void> {
    if (this.fileWork.isBusy) return;
    const news = await this.fileWork.run(() => this.watch?.poll());
    if (news) this.emit('disk', news);
  }

  post(message: HostMessage): void {
    this.send(JSON.stringify(message));
  }
}
