import { FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConnectionDraft } from '../../../host/database-protocol';
import {
  getDefaultTls,
  SERVER_KINDS,
  type DatabaseAddress,
  type ServerKind,
} from '../../../shared/connections';
import { host } from '../../state/bridge';
import { Button, PlainField, Select, TextInput, toastError } from '../../ui';

const KINDS = Object.entries(SERVER_KINDS).map(([value, { title }]) => ({
  value: value as ServerKind,
  label: title,
}));
const TLS_MODES = [
  { value: 'verify-full', label: 'On, and check the certificate' },
  { value: 'verify-ca', label: 'On, but accept any host name' },
  { value: 'disable', label: 'Off' },
] as const;

interface ConnectionFieldsProps {
  draft: ConnectionDraft;
  /** Whether a password is kept, which an untouched field leaves as it is. */
  hasPassword: boolean;
  onChange(draft: ConnectionDraft): void;
}

export function ConnectionFields({
  draft,
  hasPassword,
  onChange,
}: ConnectionFieldsProps): ReactNode {
  const { address } = draft;
  const change = (changes: Partial<DatabaseAddress>): void =>
    onChange({ ...draft, address: { ...address, ...changes } });
  const renderText = (name: 'database' | 'user', label: string): ReactNode => (
    <PlainField id={`connection-${name}`} label={label}>
      <TextInput
        id={`connection-${name}`}
        value={address[name]}
        onChange={({ target }) => change({ [name]: target.value })}
      />
    </PlainField>
  );

  function changeKind(kind: ServerKind): void {
    const isUsualPort = address.port === SERVER_KINDS[address.kind].port;
    change({ kind, port: isUsualPort ? SERVER_KINDS[kind].port : address.port });
  }

  function changeHost(name: string): void {
    const isUsualTls = address.tls === getDefaultTls(address.host.trim()) && !address.caFile;
    change({ host: name, tls: isUsualTls ? getDefaultTls(name.trim()) : address.tls });
  }

  async function chooseCertificate(): Promise<void> {
    const caFile = await host.request('chooseCertificate', null);
    if (caFile !== null) change({ caFile });
  }

  return (
    <div className="connection-fields">
      <PlainField id="connection-name" label="Name">
        <TextInput
          id="connection-name"
          autoFocus
          placeholder="Such as warehouse"
          value={draft.name}
          onChange={({ target }) => onChange({ ...draft, name: target.value })}
        />
      </PlainField>
      <PlainField id="connection-kind" label="Kind">
        <Select id="connection-kind" value={address.kind} options={KINDS} onChange={changeKind} />
      </PlainField>
      <PlainField id="connection-host" label="Host">
        <TextInput
          id="connection-host"
          placeholder="Such as db.example.com"
          value={address.host}
          onChange={({ target }) => changeHost(target.value)}
        />
      </PlainField>
      <PlainField id="connection-port" label="Port">
        <TextInput
          id="connection-port"
          inputMode="numeric"
          value={address.port || ''}
          onChange={({ target }) => change({ port: Number(target.value.replace(/\D/g, '')) })}
        />
      </PlainField>
      {renderText('user', 'User')}
      <PlainField id="connection-password" label="Password">
        <TextInput
          id="connection-password"
          type="password"
          autoComplete="off"
          placeholder={hasPassword && draft.password === undefined ? 'Unchanged' : ''}
          value={draft.password ?? ''}
          onChange={({ target }) => onChange({ ...draft, password: target.value })}
        />
      </PlainField>
      {renderText('database', 'Database')}
      <PlainField id="connection-tls" label="Encryption">
        <Select
          id="connection-tls"
          value={address.tls}
          options={TLS_MODES}
          onChange={(tls) => change({ tls })}
        />
      </PlainField>
      {address.tls !== 'disable' && (
        <PlainField
          id="connection-ca"
          label="Certificate of the authority"
          help="A PEM file. It is needed if your company or cloud provider signs its own certificates."
        >
          <div className="form-row">
            <TextInput
              id="connection-ca"
              placeholder="The usual public authorities"
              value={address.caFile}
              onChange={({ target }) => change({ caFile: target.value })}
            />
            <Button icon={FolderOpen} onClick={() => chooseCertificate().catch(toastError)}>
              Browse…
            </Button>
          </div>
        </PlainField>
      )}
    </div>
  );
}
