import { chmod, mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fail } from '../../shared/problems';
import { namePartialFile, removeAbandonedFiles, trackPartialFile } from './partial-files';

const NO_PERMISSION = 'there is no permission to write there';
const CAUSES: [RegExp, string][] = [
  [/ENOSPC|EDQUOT|EFBIG|No space left/, 'the disk is full'],
  [/EROFS|Read-only file system/, 'the folder is read-only'],
  [/EACCES|EPERM|Permission denied/, NO_PERMISSION],
  [/EISDIR/, 'a folder has that name'],
  [/ENOTDIR|EEXIST/, 'a file stands where its folder should be'],
  [/EBUSY/, 'another program has it open'],
];

async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}

/** `write` fills a temporary file, which replaces `path` only when whole. */
export async function writeAtomically(
  path: string,
  write: (temporary: string) => Promise<unknown>,
): Promise<void> {
  const target = await realpath(path).catch(() => path);
  await removeAbandonedFiles(dirname(target));
  const temporary = namePartialFile(target);
  const untrack = trackPartialFile(temporary);
  try {
    await mkdir(dirname(target), { recursive: true });
    await write(temporary);
    await flush(temporary);
    const earlier = await stat(target).catch(() => undefined);
    if (earlier?.isFile()) await chmod(temporary, earlier.mode);
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = CAUSES.find(([pattern]) => pattern.test(code ?? message))?.[1];
    if (!cause) throw error;
    fail(
      'cannot-write',
      `"${path}" was not saved, because ${cause}. Any earlier version is unchanged.`,
    );
  } finally {
    await untrack();
  }
}
