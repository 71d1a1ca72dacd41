import { NodeResizeControl, type NodeProps, type OnResize } from '@xyflow/react';
import { useCallback, useEffect, useRef, type ReactNode } from 'react';
import type { NoteItem } from '../state/canvas/flow';
import { useGesture } from '../state/canvas/gesture';
import { focusCanvas } from '../state/canvas/viewport';
import { edit } from '../state/document';
import { updateNote } from '../state/edits/annotations';
import { classes } from '../ui';
import { endResize, resizeNote } from './dragging';

function NoteEditor({ id, text }: { id: string; text: string }): ReactNode {
  const area = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    area.current?.focus({ preventScroll: true });
    area.current?.setSelectionRange(area.current.value.length, area.current.value.length);
  }, []);
  return (
    <textarea
      ref={area}
      className="note nodrag nowheel nopan"
      aria-label="Text of the note"
      defaultValue={text}
      onChange={({ target }) =>
        edit(
          'Edit note',
          (pipeline) => updateNote(pipeline, id, { text: target.value }),
          `note ${id}`,
        )
      }
      onBlur={() => useGesture.setState({ editedNote: undefined })}
      onKeyDown={(event) => event.key === 'Escape' && focusCanvas()}
    />
  );
}

export function NoteCard({ data: { note }, selected }: NodeProps<NoteItem>): ReactNode {
  const { id, text } = note;
  const isEdited = useGesture((state) => state.editedNote === id);
  const resize = useCallback<OnResize>(
    (_, { x, y, width, height }) => resizeNote(id, [x, y], [width, height]),
    [id],
  );
  return (
    <>
      {isEdited ? (
        <NoteEditor id={id} text={text} />
      ) : (
        <div
          className={classes('note', !text && 'muted')}
          onDoubleClick={() => useGesture.setState({ editedNote: id })}
        >
          {text || 'Double-click to write'}
        </div>
      )}
      {selected && (
        <NodeResizeControl
          className="note-grip"
          minWidth={120}
          minHeight={48}
          onResize={resize}
          onResizeEnd={endResize}
        />
      )}
    </>
  );
}
