import { Replay } from '../../src/engine/recipe/replay';
import { findColumn } from '../../src/engine/table/schema';
import type { Table } from '../../src/engine/table/types';
import { reporterInto } from '../../src/shared/problems';
import { surroundings } from './run';
import { cellsOf } from './tables';

/** The cells that a column of `fitted` gets when a model makes it again from new rows. */
export async function replayedCells(fitted: Table, name: string, rows: Table) {
  const replay = new Replay(rows, { ...surroundings(), ...reporterInto([]) });
  const column = await replay.column(findColumn(fitted, name).lineage);
  return cellsOf({ ...rows, columns: [column] }, name);
}
