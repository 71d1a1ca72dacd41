import { ArrowDown, ArrowUp, GripVertical } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { IconButton } from '../../ui';
import { ColumnList } from './ColumnList';

export function ColumnOrder({
  names,
  onChange,
}: {
  names: string[];
  onChange(names: string[]): void;
}): ReactNode {
  const dragged = useRef<number>(undefined);

  function move(from: number | undefined, to: number): void {
    if (from === undefined || to < 0 || to >= names.length) return;
    onChange(names.toSpliced(from, 1).toSpliced(to, 0, names[from]));
  }

  return (
    <ColumnList rows={[...new Set(names)].map((name) => ({ name }))}>
      {({ name }, index) => (
        <div
          className="column-order"
          draggable
          onDragStart={() => (dragged.current = index)}
          onDragEnd={() => (dragged.current = undefined)}
          onDragOver={(event) => event.preventDefault()}
          onDrop={() => move(dragged.current, index)}
        >
          <GripVertical size={13} className="muted" aria-hidden />
          <span className="truncate">{name}</span>
          <IconButton
            icon={ArrowUp}
            size="small"
            label={`Move ${name} up`}
            onClick={() => move(index, index - 1)}
          />
          <IconButton
            icon={ArrowDown}
            size="small"
            label={`Move ${name} down`}
            onClick={() => move(index, index + 1)}
          />
        </div>
      )}
    </ColumnList>
  );
}
