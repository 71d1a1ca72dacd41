import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { isUri } from '../../engine/files/paths';
import { readPipeline } from '../../engine/pipeline/read-file';
import type { Pipeline } from '../../shared/pipeline';
import { fail } from '../../shared/problems';
import { staysWithin } from '../files/access';
import { pathParams, withOutputsIn } from '../files/path-params';
import { isArchive, unpack } from './unpack';

export interface Opened {
  pipeline: Pipeline;
  /** What its paths are relative to. */
  folder: string;
}

/** An archive reads only what it holds, and writes only in the folder where it lies. */
async function openArchive(file: string): Promise<Opened> {
  const { pipeline: packed, folder, root } = await unpack(file, tmpdir());
  process.once('exit', () => rmSync(root, { recursive: true, force: true }));
  const pipeline = withOutputsIn(packed, folder, dirname(file));
  for (const { node, access, path, stored } of pathParams(pipeline, folder)) {
    const isFine =
      access === 'read'
        ? isUri(path) || staysWithin(root, path)
        : staysWithin(dirname(file), path) && path !== file;
    if (isFine) continue;
    fail(
      'path-not-allowed',
      `"${node}" in this archive would ${access} "${stored}", which is not allowed for an archive. If you trust it, unzip it and run the pipeline inside.`,
    );
  }
  return { pipeline, folder };
}

export async function openPipeline(file: string): Promise<Opened> {
  if (await isArchive(file)) return openArchive(resolve(file));
  return { pipeline: await readPipeline(file), folder: dirname(resolve(file)) };
}
