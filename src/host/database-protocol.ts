import type { TableEntry } from '../engine/databases/tables';
import type { DatabaseParams } from '../engine/nodes/io/database-reading';
import type { DatabasePreview } from '../engine/service/database-calls';
import type { DatabaseAddress } from '../shared/connections';

/** A window never gets a password back. */
export interface ListedConnection {
  name: string;
  /** Absent for a connection from the environment, which a window cannot edit. */
  address?: DatabaseAddress;
  hasPassword?: boolean;
}

export interface ConnectionDraft {
  name: string;
  /** The name of the connection that is being edited. */
  replaces?: string;
  address: DatabaseAddress;
  /** Without it, the password of the edited connection is kept. */
  password?: string;
}

export interface DatabaseRequests {
  connections(args: null): ListedConnection[];
  /** Where a password would be kept. Asking may make the system unlock its key store. */
  passwordStorage(args: null): 'key-store' | 'memory' | 'environment';
  /** False if the user cancels. */
  saveConnection(args: ConnectionDraft): boolean;
  removeConnection(args: { name: string }): null;
  chooseCertificate(args: null): string | null;
  /** This and `previewDatabase` connect. Either one cancels the one before. */
  listTables(args: { name: string }): TableEntry[];
  previewDatabase(args: DatabaseParams): DatabasePreview;
  cancelBrowsing(args: null): null;
  /** Marks these rows as out of date, so that the next run that connects reads them again. */
  refreshDatabase(args: DatabaseParams): null;
}
