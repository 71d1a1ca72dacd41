import { readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { pipelineArg } from '../arguments';
import { Queue } from '../queue';
import { useSchema } from './access';
import type { OpenDocument } from './open-document';
import { StoredJson } from './stored-json';

const draftSchema = z.object({
  time: z.number(),
  name: z.string(),
  origin: z.union([
    z.object({ kind: z.literal('new'), name: z.string() }),
    z.object({ kind: z.enum(['file', 'archive', 'example']), path: z.string() }),
  ]),
  folder: z.string(),
  unpackedIn: z.string().optional(),
  savedHash: z.string().optional(),
  allowed: z.array(useSchema),
  pipeline: pipelineArg,
});
export type Draft = z.infer<typeof draftSchema> & { id: string };

const stored = new StoredJson(
  { noun: 'record of unsaved work', field: 'kindlingUnsaved', migrations: [], deepestNesting: 70 },
  draftSchema,
);

/** Unsaved work, one file a document. What no open window holds was left by a crash. */
export class Drafts {
  private readonly queue = new Queue();
  private readonly held = new Set<string>();
  private readonly waiting = new Set<string>();
  private readonly folder: string;

  constructor(dataFolder: string) {
    this.folder = join(dataFolder, 'unsaved');
  }

  /** Brings the record up to date. Calls made while one is waiting share its write. */
  async keep(document: OpenDocument): Promise<void> {
    const { id } = document;
    this.held.add(id);
    if (this.waiting.has(id)) return;
    this.waiting.add(id);
    await this.queue.run(() => {
      this.waiting.delete(id);
      if (!document.isModified) return rm(this.getPath(id), { force: true });
      const { name, origin, folder, unpackedIn, savedHash, pipeline } = document;
      const allowed = document.grantsInUse();
      const draft = { name, origin, folder, unpackedIn, savedHash, allowed, pipeline };
      return stored.write(this.getPath(id), { time: Date.now(), ...draft });
    });
  }

  /** Its window has gone without a decision, so the work will be offered. */
  release(id: string): void {
    this.held.delete(id);
  }

  discard(id: string): Promise<void> {
    this.held.delete(id);
    return this.queue.run(() => rm(this.getPath(id), { force: true }).catch(() => undefined));
  }

  abandoned(): Promise<Draft[]> {
    return this.queue.run(async () => {
      const drafts: Draft[] = [];
      for (const name of await readdir(this.folder).catch(() => [])) {
        const id = basename(name, '.json');
        if (name.startsWith('.') || this.held.has(id)) continue;
        const draft = await stored.read(this.getPath(id));
        if (draft) drafts.push({ ...draft, id });
      }
      return drafts.sort((a, b) => b.time - a.time);
    });
  }

  private getPath(id: string): string {
    return join(this.folder, `${id}.json`);
  }
}
