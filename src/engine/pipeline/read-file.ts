import { LIMITS } from '../../shared/limits';
import type { Pipeline } from '../../shared/pipeline';
import { readStoredText } from '../files/stored-text';
import { parsePipeline } from './format';

export async function readPipeline(path: string): Promise<Pipeline> {
  return parsePipeline(await readStoredText(path, LIMITS.pipelineBytes));
}
