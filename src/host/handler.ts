import { z } from 'zod';
import { validPipeline } from '../engine/pipeline/format';
import type { Eventually } from '../shared/eventually';
import type { ArgsOf, ReplyOf, RequestName } from './protocol';
import type { Workspace } from './workspace';

export interface Handler<Args, Reply> {
  args: z.ZodType<Args>;
  handle(args: Args, workspace: Workspace): Eventually<Reply>;
}

/** A table that answers the named requests. Each table has a line in `handlers/index.ts`. */
export type Handlers<Names extends RequestName> = {
  [Name in Names]: Handler<ArgsOf<Name>, ReplyOf<Name>>;
};

export const pipelineArg = z.unknown().transform(validPipeline);
export const pathArg = z
  .string()
  .min(1)
  .max(4096)
  .refine((path) => !path.includes('\0'));
