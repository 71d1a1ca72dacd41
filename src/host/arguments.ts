import { z } from 'zod';
import { validatePipeline } from '../engine/pipeline/format';

export const pipelineArg = z.unknown().transform(validatePipeline);

export const pathArg = z
  .string()
  .min(1)
  .max(4096)
  .refine((path) => !path.includes('\0'));
