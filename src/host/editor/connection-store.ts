import { join } from 'node:path';
import { z } from 'zod';
import { findAddressFault, type Connections } from '../../engine/databases/connection';
import {
  CONNECTION_NAME,
  CONNECTION_NAME_RULE,
  toVariableName,
  VARIABLE_PREFIX,
  type DatabaseAddress,
} from '../../shared/connections';
import { fail } from '../../shared/problems';
import type { ConnectionDraft, ListedConnection } from '../database-protocol';
import { StoredJson } from '../files/stored-json';
import { Queue } from '../queue';

/** Encrypts with a key that the operating system keeps for this user. */
export interface KeyStore {
  isAvailable(): boolean;
  encrypt(text: string): Buffer;
  decrypt(encrypted: Buffer): string;
}

const text = z.string().max(4000).trim();

export const addressSchema = z.object({
  kind: z.enum(['postgresql', 'mysql']),
  host: text,
  port: z.number(),
  database: text,
  user: text,
  tls: z.enum(['verify-full', 'verify-ca', 'disable']),
  caFile: text,
});

const entrySchema = z.object({
  name: z.string(),
  address: addressSchema,
  hasPassword: z.boolean(),
  /** In base64. Absent where there was no key store. */
  encryptedPassword: z.string().optional(),
});

type Entry = z.infer<typeof entrySchema>;

const OWNER_ONLY = 0o600;
const MAX_PORT = 65_535;

const stored = new StoredJson(
  { noun: 'connections', field: 'kindlingConnections', migrations: [], deepestNesting: 6 },
  z.object({ connections: z.array(entrySchema) }),
);

const findEntry = (entries: Entry[], name: string | undefined): Entry | undefined =>
  entries.find(
    (entry) => name !== undefined && toVariableName(entry.name) === toVariableName(name),
  );

function isSameServer(a: DatabaseAddress, b: DatabaseAddress): boolean {
  return (['kind', 'host', 'port', 'tls', 'caFile'] as const).every((key) => a[key] === b[key]);
}

function findDraftFault(draft: ConnectionDraft, entries: Entry[]): string | undefined {
  const { name, address, password } = draft;
  const [namesake, edited] = [findEntry(entries, name), findEntry(entries, draft.replaces)];
  if (!CONNECTION_NAME.test(name)) return `Give the connection a name of ${CONNECTION_NAME_RULE}.`;
  if (namesake && namesake !== edited) return `There is already a connection "${namesake.name}".`;
  if (!Number.isInteger(address.port) || address.port < 1 || address.port > MAX_PORT)
    return `The port must be a whole number from 1 to ${MAX_PORT}.`;
  // A password is for one server, and is not handed to another or sent with less protection.
  if (password === undefined && edited?.hasPassword && !isSameServer(edited.address, address))
    return 'Type the password again, because the server or the encryption has changed.';
  return findAddressFault(address);
}

/** The app's database connections. Without a `keyStore` there are only those of the environment. */
export class ConnectionStore {
  private readonly file: string;
  private readonly writes = new Queue();
  /** Passwords that could not be encrypted last until the app ends. Both maps are by variable. */
  private readonly unstored = new Map<string, string>();
  private readonly edits = new Map<string, number>();

  constructor(
    dataFolder: string,
    readonly keyStore?: KeyStore,
  ) {
    this.file = join(dataFolder, 'connections.json');
  }

  /** Changes whenever that name may lead to other data. */
  getVersion(name: string): number {
    return this.edits.get(toVariableName(name)) ?? 0;
  }

  async list(): Promise<ListedConnection[]> {
    const entries = await this.read();
    const fromEnvironment = Object.keys(process.env)
      .filter((variable) => variable.startsWith(VARIABLE_PREFIX) && process.env[variable])
      .map((variable) => variable.slice(VARIABLE_PREFIX.length).toLowerCase())
      .filter((name) => CONNECTION_NAME.test(name) && !findEntry(entries, name));
    return [
      ...entries.map(({ name, address, hasPassword, encryptedPassword }) => ({
        name,
        address,
        hasPassword:
          hasPassword && (!!encryptedPassword || this.unstored.has(toVariableName(name))),
      })),
      ...fromEnvironment.map((name) => ({ name })),
    ].sort((a, b) => a.name.localeCompare(b.name));
  }

  /** Those of the names that are kept here, with their passwords, for the engine. */
  async unlock(names: string[]): Promise<Connections> {
    const entries = names.length > 0 ? await this.read() : [];
    const connections: Connections = {};
    for (const name of names) {
      const entry = findEntry(entries, name);
      if (entry)
        connections[toVariableName(name)] = { ...entry.address, password: this.decrypt(entry) };
    }
    return connections;
  }

  /** `confirm` is asked before a server that no connection has yet is stored. */
  save(draft: ConnectionDraft, confirm: () => Promise<boolean>): Promise<boolean> {
    return this.writes.run(async () => {
      const { name, address } = draft;
      const entries = await this.read();
      const fault = findDraftFault(draft, entries);
      if (fault) fail('bad-connection', fault);
      const isKnown = entries.some(
        ({ address: { host, port } }) => host === address.host && port === address.port,
      );
      if (!isKnown && !(await confirm())) return false;
      const edited = findEntry(entries, draft.replaces);
      const password = draft.password ?? (edited ? this.decrypt(edited) : '');
      if (password === null) fail('password-needed', 'Type the password again.');
      const encrypted =
        password !== '' && this.keyStore?.isAvailable()
          ? this.keyStore.encrypt(password)
          : undefined;
      const encryptedPassword = encrypted?.toString('base64');
      const entry = { name, address, hasPassword: password !== '', encryptedPassword };
      await this.write([...entries.filter((other) => other !== edited), entry]);
      for (const changed of [edited?.name ?? name, name]) this.forget(changed);
      if (!encrypted) this.unstored.set(toVariableName(name), password);
      return true;
    });
  }

  remove(name: string): Promise<void> {
    return this.writes.run(async () => {
      const entries = await this.read();
      await this.write(entries.filter((entry) => entry !== findEntry(entries, name)));
      this.forget(name);
    });
  }

  private forget(name: string): void {
    this.unstored.delete(toVariableName(name));
    this.edits.set(toVariableName(name), this.getVersion(name) + 1);
  }

  private decrypt({ name, hasPassword, encryptedPassword }: Entry): string | null {
    if (!hasPassword) return '';
    if (!encryptedPassword) return this.unstored.get(toVariableName(name)) ?? null;
    try {
      return this.keyStore?.decrypt(Buffer.from(encryptedPassword, 'base64')) ?? null;
    } catch {
      // The key store is locked, or the file came from another computer.
      return null;
    }
  }

  private async read(): Promise<Entry[]> {
    return (this.keyStore && (await stored.read(this.file))?.connections) ?? [];
  }

  private async write(connections: Entry[]): Promise<void> {
    if (!this.keyStore) fail('bad-request', 'Here, connections come from the environment.');
    await stored.write(this.file, { connections }, OWNER_ONLY);
  }
}
