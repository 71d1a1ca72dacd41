import { useState, type DragEvent, type KeyboardEvent, type ReactNode } from 'react';
import type { NodeSpec } from '../../engine/service/catalogue';
import { addToSelection } from '../state/canvas/adding';
import { endGesture, useGesture } from '../state/canvas/gesture';
import { NodeIcon, SearchInput } from '../ui';
import { searchNodes } from './search';
import './palette.css';

function PaletteItem({ spec }: { spec: NodeSpec }): ReactNode {
  function startDrag(event: DragEvent): void {
    event.dataTransfer.setData('application/x-kindling-node', spec.type);
    event.dataTransfer.effectAllowed = 'copy';
    useGesture.setState({ draggedType: spec.type });
  }

  return (
    <button
      type="button"
      className="palette-item"
      data-type={spec.type}
      title={spec.help}
      tabIndex={-1}
      draggable
      onDragStart={startDrag}
      onDragEnd={endGesture}
      onClick={() => addToSelection(spec.type)}
    >
      <NodeIcon spec={spec} />
      <span className="truncate">{spec.title}</span>
    </button>
  );
}

/** Tab skips the items; the arrow keys move through them. */
function moveWithArrows(event: KeyboardEvent<HTMLElement>): void {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  event.preventDefault();
  const stops = [
    ...event.currentTarget.querySelectorAll<HTMLElement>('input, summary, [open] > button'),
  ];
  stops[stops.indexOf(event.target as HTMLElement) + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
}

export function Palette(): ReactNode {
  const [query, setQuery] = useState('');
  const sections = searchNodes(query);

  function addBestMatch(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || query === '' || sections.length === 0) return;
    event.preventDefault();
    addToSelection(sections[0].nodes[0].type);
    setQuery('');
  }

  return (
    <aside className="palette" aria-label="Nodes" onKeyDown={moveWithArrows}>
      <SearchInput
        label="Search nodes"
        value={query}
        onChange={(event) => setQuery(event.target.value)}
        onKeyDown={addBestMatch}
      />
      <div className="palette-list" role="group" aria-label="Node types" tabIndex={0}>
        {sections.map(({ title, nodes }) => (
          <details key={title} open>
            <summary className="section-title" tabIndex={-1}>
              {title}
            </summary>
            {nodes.map((spec) => (
              <PaletteItem key={spec.type} spec={spec} />
            ))}
          </details>
        ))}
        {sections.length === 0 && <p className="muted">No node matches.</p>}
      </div>
    </aside>
  );
}
