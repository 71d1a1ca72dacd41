import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { FileQuestion, Shell } from '../shell';

/** Like `pickFile`, but a file to write always gets a matching extension. */
export async function askForFile(
  shell: Shell,
  question: FileQuestion,
): Promise<string | undefined> {
  const { access, extensions } = question;
  const picked = await shell.pickFile(question);
  if (!picked || access === 'read') return picked;
  const fits =
    extensions.length === 0 ||
    extensions.some((extension) => picked.toLowerCase().endsWith(`.${extension}`));
  const path = fits ? picked : `${picked}.${extensions[0]}`;
  // A native dialog has already asked about the exact name that was typed.
  if (!existsSync(path) || (fits && shell.desktop)) return path;
  const answer = await shell.choose({
    message: `Replace "${basename(path)}"?`,
    detail: 'A file of that name is already in this folder.',
    buttons: ['Replace', 'Cancel'],
  });
  return answer === 0 ? path : undefined;
}
