import { z } from 'zod';
import { ownValue } from '../shared/json';
import { fail, problemOf } from '../shared/problems';
import type { App } from './app';
import type { DocumentState } from './file-protocol';
import { DiskWatch } from './files/disk-watch';
import { OpenDocument } from './files/open-document';
import { settleChanges } from './files/saving';
import type { Handler } from './handler';
import { handlers } from './handlers';
import type { Events } from './protocol';
import { Queue } from './queue';
import type { Shell } from './shell';
import type { HostMessage, RequestMessage } from './wire';

const WATCH_MS = 1000;

const requestSchema = z.object({ id: z.number(), name: z.string(), args: z.unknown() });

function parseRequest(text: unknown): RequestMessage | undefined {
  try {
    return requestSchema.parse(JSON.parse(z.string().parse(text)));
  } catch {
    return undefined;
  }
}

/** The host's side of one window, whatever the transport. Nothing that arrives is trusted. */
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
  private readonly watchTimer = setInterval(() => void this.lookAtDisk(), WATCH_MS).unref();
  private running?: AbortController;

  constructor(
    readonly app: App,
    readonly shell: Shell,
    private readonly send: (message: string) => void,
  ) {
    this.document = OpenDocument.empty(app.places);
  }

  async receive(text: unknown): Promise<void> {
    const request = parseRequest(text);
    if (!request) return;
    const { id, name, args } = request;
    try {
      this.post({ id, reply: await this.answer(name, args) });
    } catch (error) {
      this.post({ id, error: problemOf(error).message });
    }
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
    if (asks && !(await settleChanges(this))) {
      if (!next.isModified) await next.removeUnpacked();
      return null;
    }
    this.cancelRun();
    // The user has just saved the very file that was being opened, so `next` is out of date.
    const wasJustSaved = this.document !== before && this.document.file === next.file;
    if (!wasJustSaved) await this.show(next);
    return this.document.state();
  }

  /** Lets go of the present document, which has been saved or given up, for `next`. */
  async show(next: OpenDocument): Promise<void> {
    const before = this.document;
    this.document = next;
    this.isBlank = false;
    this.watchAfresh();
    this.shell.desktop?.showDocument(next.file, next.isModified);
    await Promise.all([
      this.app.drafts.discard(before.id),
      before.removeUnpacked(),
      // The next edit tries again, and reports a failure.
      this.app.drafts.keep(next).catch(() => undefined),
    ]);
  }

  /** For a page that knows nothing yet of missing or changed files. */
  watchAfresh(): void {
    this.watch = new DiskWatch(this.document);
  }

  pageCrashed(): void {
    this.cancelRun();
    // The run may have been the cause.
    this.document.runsUnasked = false;
    this.notice = 'The window crashed and has been reloaded. Your pipeline is as you left it.';
  }

  /** Before a window closes: asks about unsaved changes, and tells whether to go on. */
  settle(): Promise<boolean> {
    return this.fileWork.run(async () => {
      if (!(await settleChanges(this))) return false;
      await this.show(OpenDocument.empty(this.app.places));
      return true;
    });
  }

  /** Changes that were not settled stay on disk, to be offered later. */
  async close(): Promise<void> {
    clearInterval(this.watchTimer);
    this.cancelRun();
    this.app.drafts.release(this.document.id);
    if (!this.document.isModified) await this.document.removeUnpacked();
  }

  async lookAtDisk(): Promise<void> {
    if (this.fileWork.isBusy) return;
    const news = await this.fileWork.run(() => this.watch?.news());
    if (news) this.emit('disk', news);
  }

  private answer(name: string, args: unknown): unknown {
    const handler = ownValue(handlers as Record<string, Handler<unknown, unknown>>, name);
    const parsed = handler?.args.safeParse(args);
    if (!handler || !parsed?.success)
      fail('bad-request', `"${name}" with these arguments is not a request that Kindling answers.`);
    return handler.handle(parsed.data, this);
  }

  private post(message: HostMessage): void {
    this.send(JSON.stringify(message));
  }
}
