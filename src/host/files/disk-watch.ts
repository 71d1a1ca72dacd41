import { existsSync } from 'node:fs';
import { fileIdentity } from '../../engine/files/identity';
import { isUri } from '../../engine/pipeline/paths';
import type { DiskState } from '../file-protocol';
import type { OpenDocument } from './open-document';

/**
 * Compares one document's files with how they last were. It is polled, because the system's own
 * notices miss network drives and files that are replaced by a rename.
 */
export class DiskWatch {
  private identities = new Map<string, string>();
  private lastNews = JSON.stringify({ missing: [], changed: [] });

  constructor(private readonly document: OpenDocument) {}

  /** Undefined while there is nothing new to say. */
  async news(): Promise<DiskState | undefined> {
    const { document, identities: before } = this;
    const reads = document
      .uses()
      .filter((use) => use.access === 'read' && !isUri(use.path))
      .filter((use) => document.access.verdict(use) === 'allowed');
    this.identities = new Map(reads.map(({ path }) => [path, fileIdentity(path)]));

    const missing = reads.filter(({ path }) => !existsSync(path));
    const changed = reads
      .filter((use) => !missing.includes(use) && before.has(use.path))
      .filter(({ path }) => before.get(path) !== this.identities.get(path));
    const state: DiskState = {
      pipeline: await document.changeOnDisk(),
      missing: missing.map(({ node, param, stored }) => ({ node, param, stored })),
      changed: [...new Set(changed.map(({ stored }) => stored))],
    };
    const isNew = JSON.stringify(state) !== this.lastNews;
    this.lastNews = JSON.stringify({ ...state, changed: [] });
    return isNew ? state : undefined;
  }
}
