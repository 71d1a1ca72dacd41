import { dirname, resolve } from 'node:path';
import type { Pipeline } from '../engine/pipeline/document';
import { readPipeline } from '../engine/pipeline/read-file';

export interface Opened {
  pipeline: Pipeline;
  /** What its paths are relative to. */
  folder: string;
}

export async function openPipeline(file: string): Promise<Opened> {
  return { pipeline: await readPipeline(file), folder: dirname(resolve(file)) };
}
