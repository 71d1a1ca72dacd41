import { Eye, Table2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { formatCount } from '../../../charts/format';
import type { TableEntry } from '../../../engine/databases/tables';
import type { DatabaseParams } from '../../../engine/nodes/io/database-reading';
import { host } from '../../state/bridge';
import { Button, Dialog, EmptyState, SearchInput } from '../../ui';
import { filterByName } from '../controls/upstream';
import { RowsPreview } from './RowsPreview';
import { useBrowsing } from './use-browsing';
import { Waiting } from './Waiting';

const MAX_SHOWN = 300;

interface TableListProps {
  tables: TableEntry[];
  chosen?: string;
  onChoose(name: string): void;
}

function TableList({ tables, chosen, onChoose }: TableListProps): ReactNode {
  const [search, setSearch] = useState('');
  const found = filterByName(tables, search);
  return (
    <div className="database-tables">
      <SearchInput
        label="Find a table"
        autoFocus
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
      <div className="database-list" role="group" aria-label="Tables">
        {found.slice(0, MAX_SHOWN).map(({ name, isView, rows }) => (
          <button
            key={name}
            type="button"
            title={name}
            aria-pressed={name === chosen}
            onClick={() => onChoose(name)}
          >
            {isView ? <Eye size={14} aria-hidden /> : <Table2 size={14} aria-hidden />}
            <span className="truncate">{name}</span>
            <small className="muted">{isView ? 'view' : rows && `~${formatCount(rows)}`}</small>
          </button>
        ))}
        {found.length === 0 && <p className="muted">No table has that name.</p>}
        {found.length > MAX_SHOWN && <p className="muted">Search to see the others.</p>}
      </div>
    </div>
  );
}

interface BrowseDialogProps {
  params: DatabaseParams;
  onPick(table: TableEntry): void;
  onClose(): void;
}

export function BrowseDialog({ params, onPick, onClose }: BrowseDialogProps): ReactNode {
  const { connection } = params;
  const [name, setName] = useState(params.table);
  const { value: tables, error } = useBrowsing(connection, () =>
    host.request('listTables', { name: connection }),
  );
  const chosen = tables?.find((table) => table.name === name);
  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button variant="primary" disabled={!chosen} onClick={() => chosen && onPick(chosen)}>
        Use this table
      </Button>
    </>
  );
  return (
    <Dialog title={`Tables of ${connection}`} width={1100} footer={footer} onClose={onClose}>
      {tables?.length ? (
        <div className="database-browser">
          <TableList tables={tables} chosen={name} onChoose={setName} />
          <div className="load-dialog">
            {chosen ? (
              <RowsPreview params={{ connection, table: chosen.name }} />
            ) : (
              <EmptyState icon={Table2} title="Choose a table">
                Its first rows appear here.
              </EmptyState>
            )}
          </div>
        </div>
      ) : (
        <Waiting
          error={
            tables
              ? 'This user may read no table here. Check the database of the connection.'
              : error
          }
        >
          Connecting…
        </Waiting>
      )}
    </Dialog>
  );
}
