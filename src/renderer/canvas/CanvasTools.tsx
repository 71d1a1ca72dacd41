import { MiniMap, Panel, useViewportStore } from '@xyflow/react';
import type { ReactNode } from 'react';
import { getBox, type Item } from '../state/canvas/flow';
import { useDocument } from '../state/document';
import { getBounds } from '../state/geometry';
import { usePreferences } from '../state/preferences';

const MINIMAP_SIZE = { width: 132, height: 76 };

/** The minimap appears once part of the graph is out of view. */
export function CanvasTools({
  items,
  children,
}: {
  items: Item[];
  children: ReactNode;
}): ReactNode {
  const isWanted = usePreferences((state) => state.minimap);
  const hasNodes = useDocument((state) => state.pipeline.nodes.length > 0);
  const box = getBounds(items.map(getBox));
  const overflows = useViewportStore(({ transform: [x, y, zoom], width, height }) => {
    const [left, top] = [box.x * zoom + x, box.y * zoom + y];
    return (
      left < 0 || top < 0 || left + box.width * zoom > width || top + box.height * zoom > height
    );
  });
  return (
    <>
      <Panel position="bottom-left" className="canvas-tools">
        {children}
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
