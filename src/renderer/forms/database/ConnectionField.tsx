import { Pencil, Plus } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { ListedConnection } from '../../../host/database-protocol';
import { toVariableName } from '../../../shared/connections';
import type { Problem } from '../../../shared/problems';
import { host } from '../../state/bridge';
import { filesChanged } from '../../state/files';
import { Button, IconButton, PlainField, ProblemList, Select, toastError } from '../../ui';
import { ConnectionDialog } from './ConnectionDialog';

interface ConnectionFieldProps {
  /** Empty where none is chosen. */
  name: string;
  problems: Problem[];
  onChange(name: string | undefined): void;
  /** A connection has just been saved, and works. */
  onConnected(): void;
}

export function ConnectionField(props: ConnectionFieldProps): ReactNode {
  const { name, problems, onChange, onConnected } = props;
  const [connections, setConnections] = useState<ListedConnection[]>();
  const [edited, setEdited] = useState<ListedConnection>();
  const reload = (): void =>
    void host.request('connections', null).then(setConnections, toastError);
  useEffect(reload, []);
  if (!connections) return null;

  const chosen = connections.find((each) => toVariableName(each.name) === toVariableName(name));
  const options = connections.map((each) => ({
    value: each.name,
    label: each.address ? each.name : `${each.name} (environment)`,
  }));
  if (!chosen) options.unshift({ value: name, label: name ? `${name} (not set up)` : 'Choose…' });

  function handleSaved(saved?: string): void {
    if (saved !== undefined) onChange(saved);
    reload();
    filesChanged();
  }

  return (
    <PlainField id="param-connection" label="Connection">
      {(connections.length > 0 || name !== '') && (
        <div className="form-row">
          <Select
            id="param-connection"
            value={chosen?.name ?? name}
            options={options}
            onChange={(value) => onChange(value || undefined)}
          />
          {chosen?.address && (
            <IconButton
              icon={Pencil}
              label="Edit the connection"
              onClick={() => setEdited(chosen)}
            />
          )}
          {chosen && (
            <IconButton
              icon={Plus}
              label="New connection"
              onClick={() => setEdited({ name: '' })}
            />
          )}
        </div>
      )}
      {!chosen && (
        <Button className="add-row" icon={Plus} onClick={() => setEdited({ name })}>
          {name ? 'Set up this connection…' : 'New connection…'}
        </Button>
      )}
      <ProblemList problems={problems} />
      {edited && (
        <ConnectionDialog
          connection={edited}
          onSaved={handleSaved}
          onConnected={() => {
            setEdited(undefined);
            onConnected();
          }}
          onClose={() => setEdited(undefined)}
        />
      )}
    </PlainField>
  );
}
