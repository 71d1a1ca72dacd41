import type { ElectronApplication } from '@playwright/test';

interface Script {
  files: (string | null)[];
  buttons: string[];
  asked: string[];
}

declare global {
  var dialogScript: Script;
}

export interface Dialogs {
  /** The next Open or Save dialog gives this path; null cancels it. */
  willPick(path: string | null): Promise<void>;
  /** The next message box is answered with this button. */
  willPress(button: string): Promise<void>;
  /** The text of every message box so far. */
  asked(): Promise<string[]>;
}

/** Replaces the native dialogs in the main process. One that has no answer waiting is cancelled. */
export async function stubDialogs(app: ElectronApplication): Promise<Dialogs> {
  await app.evaluate(({ dialog }) => {
    const script: Script = (globalThis.dialogScript = { files: [], buttons: [], asked: [] });
    Object.assign(dialog, {
      async showOpenDialog() {
        const path = script.files.shift();
        return { canceled: !path, filePaths: path ? [path] : [] };
      },
      async showSaveDialog() {
        const path = script.files.shift();
        return { canceled: !path, filePath: path ?? '' };
      },
      async showMessageBox(_: unknown, box: Electron.MessageBoxOptions) {
        script.asked.push(`${box.message}\n${box.detail}`);
        const index = box.buttons?.indexOf(script.buttons.shift() ?? '') ?? -1;
        return { response: index < 0 ? box.cancelId : index };
      },
    });
  });
  return {
    willPick: (path) => app.evaluate((_, next) => void dialogScript.files.push(next), path),
    willPress: (button) => app.evaluate((_, next) => void dialogScript.buttons.push(next), button),
    asked: () => app.evaluate(() => dialogScript.asked),
  };
}
