import { join } from 'node:path';
import { dialog, type BrowserWindow } from 'electron';
import type { ChoiceQuestion, FileQuestion } from '../host/shell';

export async function pickFile(
  window: BrowserWindow,
  { title, access, extensions, folder, isFolder, name = '' }: FileQuestion,
): Promise<string | undefined> {
  const fitting = { name: extensions.map((extension) => `.${extension}`).join(' '), extensions };
  const filters = [
    ...(extensions.length > 0 ? [fitting] : []),
    { name: 'All files', extensions: ['*'] },
  ];
  const options = { title, filters, defaultPath: join(folder, name) };
  if (access === 'read') {
    const { filePaths } = await dialog.showOpenDialog(window, {
      ...options,
      ...(isFolder && { filters: [] }),
      properties: [isFolder ? 'openDirectory' : 'openFile'],
    });
    return filePaths.at(0);
  }
  const { filePath } = await dialog.showSaveDialog(window, {
    ...options,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return filePath || undefined;
}

export async function choose(window: BrowserWindow, question: ChoiceQuestion): Promise<number> {
  const { message, detail, buttons, isRisky } = question;
  const last = buttons.length - 1;
  const { response } = await dialog.showMessageBox(window, {
    message,
    detail,
    buttons,
    type: isRisky ? 'warning' : 'question',
    title: 'Kindling',
    defaultId: isRisky ? last : 0,
    cancelId: last,
    noLink: true,
  });
  return response;
}
