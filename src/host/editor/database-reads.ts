import { randomUUID } from 'node:crypto';
import type { Connections } from '../../engine/databases/connection';
import type { Json } from '../../shared/json';
import type { Pipeline, PipelineNode } from '../../shared/pipeline';
import type { ConnectionStore } from './connection-store';

type Params = Partial<Record<'connection' | 'table' | 'query', Json>>;

export const isDatabaseNode = ({ type }: PipelineNode): boolean => type === 'database';

const identify = ({ connection, table, query }: Params = {}): string =>
  JSON.stringify([connection, table, query]);

/**
 * What one open document has read from databases. Nothing tells when a database has changed, so its
 * rows are cached under a revision, which is new for each document, refresh and edited connection.
 */
export class DatabaseReads {
  private readonly id = randomUUID();
  private readonly refreshes = new Map<string, number>();
  private browsing?: AbortController;

  constructor(private readonly store: ConnectionStore) {}

  withRevisions(pipeline: Pipeline): Pipeline {
    const nodes = pipeline.nodes.map((node) => {
      if (!isDatabaseNode(node)) return node;
      const version = this.store.getVersion(String(node.params?.connection));
      const revision = [this.id, version, this.refreshes.get(identify(node.params))].join(' ');
      return { ...node, params: { ...node.params, revision } };
    });
    return { ...pipeline, nodes };
  }

  refresh(params: Params): void {
    const key = identify(params);
    this.refreshes.set(key, (this.refreshes.get(key) ?? 0) + 1);
  }

  unlock(nodes: PipelineNode[]): Promise<Connections> {
    const names = nodes.filter(isDatabaseNode).map(({ params }) => params?.connection);
    return this.store.unlock(names.filter((name) => typeof name === 'string'));
  }

  /** Cancels any earlier listing or preview, and gives the signal of the new one. */
  startBrowsing(): AbortSignal {
    this.cancelBrowsing();
    this.browsing = new AbortController();
    return this.browsing.signal;
  }

  cancelBrowsing(): void {
    this.browsing?.abort();
  }
}
