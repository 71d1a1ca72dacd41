import { ArrowDown, ArrowUp } from 'lucide-react';
import { useRef, useState, type PointerEvent, type ReactElement } from 'react';
import type { Profile } from '../../../engine/statistics/profile';
import { renameStep } from './column-steps';
import { ColumnMenu, type ColumnMenuProps } from './ColumnMenu';
import { ColumnProfile } from './ColumnProfile';

interface Props extends Omit<ColumnMenuProps, 'onRename'> {
  rowCount: number;
  profile?: Profile;
  sorted?: 'ascending' | 'descending';
  width: number;
  onResize(width: number): void;
  onCycleSort(): void;
}

export function ColumnHeader(props: Props): ReactElement {
  const { rowCount, profile, sorted, width, onResize, onCycleSort, ...menu } = props;
  const { column, onInsert, onClosed } = menu;
  const [isRenaming, setRenaming] = useState(false);
  const wantsRename = useRef(false);
  const dragOrigin = useRef(0);

  function startResize(event: PointerEvent<HTMLElement>): void {
    event.stopPropagation();
    event.currentTarget.setPointerCapture(event.pointerId);
    dragOrigin.current = event.clientX - width;
  }

  function afterMenu(): void {
    if (wantsRename.current) setRenaming(true);
    else onClosed();
    wantsRename.current = false;
  }

  return (
    <>
      <div className="grid-title" onPointerDown={(event) => event.stopPropagation()}>
        {isRenaming ? (
          <input
            aria-label={`New name of ${column.name}`}
            defaultValue={column.name}
            autoFocus
            onFocus={(event) => event.currentTarget.select()}
            onBlur={() => setRenaming(false)}
            onKeyDown={(event) => {
              event.stopPropagation();
              if (event.nativeEvent.isComposing || !['Enter', 'Escape'].includes(event.key)) return;
              const name = event.currentTarget.value.trim();
              onClosed();
              if (event.key === 'Enter' && name !== '' && name !== column.name) {
                onInsert?.(renameStep(column, name));
              }
            }}
          />
        ) : (
          <span className="grid-name" title={column.name} onClick={onCycleSort}>
            <span>{column.name}</span>
            {sorted === 'ascending' && <ArrowUp size={13} aria-hidden />}
            {sorted === 'descending' && <ArrowDown size={13} aria-hidden />}
          </span>
        )}
        <ColumnMenu {...menu} onRename={() => (wantsRename.current = true)} onClosed={afterMenu} />
      </div>
      <ColumnProfile type={column.type} rowCount={rowCount} profile={profile} />
      <div
        className="grid-resizer"
        onPointerDown={startResize}
        onPointerMove={(event) => {
          if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
          onResize(event.clientX - dragOrigin.current);
        }}
      />
    </>
  );
}
