import { z } from 'zod';
import { registry } from '../../engine/nodes/registry';
import { applyFix } from '../../engine/pipeline/fixes';
import { layOut } from '../../engine/pipeline/layout';
import type { Json } from '../../shared/json';
import type { Fix } from '../../shared/problems';
import { pipelineArg } from '../arguments';
import type { Handlers } from './handler';

// Requests arrive as JSON, and zod's own JSON type would drop a column named `__proto__`.
const json = z.custom<Json>((value) => value !== undefined);

const fix: z.ZodType<Fix> = z.intersection(
  z.object({ label: z.string() }),
  z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('set-param'), param: z.string(), value: json }),
    z.object({
      kind: z.literal('set-param-above'),
      type: z.string(),
      param: z.string(),
      value: json,
    }),
    z.object({
      kind: z.literal('insert-before'),
      type: z.string(),
      params: z.record(z.string(), json),
      above: z.string().optional(),
    }),
    z.object({
      kind: z.literal('move-after-split'),
      filters: z.tuple([z.string(), z.string()]).optional(),
    }),
    z.object({ kind: z.literal('move-node'), node: z.string(), after: z.string() }),
    z.object({
      kind: z.literal('expand'),
      steps: z.array(z.object({ type: z.string(), params: z.record(z.string(), json) })).min(1),
    }),
    z.object({
      kind: z.literal('drop-feature'),
      vector: z.string(),
      inputs: z.array(z.string()),
      column: z.string().optional(),
    }),
  ]),
);

export const graphHandlers: Handlers<'layOut' | 'applyFix'> = {
  layOut: {
    args: z.object({ pipeline: pipelineArg, all: z.boolean() }),
    handle: ({ pipeline, all }) => layOut(pipeline, all),
  },
  applyFix: {
    args: z.object({ pipeline: pipelineArg, node: z.string(), fix }),
    handle: ({ pipeline, node, fix }) => applyFix(pipeline, node, fix, registry),
  },
};
