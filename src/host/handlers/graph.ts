import { z } from 'zod';
import { applyFix } from '../../engine/pipeline/fixes';
import { layOut } from '../../engine/pipeline/layout';
import type { Fix } from '../../engine/problems';
import { pipelineArg, type Handlers } from '../handler';

const fixKind = <Kind extends string, Shape extends z.ZodRawShape>(
  kind: Kind,
  shape: Shape,
): z.ZodObject<{ kind: z.ZodLiteral<Kind>; label: z.ZodString } & Shape> =>
  z.object({ kind: z.literal(kind), label: z.string(), ...shape });

// Requests arrive as JSON, and zod's own JSON type would drop a column named `__proto__`.
const json = z.custom<never>((value) => value !== undefined);

const fix: z.ZodType<Fix> = z.union([
  fixKind('set-param', { param: z.string(), value: json }),
  fixKind('insert-before', { type: z.string(), params: z.record(z.string(), json) }),
  fixKind('move-after-split', {}),
  fixKind('drop-feature', { column: z.string() }),
]);

export const graphHandlers: Handlers<'layOut' | 'applyFix'> = {
  layOut: {
    args: z.object({ pipeline: pipelineArg, all: z.boolean() }),
    handle: ({ pipeline, all }) => layOut(pipeline, all),
  },
  applyFix: {
    args: z.object({ pipeline: pipelineArg, node: z.string(), fix }),
    handle: ({ pipeline, node, fix }) => applyFix(pipeline, node, fix),
  },
};
