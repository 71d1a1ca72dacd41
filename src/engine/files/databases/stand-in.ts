import { constants, copyFile, chmod, realpath, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { fail } from '../../../shared/problems';
import { fileIdentity, listDatabaseLogs } from '../identity';
import { makeScratch } from '../scratch';

/** A database file with its logs in a private folder, where a library may lock it. */
export interface StandIn {
  path: string;
  /** Fails if the original has changed, because what was read may then mix two versions. */
  checkUnchanged(): void;
  remove(): Promise<void>;
}

async function copyPrivately(from: string, to: string): Promise<void> {
  await copyFile(from, to, constants.COPYFILE_FICLONE);
  await chmod(to, 0o600);
}

/** With `mayLink`, the caller must open it read-only: it is a link where the system allows that. */
export async function createStandIn(
  original: string,
  name: string,
  mayLink: boolean,
): Promise<StandIn> {
  const identity = fileIdentity(original);
  const checkUnchanged = (): void => {
    if (fileIdentity(original) === identity) return;
    fail('file-changed', 'Another program changed the database while it was read. Run again.');
  };
  const { folder, remove } = await makeScratch();
  const path = join(folder, name);
  try {
    const source = await realpath(original);
    const copy = (): Promise<void> => copyPrivately(source, path);
    await (mayLink ? symlink(source, path).catch(copy) : copy());
    for (const log of listDatabaseLogs(source)) await copyPrivately(log.path, path + log.suffix);
    return { path, checkUnchanged, remove };
  } catch (error) {
    await remove();
    checkUnchanged();
    const remedy = 'Close any program that has it open, and check the free disk space.';
    const message = `"${original}" cannot be read (${(error as Error).message}). ${remedy}`;
    return fail('cannot-read', message, { param: 'path' });
  }
}
