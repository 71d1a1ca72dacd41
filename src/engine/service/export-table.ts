import { createReporter, type Problem } from '../../shared/problems';
import type { Table } from '../table/types';
import type { CallContext } from '../threads/channel';

/** Writes a result as Save would, and gives the writer's advice. It is no question, as a page may ask those. */
export async function exportTable(
  { table, path }: { table: Table; path: string },
  { signal }: CallContext,
): Promise<Problem[]> {
  const { writeBatches } = await import('../files/tables/write');
  const problems: Problem[] = [];
  await writeBatches(path, [table], {}, { ...createReporter(problems), signal });
  return problems;
}
