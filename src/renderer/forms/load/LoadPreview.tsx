import { Table2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { FilePreview } from '../../../engine/nodes/io/load';
import type { Fix } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { Button, Dialog, ProblemList, SearchInput } from '../../ui';
import { toText } from '../controls/values';
import { PreviewTable } from './PreviewTable';
import type { LoadProps } from './props';
import { describeFormat, ReadSettings } from './ReadSettings';
import { TableSelect } from './TableSelect';
import { TypeSelect } from './TypeSelect';
import './load.css';

const COLUMNS_IN_PANEL = 12;
const COLUMNS_IN_DIALOG = 150;

function describeSize({ columns, rowCount }: FilePreview): string {
  const width = pluralize(columns.length, 'column');
  return rowCount === undefined ? width : `${pluralize(rowCount, 'row')}, ${width}`;
}

function ColumnTypes({ preview, ...props }: LoadProps & { preview: FilePreview }): ReactNode {
  return (
    <ul className="load-columns" aria-label="Columns">
      {preview.columns.slice(0, COLUMNS_IN_PANEL).map((column, position) => {
        const cells = preview.rows.flatMap((row) => row[position] ?? []);
        const examples = cells.slice(0, 4).join(' · ') || 'missing';
        return (
          <li key={column.name}>
            <span className="truncate" title={column.name}>
              {column.name}
            </span>
            <span className="truncate muted" title={examples}>
              {examples}
            </span>
            <TypeSelect column={column} {...props} />
          </li>
        );
      })}
    </ul>
  );
}

function PreviewDialog({ onClose, ...props }: LoadProps & { onClose(): void }): ReactNode {
  const { node, check, setParam } = props;
  const preview = check?.preview as FilePreview | undefined;
  const [search, setSearch] = useState('');
  const matching = (preview?.columns ?? []).flatMap(({ name }, position) =>
    name.toLowerCase().includes(search.toLowerCase()) ? [position] : [],
  );
  const fix = (chosen: Fix): void => {
    if (chosen.kind === 'set-param') setParam(chosen.param, chosen.value);
  };
  const isCut = matching.length > COLUMNS_IN_DIALOG;
  return (
    <Dialog
      title={`Preview of ${toText(node.params?.path).split(/[\\/]/).at(-1)}`}
      description={
        preview?.rowCount === undefined
          ? 'From the start of the file. A run reads all of it, and widens a type if needed.'
          : describeSize(preview)
      }
      width={1100}
      onClose={onClose}
      footer={
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      }
    >
      <div className="load-dialog">
        <ReadSettings {...props} />
        <ProblemList problems={check?.problems ?? []} onFix={fix} />
        {preview && preview.columns.length > COLUMNS_IN_PANEL && (
          <div className="load-search">
            <SearchInput
              label="Find a column"
              value={search}
              onChange={({ target }) => setSearch(target.value)}
            />
            <span className="muted">
              {isCut ? `The first ${COLUMNS_IN_DIALOG} of ` : ''}
              {pluralize(matching.length, 'column')}
            </span>
          </div>
        )}
        {preview && (
          <PreviewTable
            preview={preview}
            shown={matching.slice(0, COLUMNS_IN_DIALOG)}
            renderType={(position) => <TypeSelect column={preview.columns[position]} {...props} />}
          />
        )}
      </div>
    </Dialog>
  );
}

/** What a Load node will read: each column's first values and type, and a dialog with whole rows. */
export function LoadPreview(props: LoadProps): ReactNode {
  const { node, check } = props;
  const [isOpen, setOpen] = useState(false);
  const preview = check?.preview as FilePreview | undefined;
  if (node.params?.path === undefined) return null;
  const hidden = (preview?.columns.length ?? 0) - COLUMNS_IN_PANEL;
  return (
    <section className="load-preview" aria-label="Preview">
      <TableSelect {...props} />
      <div className="load-heading">
        <strong>{preview ? describeSize(preview) : check ? 'Not read' : 'Reading…'}</strong>
        <Button size="small" icon={Table2} onClick={() => setOpen(true)}>
          Preview…
        </Button>
      </div>
      <ul className="load-facts" aria-label="How it is read">
        {describeFormat(check?.detected ?? {}).map((fact) => (
          <li key={fact}>{fact}</li>
        ))}
      </ul>
      {preview && <ColumnTypes preview={preview} {...props} />}
      {hidden > 0 && (
        <Button size="small" variant="quiet" onClick={() => setOpen(true)}>
          {pluralize(hidden, 'more column')}…
        </Button>
      )}
      {isOpen && <PreviewDialog {...props} onClose={() => setOpen(false)} />}
    </section>
  );
}
