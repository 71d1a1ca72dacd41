import { Pencil, Plus } from 'lucide-react';
import { use, useState, type ReactNode } from 'react';
import type { Json } from '../../../shared/json';
import { countColumns, findSizeFault } from '../../../shared/pasted-cells';
import { edit, useDocument } from '../../state/document';
import { setParam } from '../../state/edits/nodes';
import { findNode } from '../../state/graph';
import { applyFix } from '../../state/layout';
import { isUnfinished, useRun } from '../../state/results';
import { Button, Checkbox, Dialog, ProblemList } from '../../ui';
import type { ControlProps } from '../controls/control';
import { FormNode } from '../controls/upstream';
import { toList, toText } from '../controls/values';
import { TypeSelect } from '../load/TypeSelect';
import { resize, type Cells } from './cell-edits';
import { CellsGrid } from './CellsGrid';
import '../load/load.css';
import './cells.css';

const NEW_TABLE = resize([], 6, 3);

function toCells(value: Json | undefined): Cells {
  const cells = toList(value).map((row) => toList(row).map(toText));
  const width = countColumns(cells);
  return width === 0 ? NEW_TABLE : resize(cells, cells.length, width);
}

function CellsDialog({
  value,
  columns,
  onChange,
  onClose,
}: ControlProps & { onClose(): void }): ReactNode {
  const id = use(FormNode);
  const node = useDocument(({ pipeline }) => findNode(pipeline, id));
  const check = useRun((state) => state.checks.get(id));
  const [refusal, setRefusal] = useState<string>();
  const cells = toCells(value);
  const hasHeader = (node?.params?.header ?? check?.detected?.header) !== false;
  const set = (name: string, next: Json | undefined): void =>
    edit(`Set ${name}`, (pipeline) => setParam(pipeline, id, name, next));

  function change(next: Cells): void {
    const fault = findSizeFault(next);
    setRefusal(fault);
    if (!fault) onChange(next);
  }

  function renderType(position: number): ReactNode {
    const column = columns.at(position);
    if (!node || !column) return <span />;
    return <TypeSelect column={column} node={node} check={check} setParam={set} />;
  }

  const footer = (
    <>
      <div className="cells-tools">
        <Button
          icon={Plus}
          onClick={() => change(resize(cells, cells.length + 1, cells[0].length))}
        >
          Add row
        </Button>
        <Button
          icon={Plus}
          onClick={() => change(resize(cells, cells.length, cells[0].length + 1))}
        >
          Add column
        </Button>
        <Checkbox
          label="First row has the names"
          checked={hasHeader}
          onChange={(checked) => set('header', checked)}
        />
      </div>
      <Button variant="primary" onClick={onClose}>
        Done
      </Button>
    </>
  );
  const problems = refusal
    ? [{ severity: 'error' as const, message: refusal }]
    : (check?.problems ?? []).filter((problem) => !isUnfinished(problem));
  return (
    <Dialog
      title="Edit the cells"
      description="Type, or paste from a spreadsheet into any cell. An empty cell is missing."
      width={1000}
      footer={footer}
      onClose={onClose}
    >
      <div className="load-dialog">
        <CellsGrid cells={cells} hasHeader={hasHeader} renderType={renderType} onChange={change} />
        <ProblemList problems={problems} onFix={(fix) => applyFix(id, fix)} />
        {check?.problems.some(({ param }) => param === 'types') && (
          <Button onClick={() => set('types', undefined)}>Detect all types</Button>
        )}
      </div>
    </Dialog>
  );
}

export function CellsControl(props: ControlProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button className="add-row" icon={Pencil} onClick={() => setOpen(true)}>
        Edit the cells…
      </Button>
      {isOpen && <CellsDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
