import * as Menu from '@radix-ui/react-dropdown-menu';
import { ChevronDown, ChevronRight } from 'lucide-react';
import type { ReactElement } from 'react';
import type { PageCell } from '../../../engine/inspect/page';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import { dropStep, stepGroups, type Step } from './column-steps';

export interface ColumnMenuProps {
  column: ColumnSummary;
  /** The column's selected cell. */
  cell?: PageCell;
  isOpen: boolean;
  onOpenChange(isOpen: boolean): void;
  /** The menu is gone, and the focus needs a place. */
  onClosed(): void;
  onCopy(): void;
  onRename(): void;
  onSort?(descending: boolean): void;
  onInsert?(step: Step): void;
}

function item(label: string, onSelect: () => void): ReactElement {
  return (
    <Menu.Item key={label} className="menu-item" onSelect={onSelect}>
      <span>{label}</span>
    </Menu.Item>
  );
}

export function ColumnMenu(props: ColumnMenuProps): ReactElement {
  const { column, cell, isOpen, onOpenChange, onClosed, onCopy, onRename, onSort, onInsert } =
    props;
  const button = (
    <button
      type="button"
      className="grid-menu-button"
      tabIndex={-1}
      aria-label={`Menu of ${column.name}`}
      aria-haspopup="menu"
      onClick={() => onOpenChange(true)}
    >
      <ChevronDown size={14} aria-hidden />
    </button>
  );
  // Headers are drawn for each frame of a scroll, so a closed menu is only its button.
  if (!isOpen) return button;
  return (
    <Menu.Root open onOpenChange={onOpenChange} modal={false}>
      <Menu.Trigger asChild>{button}</Menu.Trigger>
      <Menu.Portal>
        <Menu.Content
          className="floating menu grid-menu"
          align="end"
          collisionPadding={8}
          onKeyDown={(event) => event.stopPropagation()}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            onClosed();
          }}
        >
          {onSort && item('Sort ascending', () => onSort(false))}
          {onSort && item('Sort descending', () => onSort(true))}
          {item('Copy selected cells', onCopy)}
          {onInsert && (
            <Menu.Group>
              <Menu.Label className="grid-menu-label">Add a node to</Menu.Label>
              {item('Drop', () => onInsert(dropStep(column)))}
              {item('Rename…', onRename)}
              {stepGroups(column, cell).map(([title, steps]) => (
                <Menu.Sub key={title}>
                  <Menu.SubTrigger className="menu-item">
                    {title} <ChevronRight size={14} aria-hidden />
                  </Menu.SubTrigger>
                  <Menu.Portal>
                    <Menu.SubContent className="floating menu grid-menu" collisionPadding={8}>
                      {steps.map((step) => item(step.label, () => onInsert(step)))}
                    </Menu.SubContent>
                  </Menu.Portal>
                </Menu.Sub>
              ))}
            </Menu.Group>
          )}
        </Menu.Content>
      </Menu.Portal>
    </Menu.Root>
  );
}
