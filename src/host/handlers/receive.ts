import { z } from 'zod';
import { ownValue } from '../../shared/json';
import { fail, toProblem } from '../../shared/problems';
import type { Workspace } from '../editor/workspace';
import type { RequestMessage } from '../wire';
import type { Handler } from './handler';
import { handlers } from './index';

const requestSchema = z.object({ id: z.number(), name: z.string(), args: z.unknown() });

function parseRequest(text: unknown): RequestMessage | undefined {
  try {
    return requestSchema.parse(JSON.parse(z.string().parse(text)));
  } catch {
    return undefined;
  }
}

function answer({ name, args }: RequestMessage, workspace: Workspace): unknown {
  const handler = ownValue(handlers as Record<string, Handler<unknown, unknown>>, name);
  const parsed = handler?.args.safeParse(args);
  if (!handler || !parsed?.success)
    fail('bad-request', `"${name}" with these arguments is not a request that Kindling answers.`);
  return handler.handle(parsed.data, workspace);
}

/** Answers one message from a window. Nothing in it is trusted. */
export async function receive(workspace: Workspace, text: unknown): Promise<void> {
  const request = parseRequest(text);
  if (!request) return;
  try {
    workspace.post({ id: request.id, reply: await answer(request, workspace) });
  } catch (error) {
    workspace.post({ id: request.id, error: toProblem(error).message });
  }
}
