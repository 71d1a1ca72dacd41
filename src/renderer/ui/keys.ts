const IS_MAC = navigator.userAgent.includes('Mac');

const KEY_NAMES = new Map([
  ['Plus', '+'],
  ['Left', 'ArrowLeft'],
  ['Right', 'ArrowRight'],
  ['Up', 'ArrowUp'],
  ['Down', 'ArrowDown'],
]);
const SYMBOLS = new Map([
  ['CmdOrCtrl', IS_MAC ? '⌘' : 'Ctrl'],
  ['Shift', IS_MAC ? '⇧' : 'Shift'],
  ['Alt', IS_MAC ? '⌥' : 'Alt'],
  ['Escape', 'Esc'],
]);

export function matchesShortcut(event: KeyboardEvent, shortcut: string): boolean {
  const parts = shortcut.split('+');
  const name = parts.at(-1) ?? '';
  const key = (KEY_NAMES.get(name) ?? name).toLowerCase();
  // On a keyboard without Latin letters, a letter's shortcut is where that letter would be.
  const pressed = /^[^ -~]$/.test(event.key) ? event.code.replace('Key', '') : event.key;
  // Layouts differ in which signs and digits take Shift.
  const isSign = /^[^a-z]$/.test(key);
  return (
    pressed.toLowerCase() === key &&
    parts.includes('CmdOrCtrl') === (IS_MAC ? event.metaKey : event.ctrlKey) &&
    parts.includes('Alt') === event.altKey &&
    (isSign || parts.includes('Shift') === event.shiftKey)
  );
}

export function formatShortcut(shortcut: string | undefined): string | undefined {
  return shortcut
    ?.split('+')
    .map((part) => SYMBOLS.get(part) ?? part)
    .join(IS_MAC ? '' : '+');
}

export function isTextField(target: EventTarget | null): boolean {
  const fields =
    'input:not([type=checkbox], [type=range], [type=radio]), textarea, [contenteditable=true]';
  return target instanceof Element && target.closest(fields) !== null;
}

export function isCanvasFocused(): boolean {
  const focused = document.activeElement;
  const isOnCanvas = focused === document.body || Boolean(focused?.closest('.canvas'));
  return isOnCanvas && !isTextField(focused) && document.querySelector('.canvas') !== null;
}
