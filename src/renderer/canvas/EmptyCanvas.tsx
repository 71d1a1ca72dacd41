import { FileInput, Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { addAtPointer } from '../state/canvas/adding';
import { canvas } from '../state/canvas/viewport';
import { findSpec } from '../state/catalogue';
import { choosePath } from '../state/paths';
import { Button, EmptyState, toastError } from '../ui';

async function loadData(): Promise<void> {
  const control = findSpec('load')?.params.find(({ name }) => name === 'path')?.control;
  const path = control?.kind === 'path' ? await choosePath(control) : undefined;
  const { x, y, height } = canvas.element?.getBoundingClientRect() ?? new DOMRect();
  if (path) addAtPointer('load', [x + 150, y + height / 2], { path });
}

export function EmptyCanvas(): ReactNode {
  const action = (
    <Button icon={FileInput} onClick={() => loadData().catch(toastError)}>
      Load a data file…
    </Button>
  );
  return (
    <div className="canvas-empty">
      <EmptyState icon={Workflow} title="Start with your data" action={action}>
        Drop a data file here, paste cells from a spreadsheet, drag a node in from the left, or
        press <kbd>A</kbd> to search for one.
      </EmptyState>
    </div>
  );
}
