import { join } from 'node:path';
import { z } from 'zod';
import { Queue } from '../queue';
import { useSchema } from './access';
import { StoredJson } from './stored-json';

const MAX_RECENT_FILES = 200;

const entrySchema = z.object({
  path: z.string(),
  /** Present once the user has run or written the version with this hash. */
  trust: z.object({ hash: z.string(), allowed: z.array(useSchema) }).optional(),
});
export type RecentFile = z.infer<typeof entrySchema>;

const stored = new StoredJson(
  { noun: 'list of recent files', field: 'kindlingRecent', migrations: [], deepestNesting: 8 },
  z.object({ files: z.array(entrySchema) }),
);

/** The files opened lately, newest first, with what the user has allowed each to do. */
export class RecentFiles {
  private readonly queue = new Queue();
  private readonly file: string;

  constructor(dataFolder: string) {
    this.file = join(dataFolder, 'recent.json');
  }

  list(): Promise<RecentFile[]> {
    return this.queue.run(async () => (await stored.read(this.file))?.files ?? []);
  }

  async find(path: string): Promise<RecentFile | undefined> {
    return (await this.list()).find((entry) => entry.path === path);
  }

  /** Never fails: the list is a convenience, and must not stop an Open or a Save. */
  remember(entry: RecentFile): Promise<void> {
    return this.queue.run(async () => {
      const others = (await stored.read(this.file))?.files.filter((old) => old.path !== entry.path);
      const files = [entry, ...(others ?? [])].slice(0, MAX_RECENT_FILES);
      await stored.write(this.file, { files }).catch(() => undefined);
    });
  }
}
