import type { z } from 'zod';
import type { Eventually } from '../../shared/eventually';
import type { Workspace } from '../editor/workspace';
import type { ArgsOf, ReplyOf, RequestName } from '../protocol';

export interface Handler<Args, Reply> {
  args: z.ZodType<Args>;
  handle(args: Args, workspace: Workspace): Eventually<Reply>;
}

/** A table that answers the named requests. Each table has a line in `handlers/index.ts`. */
export type Handlers<Names extends RequestName> = {
  [Name in Names]: Handler<ArgsOf<Name>, ReplyOf<Name>>;
};
