import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { z } from 'zod';
import { writeAtomically } from '../../engine/files/atomic';
import { currentVersion, migrateStored, type StoredFormat } from '../../engine/files/stored-format';
import { readStoredText } from '../../engine/files/stored-text';
import { LIMITS } from '../../shared/limits';
import { toProblem } from '../../shared/problems';

/** One kind of Kindling's own small files, which carry a format version as pipelines do. */
export class StoredJson<T extends object> {
  constructor(
    private readonly format: StoredFormat,
    private readonly schema: z.ZodType<T>,
  ) {}

  /** Undefined for a file that is absent, damaged or newer. */
  read(path: string): Promise<T | undefined> {
    return this.parse(path).catch(() => undefined);
  }

  /** A file from a newer Kindling is left as it is. */
  async write(path: string, value: T, mode?: number): Promise<void> {
    const code = await this.parse(path).catch((error: unknown) => toProblem(error).code);
    if (code === 'newer-format') return;
    const text = JSON.stringify({ [this.format.field]: currentVersion(this.format), ...value });
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeAtomically(path, (temporary) => writeFile(temporary, text, { mode }));
  }

  private async parse(path: string): Promise<T> {
    const text = await readStoredText(path, 2 * LIMITS.pipelineBytes);
    return this.schema.parse(migrateStored(text, this.format));
  }
}
