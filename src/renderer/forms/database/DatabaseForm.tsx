import { Search, Table2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { TableEntry } from '../../../engine/databases/tables';
import type { Selection } from '../../../engine/databases/session';
import type { PipelineNode } from '../../../shared/pipeline';
import type { Problem } from '../../../shared/problems';
import { getDatabaseParams, readDatabase } from '../../state/databases';
import { edit } from '../../state/document';
import { setParam } from '../../state/edits/nodes';
import { useFiles } from '../../state/files';
import { usePreferences } from '../../state/preferences';
import { isUnfinished, useRun } from '../../state/results';
import { Button, Dialog, PlainField, ProblemList, Tabs, toastError } from '../../ui';
import { DeferredInput } from '../controls/simple';
import { BrowseDialog } from './BrowseDialog';
import { ConnectionField } from './ConnectionField';
import { ReadStatus } from './ReadStatus';
import { RowsPreview } from './RowsPreview';
import '../load/load.css';
import './database.css';

type Mode = keyof Selection;

const MODES: { id: Mode; title: string }[] = [
  { id: 'table', title: 'Table' },
  { id: 'query', title: 'Query' },
];
/** A larger table is read only when the user asks for that too, who may first want a query. */
const MAX_ROWS_READ_AT_ONCE = 1_000_000;

interface DatabaseFormProps {
  node: PipelineNode;
  problems: Problem[];
  queryField: ReactNode;
}

/** Other names need quotes, which differ between the servers. */
function suggestQuery(table = ''): string | undefined {
  return /^[a-z_][a-z\d_.]*$/.test(table) ? `SELECT *\nFROM ${table}` : undefined;
}

export function DatabaseForm({ node, problems, queryField }: DatabaseFormProps): ReactNode {
  const params = getDatabaseParams(node);
  const { connection, table, query } = params;
  const [chosenMode, setChosenMode] = useState<Mode>('table');
  // What the other tab held, so that a look at it loses nothing.
  const [setAside, keepAside] = useState<Selection>({});
  const [dialog, setDialog] = useState<'browse' | 'preview'>();
  const mode = query !== undefined ? 'query' : table !== undefined ? 'table' : chosenMode;
  if (mode !== chosenMode) setChosenMode(mode);
  const close = (): void => setDialog(undefined);
  const findProblems = (name: string): Problem[] =>
    problems.filter(
      (problem) => problem.param === name && problem.severity === 'error' && !isUnfinished(problem),
    );

  function choose(selection: Selection): void {
    edit('Choose what to read', (pipeline) =>
      setParam(
        setParam(pipeline, node.id, 'table', selection.table),
        node.id,
        'query',
        selection.query,
      ),
    );
  }

  function switchTo(next: Mode): void {
    if (next === mode) return;
    setChosenMode(next);
    keepAside({ table, query });
    choose(
      next === 'table'
        ? { table: setAside.table }
        : { query: setAside.query ?? suggestQuery(table) },
    );
  }

  function pick({ name, rows = 0 }: TableEntry): void {
    choose({ table: name });
    close();
    const runsAtOnce =
      usePreferences.getState().autoRun &&
      useFiles.getState().runsUnasked &&
      !useRun.getState().runnerName;
    if (runsAtOnce && rows <= MAX_ROWS_READ_AT_ONCE) readDatabase(node.id).catch(toastError);
  }

  return (
    <>
      <ConnectionField
        name={connection}
        problems={findProblems('connection')}
        onChange={(name) =>
          edit('Set connection', (pipeline) => setParam(pipeline, node.id, 'connection', name))
        }
        onConnected={() => mode === 'table' && table === undefined && setDialog('browse')}
      />
      <Tabs look="segments" label="What to read" tabs={MODES} value={mode} onChange={switchTo} />
      {mode === 'table' ? (
        <PlainField id="param-table" label="Table or view">
          <div className="form-row">
            <DeferredInput
              id="param-table"
              value={table ?? ''}
              onCommit={(text) => choose({ table: text.trim() || undefined })}
            />
            <Button icon={Search} disabled={!connection} onClick={() => setDialog('browse')}>
              Browse…
            </Button>
          </div>
          <ProblemList problems={findProblems('table')} />
        </PlainField>
      ) : (
        <div className="form-stack">
          {queryField}
          <Button
            className="add-row"
            icon={Table2}
            disabled={!connection || query === undefined}
            onClick={() => setDialog('preview')}
          >
            Preview…
          </Button>
        </div>
      )}
      <ReadStatus id={node.id} />
      {dialog === 'browse' && <BrowseDialog params={params} onPick={pick} onClose={close} />}
      {dialog === 'preview' && (
        <Dialog
          title="Preview of the query"
          width={1100}
          footer={<Button onClick={close}>Close</Button>}
          onClose={close}
        >
          <div className="load-dialog">
            <RowsPreview params={params} />
          </div>
        </Dialog>
      )}
    </>
  );
}
