import type { ReactNode } from 'react';
import { CommandPalette } from '../commands/CommandPalette';
import { ShortcutsDialog } from '../commands/ShortcutsDialog';
import { FileDialogs, StartScreen, useFiles } from '../files';
import { NodeSearch } from '../palette/NodeSearch';
import { SparkDialogs } from '../spark';
import { useOverlays } from '../state/overlays';
import { Toasts } from '../ui';
import './app.css';
import { Workbench } from './Workbench';

function Overlays(): ReactNode {
  const { nodeSearch, commands, shortcuts } = useOverlays();
  return (
    <>
      {nodeSearch && <NodeSearch {...nodeSearch} />}
      {commands && <CommandPalette />}
      {shortcuts && <ShortcutsDialog />}
    </>
  );
}

export function App(): ReactNode {
  const showsStart = useFiles((state) => state.showsStart);
  return (
    <>
      {showsStart ? <StartScreen /> : <Workbench />}
      <FileDialogs />
      <SparkDialogs />
      <Overlays />
      <Toasts />
    </>
  );
}
