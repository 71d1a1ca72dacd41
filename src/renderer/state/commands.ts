import type { LucideIcon } from 'lucide-react';
import { useSyncExternalStore } from 'react';
import { toastError, type MenuEntry, type MenuItem } from '../ui';
import { formatShortcut, isCanvasFocused, isTextField, matchesShortcut } from '../ui/keys';
import { host } from './bridge';
import { useDocument } from './document';
import { useFiles } from './files';
import { usePreferences } from './preferences';
import { useRun } from './results';

type MenuName = 'File' | 'Edit' | 'View' | 'Run' | 'Help';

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

const commands = new Map<string, Command>();

/** These raise clipboard events, or have their own meaning in a text field. */
const CLIPBOARD_KEYS = ['CmdOrCtrl+X', 'CmdOrCtrl+C', 'CmdOrCtrl+V'];
const TEXT_COMMANDS = ['undo', 'redo'];

export const allCommands = (): Command[] => [...commands.values()];
export const findCommand = (id: string): Command | undefined => commands.get(id);
export const isEnabled = (command: Command | undefined): boolean =>
  command !== undefined && (command.enabled?.() ?? true);

export async function runCommand(id: string): Promise<void> {
  const command = commands.get(id);
  try {
    if (isEnabled(command)) await command?.run();
  } catch (error) {
    toastError(error);
  }
}

function toMenuItem(command: Command): MenuItem {
  return {
    label: command.title,
    icon: command.icon,
    hint: formatShortcut(command.shortcut),
    checked: command.checked?.(),
    disabled: !isEnabled(command),
    onSelect: () => void runCommand(command.id),
  };
}

/** The named commands that are enabled, with a separator between sections. */
export function menuEntries(...sections: string[][]): MenuEntry[] {
  return sections
    .map((ids) =>
      ids
        .flatMap((id) => commands.get(id) ?? [])
        .filter(isEnabled)
        .map(toMenuItem),
    )
    .filter((items) => items.length > 0)
    .flatMap((items, index): MenuEntry[] => (index > 0 ? ['separator', ...items] : items));
}

function onStateChange(listener: () => void): () => void {
  const stops = [useDocument, useRun, usePreferences, useFiles].map((store) =>
    store.subscribe(listener),
  );
  return () => stops.forEach((stop) => stop());
}

export function useEnabled(id: string): boolean {
  return useSyncExternalStore(onStateChange, () => isEnabled(commands.get(id)));
}

function onKeyDown(event: KeyboardEvent): void {
  const isInOverlay = (event.target as Element).closest?.('[role=dialog], [role=menu]');
  if (event.defaultPrevented || event.isComposing || isInOverlay) return;
  if (CLIPBOARD_KEYS.some((shortcut) => matchesShortcut(event, shortcut))) return;
  const command = allCommands().find(({ shortcut, otherShortcuts = [] }) =>
    [shortcut, ...otherShortcuts].some((keys) => keys && matchesShortcut(event, keys)),
  );
  if (!command || (command.canvasOnly && !isCanvasFocused())) return;
  if (TEXT_COMMANDS.includes(command.id) && isTextField(event.target)) return;
  event.preventDefault();
  void runCommand(command.id);
}

function syncNativeMenu(): void {
  let sent = '';
  const update = (): void => {
    const described = allCommands().map((command) => {
      const { id, title, menu, section, shortcut } = command;
      return {
        id,
        title,
        menu,
        section,
        shortcut,
        enabled: isEnabled(command),
        checked: command.checked?.(),
      };
    });
    const text = JSON.stringify(described);
    if (text !== sent) host.request('setMenu', { commands: described }).catch(toastError);
    sent = text;
  };
  update();
  onStateChange(update);
  host.on('command', ({ id }) => void runCommand(id));
}

export function installCommands(list: Command[]): void {
  for (const command of list) commands.set(command.id, command);
  window.addEventListener('keydown', onKeyDown);
  syncNativeMenu();
}
