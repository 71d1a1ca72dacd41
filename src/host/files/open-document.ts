import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, isAbsolute, parse } from 'node:path';
import { fileIdentity } from '../../engine/files/identity';
import { formatPipeline, PIPELINE_VERSION } from '../../engine/pipeline/format';
import { readPipeline } from '../../engine/pipeline/read-file';
import { hashValue } from '../../engine/table/hash';
import type { Pipeline } from '../../shared/pipeline';
import { fail } from '../../shared/problems';
import type { DiskState, DocumentState, Origin } from '../file-protocol';
import type { Places } from '../places';
import { Access, isWithin, type Use } from './access';
import { guard, type Guarded } from './guard';
import { pathParams, storedPath, withOutputsIn, type PathParam } from './path-params';

export const contentHash = (pipeline: Pipeline): string => hashValue(formatPipeline(pipeline));

/** The pipeline in one window: where it came from, and what it may touch. */
export class OpenDocument {
  id: string = randomUUID();
  readonly access: Access;
  /** Where dialogs start, and where an example or archive saves its results. */
  readonly homeFolder: string;
  /** Every path that it has had, as undo may bring any of them back. */
  readonly pathsSeen = new Map<string, PathParam>();
  /** False for a file from elsewhere, until the user has pressed Run. */
  runsUnasked = true;
  isModified = false;
  /** The `contentHash` of its file when that was last read or written. */
  savedHash?: string;
  unpackedIn?: string;
  private lastLook?: { identity: string; hash?: string };

  constructor(
    readonly origin: Origin,
    /** What its paths are relative to. */
    readonly folder: string,
    /** As last sent by the window. */
    public pipeline: Pipeline,
    { home, examples, boundary }: Places,
  ) {
    const hasOwnFolder = origin.kind === 'file' || origin.kind === 'archive';
    this.homeFolder = hasOwnFolder ? dirname(origin.path) : this.isInAppFolder ? home : folder;
    const own = hasOwnFolder ? [folder] : boundary ? [boundary] : [];
    const write = origin.kind === 'archive' ? [this.homeFolder] : own;
    this.access = new Access({ free: { read: [...own, examples], write }, boundary });
    this.update(pipeline, false);
  }

  static empty(places: Places): OpenDocument {
    const pipeline = { kindling: PIPELINE_VERSION, nodes: [] };
    return new OpenDocument({ kind: 'new', name: 'Untitled' }, places.home, pipeline, places);
  }

  /** The file that Save writes to. */
  get file(): string | undefined {
    return this.origin.kind === 'file' ? this.origin.path : undefined;
  }

  /** Whether its folder is Kindling's and not the user's. */
  get isInAppFolder(): boolean {
    return this.origin.kind === 'archive' || this.origin.kind === 'example';
  }

  get name(): string {
    return this.origin.kind === 'new' ? this.origin.name : basename(this.origin.path);
  }

  /** Its name without an extension. */
  get stem(): string {
    return this.origin.kind === 'new' ? this.origin.name : parse(this.origin.path).name;
  }

  state(): DocumentState {
    const { id, origin, name, pipeline, isModified, runsUnasked } = this;
    return { id, origin, name, pipeline, isModified, runsUnasked };
  }

  update(pipeline: Pipeline, isModified: boolean): void {
    Object.assign(this, { pipeline, isModified });
    for (const use of pathParams(pipeline, this.folder)) this.notePath(use);
  }

  notePath(use: PathParam): void {
    this.pathsSeen.set(JSON.stringify([use.node, use.param, use.stored]), use);
  }

  /** The files that a pipeline in this window would really touch. */
  uses(pipeline = this.pipeline): PathParam[] {
    return pathParams(this.redirected(pipeline), this.folder).filter((use) => !use.isIdle);
  }

  grantsInUse(): Use[] {
    const granted = this.uses().filter((use) => this.access.isGranted(use));
    return granted.map(({ access, path }) => ({ access, path }));
  }

  /** Every pipeline from the window passes through here before an engine sees it. */
  guard(pipeline: Pipeline): Guarded {
    return guard(this.redirected(pipeline), this.folder, this.access);
  }

  requireTrust(): void {
    if (!this.runsUnasked)
      fail('not-trusted', 'A pipeline from elsewhere runs only once you have pressed Run.');
  }

  /** Gives back a path from the window, provided that the user has chosen or dropped it. */
  chosen(path: string): string {
    if (!isAbsolute(path) || !this.access.isGranted({ access: 'read', path }))
      fail('path-not-allowed', `"${path}" is not a file that you have chosen.`);
    return path;
  }

  /** The value of a path parameter that names `path`. */
  pathToStore(path: string): string {
    return this.file || (!this.isInAppFolder && isWithin(this.folder, path))
      ? storedPath(this.folder, path)
      : path;
  }

  /** A file that was only touched or reformatted has not changed. */
  async changeOnDisk(): Promise<DiskState['pipeline']> {
    const { file } = this;
    if (!file) return undefined;
    if (!existsSync(file)) return 'gone';
    const identity = fileIdentity(file);
    if (this.lastLook?.identity !== identity) {
      const hash = await readPipeline(file).then(contentHash, () => undefined);
      this.lastLook = { identity, hash };
    }
    return this.lastLook.hash === this.savedHash ? undefined : 'changed';
  }

  async removeUnpacked(): Promise<void> {
    if (this.unpackedIn) await rm(this.unpackedIn, { recursive: true }).catch(() => undefined);
  }

  private redirected(pipeline: Pipeline): Pipeline {
    return this.isInAppFolder ? withOutputsIn(pipeline, this.folder, this.homeFolder) : pipeline;
  }
}
