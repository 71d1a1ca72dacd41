import { fileIdentity } from '../../engine/files/identity';
import { isMissing } from '../../engine/files/parts';
import { isUri } from '../../engine/files/paths';
import type { Pipeline } from '../../shared/pipeline';
import type { DiskState } from '../file-protocol';
import type { OpenDocument } from './open-document';
import type { PathParam } from './path-params';

/**
 * Compares one document's files with how they last were. It is polled, because the system's own
 * notices miss network drives and files that are replaced by a rename.
 */
export class DiskWatch {
  private readonly identities = new Map<string, string>();
  private lastState = JSON.stringify({ missing: [], changed: [] });

  constructor(private readonly document: OpenDocument) {}

  /** Call it before the engine reads these files, so that no change falls before the first poll. */
  follow(pipeline: Pipeline): PathParam[] {
    const { document, identities } = this;
    const reads = document
      .uses(pipeline)
      .filter((use) => use.access === 'read' && !isUri(use.path))
      .filter((use) => document.access.verdict(use) === 'allowed');
    for (const { path } of reads)
      if (!identities.has(path)) identities.set(path, fileIdentity(path));
    return reads;
  }

  /** Returns undefined if nothing has changed. */
  async poll(): Promise<DiskState | undefined> {
    const { document, identities } = this;
    const reads = this.follow(document.pipeline);
    const missing = reads.filter(({ path }) => isMissing(path));
    const changed = reads.filter((use) => {
      const before = identities.get(use.path);
      identities.set(use.path, fileIdentity(use.path));
      return before !== identities.get(use.path) && !missing.includes(use);
    });
    const state: DiskState = {
      pipeline: await document.changeOnDisk(),
      missing: missing.map(({ node, param, stored }) => ({ node, param, stored })),
      changed: changed.map(({ stored }) => stored),
    };
    const isNew = JSON.stringify(state) !== this.lastState;
    this.lastState = JSON.stringify({ ...state, changed: [] });
    return isNew ? state : undefined;
  }
}
