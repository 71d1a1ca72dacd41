import { z } from 'zod';
import { ownValue } from '../engine/json';
import { fail, problemOf } from '../engine/problems';
import type { App } from './app';
import { emptyPipeline, OpenDocument } from './files/open-document';
import type { Handler } from './handler';
import { handlers } from './handlers';
import type { Events } from './protocol';
import type { Shell } from './shell';
import type { HostMessage, RequestMessage } from './wire';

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
  private running?: AbortController;

  constructor(
    readonly app: App,
    readonly shell: Shell,
    private readonly send: (message: string) => void,
  ) {
    const { places } = app;
    const origin = { kind: 'new', name: 'Untitled' } as const;
    this.document = new OpenDocument(origin, places.home, emptyPipeline(), places);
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

  close(): void {
    this.cancelRun();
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
