import { useEffect, useState, type ReactNode } from 'react';
import type { ConnectionDraft, ListedConnection } from '../../../host/database-protocol';
import type { ReplyOf } from '../../../host/protocol';
import { SERVER_KINDS, toVariableName, type DatabaseAddress } from '../../../shared/connections';
import { host } from '../../state/bridge';
import { Button, Dialog, ProblemList, toastError } from '../../ui';
import { ConnectionFields } from './ConnectionFields';
import { Waiting } from './Waiting';

const NEW_ADDRESS: DatabaseAddress = {
  kind: 'postgresql',
  host: '',
  port: SERVER_KINDS.postgresql.port,
  database: '',
  user: '',
  tls: 'verify-full',
  caFile: '',
};
const NO_KEY_STORE =
  'This computer has no key store (such as GNOME Keyring or KWallet), so the password is not saved. Kindling remembers it until you quit.';

interface ConnectionDialogProps {
  /** The connection to edit, or only the name for a new one. */
  connection: ListedConnection;
  /** After each change to the stored connections. There is no name after a removal. */
  onSaved(name?: string): void;
  onConnected(): void;
  onClose(): void;
}

function EnvironmentHelp({ connection, onClose }: ConnectionDialogProps): ReactNode {
  const variable = toVariableName(connection.name || 'warehouse');
  return (
    <Dialog
      title="Add a connection"
      description="In a browser, connections come from the environment, so that no password passes through this page."
      width={620}
      footer={<Button onClick={onClose}>Close</Button>}
      onClose={onClose}
    >
      <p>Save your work, stop the server, and start it again with a variable such as this:</p>
      <pre className="connection-example">
        {`export ${variable}='postgresql://USER:PASSWORD@HOST/DATABASE'\nkindling serve`}
      </pre>
      <p className="muted">For MySQL or MariaDB, start the address with mysql://.</p>
    </Dialog>
  );
}

function ConnectionEditor(props: ConnectionDialogProps & { hasKeyStore: boolean }): ReactNode {
  const { connection, hasKeyStore, onSaved, onConnected, onClose } = props;
  const [draft, setDraft] = useState<ConnectionDraft>({
    name: connection.name,
    replaces: connection.address && connection.name,
    address: connection.address ?? NEW_ADDRESS,
  });
  const [attempt, setAttempt] = useState<{ error?: string }>();
  const isBusy = attempt !== undefined && attempt.error === undefined;

  async function saveAndTest(): Promise<void> {
    setAttempt({});
    if (!(await host.request('saveConnection', draft))) return setAttempt(undefined);
    const name = draft.name.trim();
    setDraft((now) => ({ ...now, replaces: name }));
    onSaved(name);
    await host.request('listTables', { name });
    onConnected();
  }

  async function remove(name: string): Promise<void> {
    await host.request('removeConnection', { name });
    onSaved();
    onClose();
  }

  function close(): void {
    if (isBusy) host.request('cancelBrowsing', null).catch(toastError);
    onClose();
  }

  const { replaces } = draft;
  const footer = (
    <>
      {replaces !== undefined && (
        <Button
          className="database-aside"
          disabled={isBusy}
          onClick={() => remove(replaces).catch(toastError)}
        >
          Remove
        </Button>
      )}
      <Button onClick={close}>Close</Button>
      <Button variant="primary" type="submit" form="connection" disabled={isBusy}>
        Save and test
      </Button>
    </>
  );
  return (
    <Dialog
      title={connection.address ? 'Edit the connection' : 'New connection'}
      description={`It stays on this computer, and a pipeline holds only its name.${hasKeyStore ? ' The password is encrypted with the system’s key store.' : ''}`}
      width={560}
      footer={footer}
      onClose={close}
    >
      <form
        id="connection"
        className="connection-form"
        onSubmit={(event) => {
          event.preventDefault();
          saveAndTest().catch((error: Error) => setAttempt({ error: error.message }));
        }}
      >
        <ConnectionFields
          draft={draft}
          hasPassword={connection.hasPassword === true}
          onChange={setDraft}
        />
        {!hasKeyStore && <ProblemList problems={[{ severity: 'note', message: NO_KEY_STORE }]} />}
        {attempt && <Waiting error={attempt.error}>Connecting…</Waiting>}
      </form>
    </Dialog>
  );
}

export function ConnectionDialog(props: ConnectionDialogProps): ReactNode {
  const [storage, setStorage] = useState<ReplyOf<'passwordStorage'>>();
  useEffect(() => void host.request('passwordStorage', null).then(setStorage, toastError), []);
  if (!storage) return null;
  if (storage === 'environment') return <EnvironmentHelp {...props} />;
  return <ConnectionEditor {...props} hasKeyStore={storage === 'key-store'} />;
}
