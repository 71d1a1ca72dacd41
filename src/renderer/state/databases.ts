import type { DatabaseParams } from '../../engine/nodes/io/database-reading';
import type { PipelineNode } from '../../shared/pipeline';
import { host } from './bridge';
import { currentPipeline } from './document';
import { allowPaths } from './file-actions';
import { findNode } from './graph';
import { isSame } from './records';
import { getStatus, type RunState } from './results';
import { check, run } from './run';

const toText = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

export function getDatabaseParams({ params }: PipelineNode): DatabaseParams {
  const { connection, table, query } = params ?? {};
  return { connection: toText(connection) ?? '', table: toText(table), query: toText(query) };
}

/** Whether this is a Database node that is set up, and whose rows have yet to be read. */
export function isUnread(state: RunState, node: PipelineNode | undefined): boolean {
  return (
    !state.runnerName &&
    node?.type === 'database' &&
    ['ready', 'stale'].includes(getStatus(state, node.id))
  );
}

/** Reads the node's rows anew, and runs what follows from them. It writes no file. */
export async function readDatabase(id: string): Promise<void> {
  const node = findNode(currentPipeline(), id);
  if (!node || !(await allowPaths())) return;
  await host.request('refreshDatabase', getDatabaseParams(node));
  await check();
  // Nodes with the same settings share their rows.
  const twins = currentPipeline().nodes.filter(({ params }) => isSame(params, node.params));
  await run(
    false,
    twins.map((twin) => twin.id),
  );
}
