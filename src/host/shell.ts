export interface FileQuestion {
  title: string;
  access: 'read' | 'write';
  /** Without dots. None means any file. */
  extensions: string[];
  folder: string;
  /** The name to suggest for a new file. */
  name?: string;
}

export interface ChoiceQuestion {
  message: string;
  detail: string;
  /** The first is the default, and the last is what Escape gives. */
  buttons: string[];
}

export interface MenuCommand {
  id: string;
  title: string;
  /** The title of the menu that holds it. */
  menu: string;
  /** A line parts neighbours of different sections. */
  section?: string;
  /** Such as "Mod+Shift+S", where Mod is Command or Ctrl. */
  shortcut?: string;
  enabled: boolean;
  checked?: boolean;
}

export const TEXT_EDITS = ['undo', 'redo', 'cut', 'copy', 'paste', 'selectAll'] as const;
export type TextEdit = (typeof TEXT_EDITS)[number];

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
    editText(edit: TextEdit): void;
    showDocument(file: string | undefined, isModified: boolean): void;
  };
}
