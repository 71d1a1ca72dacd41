import { Menu, type MenuItemConstructorOptions as Item } from 'electron';
import type { MenuCommand } from '../host/shell';

const IS_MAC = process.platform === 'darwin';
const SEPARATOR: Item = { type: 'separator' };

/** The menus in their order, each with what the system itself adds at its end. */
const SYSTEM_ITEMS = new Map<string, Item[]>([
  ['File', IS_MAC ? [{ role: 'close' }] : [{ role: 'close' }, { role: 'quit' }]],
  ['Edit', []],
  ['View', [{ role: 'togglefullscreen' }]],
  ['Run', []],
]);

/** The system's own items serve text fields and the canvas alike, and macOS needs them. */
const ROLES = new Map<string | undefined, Item['role']>([
  ['CmdOrCtrl+X', 'cut'],
  ['CmdOrCtrl+C', 'copy'],
  ['CmdOrCtrl+V', 'paste'],
]);
if (IS_MAC) ROLES.set('CmdOrCtrl+A', 'selectAll');

function createMenuItems(commands: MenuCommand[], onChoose: (id: string) => void): Item[] {
  return commands.flatMap(({ id, title, section, shortcut, enabled, checked }, index) => {
    const role = ROLES.get(shortcut);
    const item: Item = role
      ? { role, registerAccelerator: false }
      : {
          id,
          label: title.replaceAll('&', '&&'),
          type: checked === undefined ? 'normal' : 'checkbox',
          checked,
          enabled,
          // macOS acts on every accelerator that it shows, and a plain key belongs to text fields.
          accelerator: !IS_MAC || shortcut?.includes('Cmd') ? shortcut : undefined,
          // The page handles the keys, as it does in a browser.
          registerAccelerator: false,
          click: () => onChoose(id),
        };
    return index > 0 && section !== commands[index - 1].section ? [SEPARATOR, item] : [item];
  });
}

export function showMenu(commands: MenuCommand[], onChoose: (id: string) => void): void {
  const titles = new Set([...SYSTEM_ITEMS.keys(), ...commands.map(({ menu }) => menu)]);
  const menus = [...titles].flatMap((title): Item[] => {
    const own = createMenuItems(
      commands.filter(({ menu }) => menu === title),
      onChoose,
    );
    const system = SYSTEM_ITEMS.get(title) ?? [];
    const submenu = [
      ...own,
      ...(own.length > 0 && system.length > 0 ? [SEPARATOR] : []),
      ...system,
    ];
    return submenu.length > 0 ? [{ label: IS_MAC ? title : `&${title}`, submenu }] : [];
  });
  const template: Item[] = IS_MAC ? [{ role: 'appMenu' }, ...menus, { role: 'windowMenu' }] : menus;
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}

export function showTextMenu(): void {
  const roles = ['cut', 'copy', 'paste', 'selectAll'] as const;
  Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup();
}
