import { basename, dirname } from 'node:path';
import type { Pipeline } from '../../engine/pipeline/document';
import { PIPELINE_VERSION } from '../../engine/pipeline/format';
import { resolveIn } from '../../engine/pipeline/paths';
import type { Places } from '../app';
import type { DocumentState, Origin } from '../file-protocol';
import { Access, isWithin } from './access';
import { guard, type Guarded } from './guard';
import { pathParams, storedPath, withPaths, type PathParam } from './path-params';

export const emptyPipeline = (): Pipeline => ({ kindling: PIPELINE_VERSION, nodes: [] });

/** Archives and examples are only read, so what they save to a path inside them goes to `to`. */
export function withOutputsIn(pipeline: Pipeline, folder: string, to: string): Pipeline {
  return withPaths(pipeline, folder, ({ access, path, stored }) =>
    access === 'write' && isWithin(folder, path) ? resolveIn(to, storedPath(folder, path)) : stored,
  );
}

/** The pipeline in one window: where it came from, and what it may touch. */
export class OpenDocument {
  readonly access: Access;
  /** Where its results and, at first, its file are saved. */
  readonly homeFolder: string;
  /** False for a file from elsewhere, until the user has pressed Run. */
  runsUnasked = true;
  isModified = false;
  /** The `fileIdentity` of its file when that was last read or written. */
  identity?: string;

  constructor(
    readonly origin: Origin,
    /** What its paths are relative to. */
    readonly folder: string,
    /** As last heard from the window. */
    public pipeline: Pipeline,
    { home, examples, boundary }: Places,
  ) {
    const hasOwnFolder = origin.kind === 'file' || origin.kind === 'archive';
    this.homeFolder = hasOwnFolder ? dirname(origin.path) : this.isBorrowed ? home : folder;
    const own = hasOwnFolder ? [folder] : boundary ? [boundary] : [];
    const write = origin.kind === 'archive' ? [this.homeFolder] : own;
    this.access = new Access({ free: { read: [...own, examples], write }, boundary });
  }

  /** The file that Save writes to. */
  get file(): string | undefined {
    return this.origin.kind === 'file' ? this.origin.path : undefined;
  }

  /** Whether its folder is Kindling's and not the user's. */
  get isBorrowed(): boolean {
    return this.origin.kind === 'archive' || this.origin.kind === 'example';
  }

  get name(): string {
    return this.origin.kind === 'new' ? this.origin.name : basename(this.origin.path);
  }

  state(): DocumentState {
    const { origin, name, pipeline, isModified, runsUnasked } = this;
    return { origin, name, pipeline, isModified, runsUnasked };
  }

  /** The files that `pipeline` would really touch. */
  uses(pipeline = this.pipeline): PathParam[] {
    return pathParams(this.redirected(pipeline), this.folder).filter((use) => !use.bypass);
  }

  /** Every pipeline from the window passes through here before an engine sees it. */
  guard(pipeline: Pipeline): Guarded {
    return guard(this.redirected(pipeline), this.folder, this.access);
  }

  /** The value of a path parameter that names `path`. */
  pathToStore(path: string): string {
    return this.file || (!this.isBorrowed && isWithin(this.folder, path))
      ? storedPath(this.folder, path)
      : path;
  }

  private redirected(pipeline: Pipeline): Pipeline {
    return this.isBorrowed ? withOutputsIn(pipeline, this.folder, this.homeFolder) : pipeline;
  }
}
