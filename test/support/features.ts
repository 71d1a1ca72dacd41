import { Replay } from '../../src/engine/recipe/replay/replay';
import { findColumn } from '../../src/engine/table/schema';
import { createReporter } from '../../src/shared/problems';
import { createTestContext } from './run';
import { columnCells } from './tables';

/** A vector column by slot name. */
export function slotCells(table, name) {
  const rows = columnCells(table, name);
  return Object.fromEntries(
    findColumn(table, name).slots.map((slot, i) => [slot.name, rows.map((row) => row[i])]),
  );
}

/** The vector `name` of a trained table, as a model would make it for other rows. */
export async function replaySlots(trained, name, table) {
  const problems = [];
  const context = { ...createTestContext(), ...createReporter(problems) };
  const column = await new Replay(table, context).column(findColumn(trained, name).lineage);
  return { slots: slotCells({ ...table, columns: [column] }, name), problems };
}
