import type { Connections } from '../databases/connection';
import type { TableEntry } from '../databases/tables';
import type { DatabaseParams } from '../nodes/io/database-reading';
import { hashValue } from '../table/hash';
import type { Schema } from '../table/types';
import { Channel } from '../threads/channel';
import type { databaseHandlers, DatabasePreview } from './database-calls';

const MAX_SCHEMAS = 500;

const identify = ({ connection, table, query }: Partial<DatabaseParams>): string =>
  hashValue([connection, table ?? null, query ?? null]);

/** Browses databases on a thread of its own, and remembers the columns that it has seen. */
export class DatabaseClient {
  private readonly channel: Channel<typeof databaseHandlers>;
  private readonly schemas = new Map<string, Schema>();

  constructor(workerFile: string) {
    this.channel = new Channel(workerFile);
  }

  listTables(name: string, connections: Connections, signal: AbortSignal): Promise<TableEntry[]> {
    return this.channel.call('listTables', { name, connections }, { signal });
  }

  async preview(
    params: DatabaseParams,
    connections: Connections,
    signal: AbortSignal,
  ): Promise<DatabasePreview> {
    const reply = await this.channel.call('previewDatabase', { params, connections }, { signal });
    this.remember(params, reply.schema);
    return reply.preview;
  }

  /** The columns outlast the rows, so the nodes below stay editable during a refresh. */
  remember(params: Partial<DatabaseParams>, schema: Schema): void {
    const key = identify(params);
    this.schemas.delete(key);
    this.schemas.set(key, schema);
    if (this.schemas.size > MAX_SCHEMAS) this.schemas.delete([...this.schemas.keys()][0]);
  }

  recall(params: Partial<DatabaseParams>): Schema | undefined {
    return this.schemas.get(identify(params));
  }

  close(): Promise<void> {
    return this.channel.stop();
  }
}
