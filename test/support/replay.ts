import { Replay } from '../../src/engine/recipe/replay/replay';
import { findColumn } from '../../src/engine/table/schema';
import type { Table } from '../../src/engine/table/types';
import { createReporter } from '../../src/shared/problems';
import { createTestContext } from './run';
import { columnCells } from './tables';

/** The cells that a column of `fitted` gets when a model makes it again from new rows. */
export async function replayedCells(fitted: Table, name: string, rows: Table) {
  const replay = new Replay(rows, { ...createTestContext(), ...createReporter([]) });
  const column = await replay.column(findColumn(fitted, name).lineage);
  return columnCells({ ...rows, columns: [column] }, name);
}
