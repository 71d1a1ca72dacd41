import type { LucideIcon } from 'lucide-react';

export type MenuName = 'File' | 'Edit' | 'View' | 'Run' | 'Help';

/** One action, for the keyboard, the menus and the command palette alike. */
export interface Command {
  id: string;
  title: string;
  menu: MenuName;
  /** Within a menu, a line separates one section from the next. */
  section?: string;
  /** In Electron's notation, such as "CmdOrCtrl+Shift+S". The window handles the keys itself. */
  shortcut?: string;
  /** More keys that do the same, and are not shown. */
  otherShortcuts?: string[];
  /** Its keys act only while the canvas has the focus, so that text fields keep theirs. */
  canvasOnly?: boolean;
  icon?: LucideIcon;
  enabled?(): boolean;
  checked?(): boolean;
  /** A rejection is shown to the user. */
  run(): unknown;
}
