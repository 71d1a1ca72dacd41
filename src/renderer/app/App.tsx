import type { ReactNode } from 'react';
import { FileDialogs, StartScreen } from '../files';
import { CommandPalette } from '../palette/CommandPalette';
import { NodeSearch } from '../palette/NodeSearch';
import { SparkDialogs } from '../spark';
import { useFiles } from '../state/files';
import { useOverlays } from '../state/overlays';
import { Toasts } from '../ui';
import { ShortcutsDialog } from './ShortcutsDialog';
import { Workbench } from './Workbench';
import './app.css';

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
