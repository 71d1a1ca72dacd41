import { mkdtemp, rm } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

/** A folder for what Kindling remembers but can do without. It may not exist yet. */
export function getCacheFolder(name: string): string {
  const { KINDLING_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(
    KINDLING_CACHE_DIR ?? join(XDG_CACHE_HOME ?? LOCALAPPDATA ?? usual, 'kindling'),
    name,
  );
}

/** A private temporary folder, which the caller must remove. */
export async function makeScratch(): Promise<{ folder: string; remove(): Promise<void> }> {
  const folder = await mkdtemp(join(tmpdir(), 'kindling-'));
  return { folder, remove: () => rm(folder, { recursive: true, force: true }) };
}
