import type { ReactNode } from 'react';
import { allCommands } from '../state/commands';
import { closeOverlay } from '../state/overlays';
import { Dialog } from '../ui';
import { formatShortcut } from '../ui/keys';
import './shortcuts.css';

const GESTURES = [
  ['Add a node', 'Double-click empty space'],
  ['Add a node that fits', 'Drag a link to empty space'],
  ['Insert a node', 'Drop it on a link'],
  ['Select several', 'Shift and click, or Shift and drag'],
  ['Select a neighbour', 'Arrows'],
  ['Move the selection', 'Shift and arrows'],
  ['To the settings, and back', 'Enter, Esc'],
];

export function ShortcutsDialog(): ReactNode {
  const keyed = allCommands().filter((command) => command.shortcut);
  return (
    <Dialog title="Gestures and shortcuts" width={800} onClose={closeOverlay}>
      <dl className="shortcuts" tabIndex={0}>
        {GESTURES.map(([what, how]) => (
          <div key={what}>
            <dt>{what}</dt>
            <dd className="muted">{how}</dd>
          </div>
        ))}
        {keyed.map(({ id, title, shortcut }) => (
          <div key={id}>
            <dt>{title}</dt>
            <dd>
              <kbd>{formatShortcut(shortcut)}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
