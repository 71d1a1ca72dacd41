import type { ReactNode } from 'react';
import { findCommand, runCommand, useEnabled } from '../state/commands';
import { IconButton } from '../ui';
import { formatShortcut } from '../ui/keys';

export function CommandButton({ id, size }: { id: string; size?: 'small' }): ReactNode {
  const command = findCommand(id);
  const isEnabled = useEnabled(id);
  if (!command?.icon) return null;
  const { icon, title, shortcut } = command;
  return (
    <IconButton
      icon={icon}
      size={size}
      label={title}
      title={shortcut ? `${title} (${formatShortcut(shortcut)})` : title}
      disabled={!isEnabled}
      onClick={() => runCommand(id)}
    />
  );
}
