import { useState, type ReactNode } from 'react';
import type { StarterColumn } from '../../engine/inspect/starter-question';
import { SearchInput, TypeIcon } from '../ui';

const MAX_SHOWN = 300;
const PREDICTABLE = new Set(['integer', 'number', 'boolean', 'text']);

interface Props {
  columns: StarterColumn[];
  label?: string;
  onChoose(label: string): void;
}

/** The columns of a file, of which the user chooses the one to predict. */
export function StarterColumns({ columns, label, onChoose }: Props): ReactNode {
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
      <div className="file-list starter-columns" role="radiogroup" aria-label="Column to predict">
        {matches.slice(0, MAX_SHOWN).map(({ name, type, samples, roleName, reason }) => (
          <label key={name} className="file-row" title={`"${name}" ${reason}.`}>
            <input
              type="radio"
              name="label"
              aria-label={name}
              checked={name === label}
              disabled={!PREDICTABLE.has(type)}
              onChange={() => onChoose(name)}
            />
            <TypeIcon type={type} />
            <span className="starter-name truncate">{name}</span>
            <span className="file-row-text muted truncate">{samples.join('  ·  ')}</span>
            <span className="starter-role">{name === label ? 'To predict' : roleName}</span>
          </label>
        ))}
        {matches.length === 0 && <p className="muted file-row">No column has that name.</p>}
        {matches.length > MAX_SHOWN && <p className="muted file-row">Search to see the others.</p>}
      </div>
    </>
  );
}
