export interface FileQuestion {
  title: string;
  access: 'read' | 'write';
  /** Without dots. None means any file. */
  extensions: string[];
  folder: string;
  /** Asks for a folder instead of a file. */
  isFolder?: boolean;
  /** The name to suggest for a new file. */
  name?: string;
}

export interface ChoiceQuestion {
  message: string;
  detail: string;
  /** The first is the default, and the last is what Escape gives. */
  buttons: string[];
  /** Makes the last button the default, so that a stray Enter allows nothing. */
  isRisky?: boolean;
}

export interface MenuCommand {
  id: string;
  title: string;
  /** The title of the menu that holds it. */
  menu: string;
  /** A separator is drawn between sections. */
  section?: string;
  /** In Electron's notation, such as "CmdOrCtrl+Shift+S". */
  shortcut?: string;
  enabled: boolean;
  checked?: boolean;
}

/**
 * What differs between a desktop window and a browser tab. On the desktop the questions are native
 * dialogs, which the page can neither answer nor forge.
 */
export interface Shell {
  pickFile(question: FileQuestion): Promise<string | undefined>;
  /** Gives the index of the chosen button. */
  choose(question: ChoiceQuestion): Promise<number>;
  desktop?: {
    openWindow(): void;
    setMenu(commands: MenuCommand[]): void;
    showDocument(file: string | undefined, isModified: boolean): void;
  };
}
