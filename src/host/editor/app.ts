import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Engine } from '../../engine/service/engine';
import { Drafts } from '../files/drafts';
import type { OpenDocument } from '../files/open-document';
import { RecentFiles } from '../files/recent';
import type { Places } from '../places';
import { ConnectionStore, type KeyStore } from './connection-store';

const DAY_MS = 24 * 60 * 60 * 1000;

/** What all windows share. One engine means one memory budget. */
export class App {
  readonly engine: Engine;
  readonly places: Places;
  readonly recent: RecentFiles;
  readonly drafts: Drafts;
  readonly connections: ConnectionStore;
  readonly unpackFolder: string;

  constructor(packageFolder: string, places: Omit<Places, 'examples'>, keyStore?: KeyStore) {
    this.engine = new Engine({ workerFile: join(packageFolder, 'out/engine/worker.js') });
    this.places = { ...places, examples: join(packageFolder, 'resources/examples') };
    this.recent = new RecentFiles(places.data);
    this.drafts = new Drafts(places.data);
    this.connections = new ConnectionStore(places.data, keyStore);
    this.unpackFolder = join(places.data, 'unpacked');
  }

  /** Stores the user's permissions, so that opening this same version does not ask again. */
  async rememberTrust(document: OpenDocument): Promise<void> {
    const { origin, runsUnasked, savedHash: hash } = document;
    if (origin.kind !== 'file' && origin.kind !== 'archive') return;
    const trust = runsUnasked && hash ? { hash, allowed: document.grantsInUse() } : undefined;
    await this.recent.remember({ path: origin.path, trust });
  }

  /** Removes the unpacked archives that a crash left behind, unless unsaved work needs them. */
  async tidy(): Promise<void> {
    const needed = new Set((await this.drafts.abandoned()).map((draft) => draft.unpackedIn));
    for (const name of await readdir(this.unpackFolder).catch(() => [])) {
      const folder = join(this.unpackFolder, name);
      const found = await stat(folder).catch(() => undefined);
      if (found && Date.now() - found.mtimeMs > DAY_MS && !needed.has(folder))
        await rm(folder, { recursive: true }).catch(() => undefined);
    }
  }
}
