import { ReactFlowProvider } from '@xyflow/react';
import type { ComponentProps, ReactNode } from 'react';
import { Group, Panel, Separator, useDefaultLayout } from 'react-resizable-panels';
import { Canvas } from '../canvas/Canvas';
import { FileNotices } from '../files';
import { Settings } from '../forms/Settings';
import { Palette } from '../palette/Palette';
import { useDocument } from '../state/document';
import { panels } from '../state/panels';
import { Boundary } from './Boundary';
import { CommandButton } from './CommandButton';
import { Results } from './Results';
import { Toolbar } from './Toolbar';

const CANVAS_TOOLS = ['zoom-out', 'zoom-in', 'fit', 'tidy', 'add-note'].map((id) => (
  <CommandButton key={id} id={id} size="small" />
));

function Pane({
  name,
  children,
  ...sizes
}: { name: keyof typeof panels } & ComponentProps<typeof Panel>): ReactNode {
  return (
    <Panel id={`${name}-panel`} panelRef={panels[name]} collapsible {...sizes}>
      <Boundary>{children}</Boundary>
    </Panel>
  );
}

function useRememberedLayout(
  id: string,
): Pick<ComponentProps<typeof Group>, 'defaultLayout' | 'onLayoutChanged'> {
  const { defaultLayout, onLayoutChanged } = useDefaultLayout({
    id,
    onlySaveAfterUserInteractions: true,
  });
  return { defaultLayout, onLayoutChanged };
}

export function Workbench(): ReactNode {
  const opened = useDocument((state) => state.opened);
  const columns = useRememberedLayout('columns');
  const rows = useRememberedLayout('rows');
  return (
    <div className="workbench">
      <Toolbar />
      <FileNotices />
      <Group className="workbench-panels" {...columns}>
        <Pane
          name="palette"
          defaultSize={200}
          minSize={150}
          maxSize={340}
          groupResizeBehavior="preserve-pixel-size"
        >
          <Palette />
        </Pane>
        <Separator className="divider" aria-label="Resize the list of nodes" />
        <Panel id="middle-panel" minSize={320}>
          <main className="workbench-middle">
            <Group orientation="vertical" {...rows}>
              <Pane name="canvas" minSize={140}>
                <ReactFlowProvider key={opened}>
                  <Canvas tools={CANVAS_TOOLS} />
                </ReactFlowProvider>
              </Pane>
              <Separator className="divider" aria-label="Resize the results" />
              <Pane name="results" defaultSize="47%" minSize={140}>
                <Results />
              </Pane>
            </Group>
          </main>
        </Panel>
        <Separator className="divider" aria-label="Resize the settings" />
        <Pane
          name="settings"
          defaultSize={310}
          minSize={270}
          maxSize="50%"
          groupResizeBehavior="preserve-pixel-size"
        >
          <Settings />
        </Pane>
      </Group>
    </div>
  );
}
