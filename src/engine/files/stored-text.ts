import { readFile, stat } from 'node:fs/promises';
import { fail } from '../../shared/problems';

function decodeText(bytes: Buffer, path: string): string {
  const mark = bytes.subarray(0, 2).toString('hex');
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return fail('damaged-file', `"${path}" is not UTF-8 text. If you edited it, save it as UTF-8.`);
  }
}

/** The text of a pipeline or model file, also as Notepad or PowerShell saves it. */
export async function readStoredText(path: string, maxBytes: number): Promise<string> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) fail('file-not-found', `There is no file "${path}".`);
  if (found.size > maxBytes) {
    fail(
      'too-large',
      `"${path}" is larger than the ${maxBytes / 2 ** 20} MB limit for such a file. Is it the right file?`,
    );
  }
  const bytes = await readFile(path).catch((error: Error) =>
    fail('cannot-read', `"${path}" cannot be read: ${error.message}.`),
  );
  return decodeText(bytes, path);
}
