import type { ReactNode } from 'react';
import { IconButton } from '../ui';
import { shortcutText } from './keys';
import { findCommand, runCommand, useEnabled } from './registry';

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
      title={shortcut ? `${title} (${shortcutText(shortcut)})` : title}
      disabled={!isEnabled}
      onClick={() => runCommand(id)}
    />
  );
}
