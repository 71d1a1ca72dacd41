import { LoaderCircle } from 'lucide-react';
import { useEffect, useState, useTransition, type ReactNode } from 'react';
import type { ColumnSummary } from '../../engine/pipeline/check';
import { host } from '../state/bridge';
import { reportEdits, showDocument } from '../state/file-actions';
import { getFileName, useFiles } from '../state/files';
import { usePreferences } from '../state/preferences';
import { run } from '../state/run';
import { Button, Dialog, SearchInput, TypeIcon } from '../ui';

const MAX_SHOWN = 300;
const PREDICTABLE = new Set(['integer', 'number', 'boolean', 'text']);

const close = (): void => useFiles.setState({ starterPath: undefined });

interface ChoicesProps {
  columns: ColumnSummary[];
  label?: string;
  onChoose(label: string): void;
}

function ColumnChoices({ columns, label, onChoose }: ChoicesProps): ReactNode {
  const [search, setSearch] = useState('');
  const matches = columns.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
  return (
    <>
      <SearchInput
        label="Search columns"
        autoFocus
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      <div className="file-list" role="radiogroup" aria-label="Column to predict">
        {matches.slice(0, MAX_SHOWN).map(({ name, type }) => (
          <label key={name} className="file-row">
            <input
              type="radio"
              name="label"
              aria-label={name}
              checked={name === label}
              disabled={!PREDICTABLE.has(type)}
              onChange={() => onChoose(name)}
            />
            <span className="file-row-text truncate">{name}</span>
            <span className="muted">{type}</span>
            <TypeIcon type={type} />
          </label>
        ))}
        {matches.length === 0 && <p className="muted file-row">No column has that name.</p>}
        {matches.length > MAX_SHOWN && <p className="muted file-row">Search to see the others.</p>}
      </div>
    </>
  );
}

export function StarterDialog({ path }: { path: string }): ReactNode {
  const [columns, setColumns] = useState<ColumnSummary[]>();
  const [label, setLabel] = useState<string>();
  const [problem, setProblem] = useState<string>();
  const [isBuilding, startBuilding] = useTransition();
  const showProblem = (error: Error): void => setProblem(error.message);

  useEffect(() => {
    host.request('starterColumns', { path }).then(setColumns, showProblem);
  }, [path]);

  async function build(): Promise<void> {
    if (label === undefined) return;
    setProblem(undefined);
    await reportEdits();
    const document = await host.request('openStarter', { path, label }).catch(showProblem);
    if (!document) return;
    showDocument(document);
    close();
    if (!usePreferences.getState().autoRun) void run(false);
  }

  return (
    <Dialog
      title="Which column do you want to predict?"
      description={`Kindling prepares the rest of "${getFileName(path)}", trains two models and compares them on rows that they have not seen.`}
      onClose={close}
      footer={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button
            variant="primary"
            type="submit"
            form="starter"
            disabled={label === undefined || isBuilding}
          >
            {isBuilding ? 'Building…' : 'Build and run'}
          </Button>
        </>
      }
    >
      <form
        id="starter"
        className="file-form"
        onSubmit={(event) => {
          event.preventDefault();
          startBuilding(build);
        }}
      >
        {columns && <ColumnChoices columns={columns} label={label} onChoose={setLabel} />}
        {!columns && !problem && (
          <p className="muted file-row">
            <LoaderCircle size={15} className="spin" aria-hidden /> Reading the file…
          </p>
        )}
        {problem && (
          <p role="alert" className="file-problem">
            {problem}
          </p>
        )}
      </form>
    </Dialog>
  );
}
