import { MiniMap, Panel, useViewportStore } from '@xyflow/react';
import type { ReactNode } from 'react';
import { CommandButton } from '../commands/CommandButton';
import { useDocument } from '../state/document';
import { usePreferences } from '../state/preferences';
import { boundsOf } from '../state/geometry';
import { boxOf, type Item } from './flow';

const MINIMAP_SIZE = { width: 132, height: 76 };

/** The minimap appears once part of the graph is out of view. */
export function CanvasTools({ items }: { items: Item[] }): ReactNode {
  const isWanted = usePreferences((state) => state.minimap);
  const hasNodes = useDocument((state) => state.pipeline.nodes.length > 0);
  const box = boundsOf(items.map(boxOf));
  const overflows = useViewportStore(({ transform: [x, y, zoom], width, height }) => {
    const [left, top] = [box.x * zoom + x, box.y * zoom + y];
    return (
      left < 0 || top < 0 || left + box.width * zoom > width || top + box.height * zoom > height
    );
  });
  return (
    <>
      <Panel position="bottom-left" className="canvas-tools">
        {['zoom-out', 'zoom-in', 'fit', 'tidy', 'add-note'].map((id) => (
          <CommandButton key={id} id={id} size="small" />
        ))}
      </Panel>
      {isWanted && hasNodes && overflows && (
        <MiniMap
          pannable
          zoomable
          ariaLabel="Minimap"
          nodeBorderRadius={14}
          nodeClassName={({ type }) => `minimap-${type}`}
          style={MINIMAP_SIZE}
        />
      )}
    </>
  );
}
